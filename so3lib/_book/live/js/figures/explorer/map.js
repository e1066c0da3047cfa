// The map: a slice of constant φ₃ through the chambers, on which the path is edited.
import { button } from "../../kit/controls.js";
import { element, setText } from "../../kit/dom.js";
import { fixed } from "../../kit/format.js";
import { handle } from "../../kit/handle.js";
import { Plot } from "../../kit/plot.js";
import { CHAMBERS, WALLS } from "../../numerics/chambers.js";
import { RELIABLE_ERROR } from "../../numerics/transport.js";
import { add, between, dot, norm, rounded, scaled, subtract } from "../../numerics/vectors.js";
import { letter, startName } from "./names.js";
import { drawRoute } from "./route.js";

/** The part of a convex polygon on the side of a wall where normal·φ ≥ 0. */
function clipped(polygon, normal) {
  return polygon.flatMap((corner, k) => {
    const next = polygon[(k + 1) % polygon.length];
    const [here, there] = [dot(normal, corner), dot(normal, next)];
    const kept = here >= 0 ? [corner] : [];
    return here * there < 0 ? [...kept, between(corner, next, here / (here - there))] : kept;
  });
}

const pixelsBetween = (plot, a, b) => norm(subtract(plot.toPixel(a), plot.toPixel(b)));

/** The radius in pixels of a circle about `centre` that fits in the polygon. */
function room(plot, polygon, centre) {
  const corners = polygon.map((corner) => subtract(plot.toPixel(corner), plot.toPixel(centre)));
  const distances = corners.map(([x, y], k) => {
    const [u, v] = corners[(k + 1) % corners.length];
    return Math.abs(x * v - y * u) / Math.hypot(u - x, v - y);
  });
  return Math.min(...distances.filter(Number.isFinite));
}

/** The polygon in which a chamber meets the map. */
function region({ inside }, [low, high], height) {
  const square = [[low, low], [high, low], [high, high], [low, high]].map((xy) => [...xy, height]);
  return WALLS.reduce((part, wall) => clipped(part, scaled(wall, dot(wall, inside))), square);
}

function drawChambers(plot, range, height, { home, waypoints }) {
  const [, high] = range;
  CHAMBERS.forEach((cone, number) => {
    const polygon = region(cone, range, height);
    if (polygon.length < 3) return;
    if (number === home) plot.polygon(polygon, { fill: "sky", fillOpacity: 0.2 });
    const centre = scaled(polygon.reduce(add), 1 / polygon.length);
    const space = room(plot, polygon, centre);
    const covered = waypoints.some((point) => pixelsBetween(plot, point, centre) < 32);
    if (number !== home && !covered && space > 7.5 && space < Infinity) {
      plot.text(centre, number, { color: "faint", size: 11, halo: false });
    }
  });
  const wall = { color: "muted", width: 1, opacity: 0.75 };
  for (const sign of [1, -1]) {
    plot.line([[-high, -sign * high], [high, sign * high]], wall);
    plot.horizontal(sign * height, wall);
    plot.vertical(sign * height, wall);
  }
  const name = { size: 11, anchor: "end" };
  plot.text([high, high], "φ₁ = φ₂", { ...name, turn: -45, dx: -38, dy: 25 });
  const level = height < 0 ? "−φ₃" : "φ₃";
  if (Math.abs(height) < 0.7 * high) {
    plot.text([high, Math.abs(height)], `φ₂ = ${level}`, { ...name, dx: -3, dy: 9 });
    plot.text([Math.abs(height), high], `φ₁ = ${level}`, { ...name, turn: -90, dx: -9, dy: 3 });
  }
}

/** An arrowhead on each segment that has room for one, clear of any wall. */
function drawDirections(plot, { waypoints, marks, trace, walls }) {
  waypoints.slice(1).forEach((end, k) => {
    const pixels = pixelsBetween(plot, waypoints[k], end);
    const fraction = (distance) => (distance - marks[k]) / (marks[k + 1] - marks[k]);
    const ahead = walls.map(({ distance }) => fraction(distance)).filter((t) => t > 0);
    const free = Math.min(1, ...ahead);
    const at = free / 2 + 3 / pixels;
    const reached = trace.find(({ distance }) => fraction(distance) >= at);
    if (free * pixels > 40 && reached?.how === "step") {
      const color = reached.bound > RELIABLE_ERROR ? "red" : "blue";
      plot.arrowhead(waypoints[k], end, { color, at, head: 10 });
    }
  });
}

function lineKey({ waypoints, restarts, status }, inFocus) {
  if (!waypoints.every(inFocus) || (restarts > 0 && !inFocus([0, 0, 0]))) return "thin: off this slice";
  return { ok: "", inaccurate: "red: unreliable", wall: "dotted: not reached" }[status];
}

function addHandles(plot, editor) {
  const nodes = Array.from({ length: editor.most }, (_, index) => {
    const node = handle(plot, {
      label: `Point ${letter(index)}`,
      text: letter(index),
      step: 0.1,
      get: () => (index < editor.count ? editor.waypoints[index] : null),
      set(place) {
        // An arrow key leaves the other coordinate as it was, digits and all.
        const now = editor.waypoints[index];
        editor.move(index, now.map((entry, k) => (k === 2 || place[k] === entry ? entry : rounded(place[k], 2))));
      },
    });
    const remove = () => {
      editor.remove(index);
      nodes[editor.selected].focus({ preventScroll: true });
    };
    node.addEventListener("focus", () => editor.select(index));
    // A double click removes a point, unless its first half fell on the map and added that point.
    let firstClick = -Infinity;
    node.addEventListener("click", (event) => {
      event.stopPropagation();
      if (event.detail === 1) firstClick = event.timeStamp;
      else if (event.timeStamp - firstClick < 1000) remove();
    });
    node.addEventListener("pointerup", () => editor.makeRoom());
    node.addEventListener("keydown", ({ key }) => (["Delete", "Backspace"].includes(key) ? remove() : editor.makeRoom()));
    plot.figure.afterDraw(() => node.setAttribute("aria-current", index === editor.selected));
    return node;
  });
}

export function chamberMap(figure, parent, editor) {
  const plot = new Plot(figure, parent, {
    title: "",
    description: "A slice through the 24 chambers, with their walls and the path.",
    maxHeight: 350,
  });
  const [heading, aside] = ["", "so3-aside"].map((name) => element(plot.heading, "span", name));
  plot.surface.classList.add("so3-map");
  plot.surface.addEventListener("click", (event) => {
    const [x, y] = plot.pixelOf(event);
    const { left, top, right, bottom } = plot.area;
    if (x < left || x > right || y < top || y > bottom) return;
    editor.addAt(plot.fromPixel([x, y]).map((entry) => rounded(entry, 2)));
  });
  addHandles(plot, editor);

  const key = element(element(parent, "div", "so3-legend so3-start"), "span");
  element(key, "i", "so3-mark-area");
  const start = element(key, "span");
  const tools = element(parent, "div", "so3-tools");
  const selection = element(tools, "span", "so3-label");
  button(figure, tools, {
    label: "Add point",
    press: () => editor.split(),
    disabled: () => editor.waypoints.length >= editor.most,
  });
  button(figure, tools, {
    label: "Remove",
    press: () => editor.remove(editor.selected),
    disabled: () => editor.waypoints.length <= 2,
  });

  return (trip, height, cursor) => {
    const range = editor.window;
    const inFocus = (point) => Math.abs(point[2] - height) < 0.05;
    const coordinates = editor.point.map((entry) => fixed(entry, 4).replace(/\.?0+$/, ""));
    setText(heading, `The chambers at φ₃ = ${fixed(height, 1)}`);
    setText(aside, lineKey(trip, inFocus));
    setText(start, startName(trip));
    setText(selection, `${letter(editor.selected)} = (${coordinates.join(", ")})`);
    plot.axes({ x: range, y: range, xLabel: "φ₁", yLabel: "φ₂", square: true, grid: false });
    // The start's chamber is also shown, paler, at the path's height nearest to zero.
    const lowest = trip.waypoints.reduce((a, b) => (Math.abs(b[2]) < Math.abs(a[2]) ? b : a));
    if (trip.home >= 0 && !inFocus(lowest)) {
      plot.polygon(region(CHAMBERS[trip.home], range, lowest[2]), { fill: "sky", fillOpacity: 0.1 });
    }
    drawChambers(plot, range, height, trip);
    drawRoute(plot, trip, cursor, { width: 3, inFocus });
    drawDirections(plot, trip);
    // A point above or below the slice is seen through it, so the walls drawn are not its own.
    for (const point of trip.waypoints.slice(0, editor.count)) {
      if (inFocus(point)) continue;
      plot.text(point, `at φ₃ = ${fixed(point[2], 1)}`, { dy: 22, size: 11, color: "blue" });
    }
  };
}
