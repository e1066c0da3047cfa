// A point on a panel that moves by mouse, touch or the arrow keys.
import { clamp } from "../numerics/vectors.js";
import { element, followArrows, followPointer, setText, tint } from "./dom.js";
import { tuple } from "./format.js";

/**
 * `get()` gives the point in the panel's coordinates, or null to hide the handle. `set(point)`
 * receives the wished-for point, and rounds and bounds it. An arrow key moves it by `step`.
 */
export function handle(panel, { label, get, set, step, color = "blue", text = "", describe = tuple }) {
  const node = element(panel.surface, "div", "so3-handle", "", {
    tabindex: 0,
    role: "application",
    "aria-roledescription": "movable point",
    "data-handle": label,
  });
  tint(node, color);
  setText(element(node, "span"), text);

  // Keeping the offset of the grip stops the point from jumping under a finger.
  let grip;
  const press = (event) => {
    const [[x, y], [pointerX, pointerY]] = [panel.toPixel(get()), panel.pixelOf(event)];
    grip = [x - pointerX, y - pointerY];
  };
  followPointer(node, press, (event) => {
    const [x, y] = panel.pixelOf(event);
    set(panel.fromPixel([x + grip[0], y + grip[1]], get()));
  });
  followArrows(node, (right, up) => set(panel.nudge(get(), step * right, step * up)));

  panel.figure.afterDraw(() => {
    const point = get();
    node.hidden = !point;
    if (!point) return;
    const [x, y] = panel.toPixel(point);
    const { left, top, right, bottom } = panel.area;
    node.style.left = `${clamp(x, left, right)}px`;
    node.style.top = `${clamp(y, top, bottom)}px`;
    node.setAttribute("aria-label", `${label}: ${describe(point)}. The arrow keys move it.`);
  });
  return node;
}
