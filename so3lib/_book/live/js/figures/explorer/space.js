// The path in space. The walls cut each face of a cube into four triangles, one for each chamber.
import { element } from "../../kit/dom.js";
import { View3D } from "../../kit/view3d.js";
import { CHAMBERS } from "../../numerics/chambers.js";
import { dot, scaled } from "../../numerics/vectors.js";
import { letter } from "./names.js";
import { drawRoute } from "./route.js";

const ORIGIN = [0, 0, 0];

function drawCube(view, size, nearSide) {
  for (const { edges } of CHAMBERS) {
    if (dot(edges[0], view.toward) > 0 !== nearSide) continue;
    const [middle, first, second] = edges.map((edge) => scaled(edge, size));
    if (!nearSide) view.polygon([middle, first, second], { fill: "wash" });
    view.line([middle, first, second, middle], { color: "rule", width: 1, opacity: nearSide ? 0.55 : 0.3 });
  }
}

function drawCone(view, size, { edges }) {
  const corners = edges.map((edge) => scaled(edge, size));
  corners.forEach((corner, k) => {
    const side = [ORIGIN, corner, corners[(k + 1) % 3]];
    view.polygon(side, { fill: "sky", fillOpacity: 0.16, color: "sky", width: 1.2 });
  });
}

export function spaceView(figure, parent) {
  const view = new View3D(figure, parent, {
    title: "The path in space",
    description: "The path in three dimensions, with the chamber where it starts as a cone.",
    azimuth: -1.85,
    elevation: 0.55,
    maxHeight: 340,
  });
  element(view.heading, "span", "so3-aside", "drag to turn");
  view.box.classList.add("so3-space");

  return (trip, height, cursor, size) => {
    view.radius = 1.68 * size;
    drawCube(view, size, false);
    const slice = [[1, 1], [-1, 1], [-1, -1], [1, -1]].map((corner) => [...scaled(corner, size), height]);
    view.polygon(slice, { fill: "orange", fillOpacity: 0.08, color: "orange", width: 1 });
    const farthest = slice.reduce((a, b) => (view.toPixel(b)[0] < view.toPixel(a)[0] ? b : a));
    view.text(farthest, "the map", { color: "orange", size: 11, anchor: "start", dx: 4, dy: 13 });
    ["φ₁", "φ₂", "φ₃"].forEach((name, axis) => {
      const tip = (reach) => ORIGIN.with(axis, reach * size);
      view.arrow(ORIGIN, tip(1.36), { color: "muted", width: 1, head: 6 });
      view.text(tip(1.52), name, { color: "ink" });
    });
    if (trip.home >= 0) drawCone(view, size, CHAMBERS[trip.home]);
    drawCube(view, size, true);

    for (const point of trip.waypoints) {
      view.line([point, point.with(2, height)], { color: "orange", width: 1, dash: "2 3" });
    }
    drawRoute(view, trip, cursor, { width: 2.2 });
    const named = new Set();
    trip.waypoints.forEach((point, k) => {
      if (named.has(String(point))) return;
      named.add(String(point));
      view.dot(point, { color: "blue", radius: 3.5 });
      view.text(point, letter(k), { color: "blue", size: 11, bold: true, dy: -12 });
    });
  };
}
