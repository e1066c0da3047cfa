// Which keys are the figure's, and which belong to the page or the notebook round it.

/** The letter that is pressed with Ctrl or ⌘, in capitals; or else "". */
function commandLetter({ key, code, ctrlKey, metaKey, altKey }) {
  // On a keyboard with no Latin letters, the key's place counts.
  const letter = /^[ -~]$/.test(key) ? key.toUpperCase() : code?.replace("Key", "");
  return (ctrlKey || metaKey) && !altKey && /^[A-Z]$/.test(letter) ? letter : "";
}

/** "Undo" or "Redo", if the keys ask for it. */
export function historyCommand(event) {
  const letter = commandLetter(event);
  if (letter === "Z") return event.shiftKey ? "Redo" : "Undo";
  return letter === "Y" && event.ctrlKey ? "Redo" : null;
}

/**
 * Let only commands such as Ctrl+S out of `root`. JupyterLab would take a plain letter, an arrow or
 * Ctrl+Shift+M to cut, move or merge its cells.
 */
export function keepKeys(root) {
  root.addEventListener("keydown", (event) => {
    const letter = commandLetter(event);
    if (!letter || (event.shiftKey && letter !== "S")) event.stopPropagation();
  });
}
