// What every figure has: its state, its redraws, and its two ways onto a page.
import { followAddress, ownsAddress } from "./address.js";
import { element } from "./dom.js";
import { watchDrags } from "./drag.js";
import { keepHistory } from "./history.js";
import { keepKeys } from "./keys.js";
import { copyButton, pythonLine } from "./python.js";

class Figure {
  /** Full-precision numbers behind the last drawing. */
  results = {};
  panels = [];
  /** See drag.js. */
  drag = null;
  #arrangers = [];
  #painters = [];
  #listeners = [];
  #request = 0;
  #local = {};
  #setting = false;

  constructor(host, model, { title, hint, build }, inAddress = false) {
    this.model = model;
    this.constants = model.get("_constants");
    this.rules = { ...model.get("_rules") };
    this.root = element(host, "div", "so3-live mathjax_ignore tex2jax_ignore", "", {
      role: "group",
      "aria-label": title,
      // A click anywhere in the figure then gives it the keys for undo.
      tabindex: -1,
    });
    keepKeys(this.root);
    this.root.figure = this;
    const header = element(this.root, "div", "so3-header");
    element(header, "div", "so3-title", title);
    const actions = element(header, "div", "so3-actions");
    copyButton(this, actions);
    const reset = element(actions, "button", "so3-button so3-reset", "Reset", { type: "button" });
    reset.addEventListener("click", () => this.reset());
    const invitation = element(this.root, "div", "so3-hint so3-invitation");
    element(invitation, "b", "", "Try this. ");
    invitation.append(hint);
    this.draw = build(this);
    if (inAddress) followAddress(this);
    watchDrags(this);
    this.history = keepHistory(this, actions);
    this.#watch();
  }

  /**
   * Add state that Python does not hold, such as a viewpoint. It is read, set, reset and kept in
   * the address like a setting. A rule is { options } or { limits, integer, shape, optional },
   * where `shape` lists the [least, most] length along each axis.
   */
  declare(name, initial, rule) {
    this.rules[name] = { ...rule, default: initial };
    this.#local[name] = initial;
  }

  /** Whether Python holds this part of the state. */
  isSetting(name) {
    return !Object.hasOwn(this.#local, name);
  }

  get(name) {
    return this.isSetting(name) ? this.model.get(name) : this.#local[name];
  }

  get state() {
    return Object.fromEntries(Object.keys(this.rules).map((name) => [name, this.get(name)]));
  }

  /** Change settings, here and in Python. Pass new arrays; never edit the ones from `get`. */
  set(changes) {
    this.#setting = true;
    for (const [name, value] of Object.entries(changes)) {
      if (this.isSetting(name)) this.model.set(name, value);
      else this.#local[name] = value;
    }
    this.#setting = false;
    this.model.save_changes();
    this.requestRedraw();
    for (const listener of this.#listeners) listener(changes);
  }

  /** Run `callback(changes)` after each `set`. */
  onChange(callback) {
    this.#listeners.push(callback);
  }

  onChangeFromPython(callback) {
    for (const name of Object.keys(this.model.get("_initial"))) {
      this.model.on(`change:${name}`, () => this.#setting || callback());
    }
  }

  /** The [low, high] that Python accepts for a setting. */
  limits(name) {
    return this.rules[name].limits;
  }

  /** The state that the figure was made with. */
  get initial() {
    const local = Object.keys(this.#local).map((name) => [name, this.rules[name].default]);
    return structuredClone({ ...this.model.get("_initial"), ...Object.fromEntries(local) });
  }

  /** The part of the present state that differs from `state`. */
  changedFrom(state) {
    const differs = (name) => JSON.stringify(this.get(name)) !== JSON.stringify(state[name]);
    return Object.fromEntries(Object.keys(state).filter(differs).map((name) => [name, this.get(name)]));
  }

  /** The line of Python that makes the figure as it stands. */
  python() {
    const defaults = Object.entries(this.model.get("_rules")).map(([name, rule]) => [name, rule.default]);
    return pythonLine(this.model.get("_class_name"), this.changedFrom(Object.fromEntries(defaults)));
  }

  reset() {
    this.set(this.initial);
  }

  /** Run `callback` after each drawing, to bring a control up to date. */
  afterDraw(callback) {
    this.#painters.push(callback);
  }

  /** A container: "panels", "stack", "row", "controls" or "readouts". */
  section(kind, parent = this.root) {
    return element(parent, "div", `so3-${kind}`);
  }

  /** A wide column and a narrow one beside it. On a phone the narrow one comes below. */
  split() {
    const both = this.section("split");
    return { main: this.section("stack", both), side: this.section("stack", both) };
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
    const focused = this.root.querySelector(":focus");
    for (const arrange of this.#arrangers) arrange();
    for (const panel of this.panels) panel.begin();
    this.results = this.draw() ?? {};
    for (const panel of this.panels) panel.finish();
    for (const paint of this.#painters) paint();
    // The focus must not fall out of the figure with a control that has gone.
    if (focused?.closest("[hidden], :disabled")) this.root.focus({ preventScroll: true });
  }

  /** Run `callback` before each drawing, to show or hide parts before the panels are measured. */
  beforeDraw(callback) {
    this.#arrangers.push(callback);
  }

  #watch() {
    const request = () => this.requestRedraw();
    this.onChangeFromPython(request);
    const size = new ResizeObserver(request);
    size.observe(this.root);
    const theme = new MutationObserver(request);
    theme.observe(document.documentElement, { attributeFilter: ["data-theme"] });
    theme.observe(document.body, {
      attributeFilter: ["data-jp-theme-light", "data-vscode-theme-kind"],
    });
    // A printer waits for no frame, so the figure takes its form for paper, and is drawn, at once.
    const listening = new AbortController();
    for (const type of ["beforeprint", "afterprint"]) {
      const dress = () => {
        this.root.classList.toggle("so3-paper", type === "beforeprint");
        this.redraw();
      };
      addEventListener(type, dress, { signal: listening.signal });
    }
    this.close = () => {
      listening.abort();
      size.disconnect();
      theme.disconnect();
      cancelAnimationFrame(this.#request);
    };
  }
}

/** The figure as an anywidget front end, with its state in a Python kernel. */
export function widget(definition) {
  return {
    render({ model, el }) {
      const figure = new Figure(el, model, definition);
      figure.redraw();
      return figure.close;
    },
  };
}

/** The figure in a page with no kernel. It takes the place of the still picture in `host`. */
export function standAlone(definition, host, state) {
  const model = {
    get: (name) => state[name],
    set: (name, value) => (state[name] = value),
    on() {},
    save_changes() {},
  };
  new Figure(host, model, definition, ownsAddress(host)).redraw();
  host.querySelector(".so3-still").remove();
}
