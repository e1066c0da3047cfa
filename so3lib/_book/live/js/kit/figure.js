// What every figure has: its state, its redraws, and its two ways onto a page.
import { element } from "./dom.js";

class Figure {
  /** Full-precision numbers behind the last drawing. */
  results = {};
  panels = [];
  #painters = [];
  #request = 0;

  constructor(host, model, { title, hint, build }) {
    this.model = model;
    this.constants = model.get("_constants");
    this.root = element(host, "div", "so3-live mathjax_ignore tex2jax_ignore", "", {
      role: "group",
      "aria-label": title,
      // Otherwise JupyterLab takes the arrow keys to move between cells.
      "data-lm-suppress-shortcuts": "true",
    });
    this.root.figure = this;
    const header = element(this.root, "div", "so3-header");
    element(header, "div", "so3-title", title);
    const reset = element(header, "button", "so3-button so3-reset", "Reset", { type: "button" });
    reset.addEventListener("click", () => this.reset());
    const invitation = element(this.root, "div", "so3-hint");
    element(invitation, "b", "", "Try this. ");
    invitation.append(hint);
    this.draw = build(this);
    this.#watch();
    this.redraw();
  }

  get(name) {
    return this.model.get(name);
  }

  /** Change settings, here and in Python. Pass new arrays; never edit the ones from `get`. */
  set(changes) {
    for (const [name, value] of Object.entries(changes)) this.model.set(name, value);
    this.model.save_changes();
    this.requestRedraw();
  }

  /** The [low, high] that Python accepts for a setting. */
  limits(name) {
    return this.model.get("_limits")[name];
  }

  reset() {
    this.root.dispatchEvent(new Event("reset"));
    this.set(structuredClone(this.model.get("_initial")));
  }

  onReset(callback) {
    this.root.addEventListener("reset", callback);
  }

  /** Run `callback` after each drawing, to bring a control up to date. */
  afterDraw(callback) {
    this.#painters.push(callback);
  }

  /** A container: "panels", "stack", "controls" or "readouts". */
  section(kind, parent = this.root) {
    return element(parent, "div", `so3-${kind}`);
  }

  /** A theme colour as [red, green, blue], for pictures painted pixel by pixel. */
  rgb(color) {
    const hex = getComputedStyle(this.root).getPropertyValue(`--so3-${color}`).trim();
    return [1, 3, 5].map((start) => parseInt(hex.slice(start, start + 2), 16));
  }

  requestRedraw() {
    this.#request ||= requestAnimationFrame(() => this.redraw());
  }

  redraw() {
    cancelAnimationFrame(this.#request);
    this.#request = 0;
    for (const panel of this.panels) panel.begin();
    this.results = this.draw() ?? {};
    for (const panel of this.panels) panel.finish();
    for (const paint of this.#painters) paint();
  }

  #watch() {
    const request = () => this.requestRedraw();
    for (const name of Object.keys(this.model.get("_initial"))) {
      this.model.on(`change:${name}`, request);
    }
    const size = new ResizeObserver(request);
    size.observe(this.root);
    const theme = new MutationObserver(request);
    theme.observe(document.documentElement, { attributeFilter: ["data-theme"] });
    theme.observe(document.body, {
      attributeFilter: ["data-jp-theme-light", "data-vscode-theme-kind"],
    });
    this.close = () => {
      size.disconnect();
      theme.disconnect();
      cancelAnimationFrame(this.#request);
    };
  }
}

/** The figure as an anywidget front end, with its state in a Python kernel. */
export function widget(definition) {
  return { render: ({ model, el }) => new Figure(el, model, definition).close };
}

/** The figure in a page with no kernel. It takes the place of the still picture in `host`. */
export function standAlone(definition, host, state) {
  const model = {
    get: (name) => state[name],
    set: (name, value) => (state[name] = value),
    on() {},
    save_changes() {},
  };
  new Figure(host, model, definition);
  host.querySelector(".so3-still").remove();
}
