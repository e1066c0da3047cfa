// Undo and redo. A step is all that the settings change from one act of the reader's to the next,
// so a drag, a held key or a film is one step. Looking about is none, but a step brings its view back.
import { button } from "./controls.js";
import { element } from "./dom.js";
import { historyCommand } from "./keys.js";

class History {
  past = [];
  future = [];

  constructor(figure) {
    this.figure = figure;
    this.marked = figure.state;
  }

  /** Whether a step is under way. */
  get changed() {
    return Object.keys(this.figure.changedFrom(this.marked)).some((name) => this.figure.isSetting(name));
  }

  /** End any step that is under way. */
  mark() {
    if (this.changed) {
      this.past.push(this.marked);
      this.future.length = 0;
    }
    this.marked = this.figure.state;
  }

  /** A function that takes up the present step again, after keys or clicks that changed nothing. */
  hold() {
    const [marked, steps] = [this.marked, this.past.length];
    return () => ([this.marked, this.past.length] = [marked, steps]);
  }

  /** Go to the last state of one list, and leave the present one on the other. */
  travel(from, to) {
    this.mark();
    if (!from.length || this.figure.drag) return;
    to.push(this.marked);
    this.figure.set((this.marked = from.pop()));
  }
}

/** Keep the figure's history from now on, with its keys and, first in `parent`, its two buttons. */
export function keepHistory(figure, parent) {
  const history = new History(figure);
  const { past, future } = history;
  const { root } = figure;
  for (const type of ["pointerdown", "click", "keydown", "focusout"]) {
    root.addEventListener(type, (event) => event.repeat || figure.drag?.moved || history.mark(), true);
  }
  figure.onChangeFromPython(() => history.mark());

  const commands = {
    Undo: { press: () => history.travel(past, future), disabled: () => !past.length && !history.changed },
    Redo: { press: () => history.travel(future, past), disabled: () => !future.length || history.changed },
  };
  const row = element(parent, "div", "so3-history");
  parent.prepend(row);
  for (const [label, command] of Object.entries(commands)) {
    button(figure, row, { label, ...command }).title = label === "Undo" ? "Ctrl+Z or ⌘Z" : "Ctrl+Shift+Z or ⇧⌘Z";
  }
  root.addEventListener("keydown", (event) => {
    const command = commands[historyCommand(event)];
    if (!command) return;
    // Even with nothing to undo here, the browser must not undo an edit of a notebook's cell.
    event.preventDefault();
    event.stopPropagation();
    command.press();
  });
  return history;
}
