// The error and the step size along the path.
import { legend } from "../../kit/controls.js";
import { powerOfTen, scientific } from "../../kit/format.js";
import { Plot } from "../../kit/plot.js";
import { RELIABLE_ERROR } from "../../numerics/transport.js";
import { clamp } from "../../numerics/vectors.js";
import { isClosed } from "./journey.js";
import { letter } from "./names.js";

const ERRORS = [1e-16, 1e3];
const decades = (...exponents) => exponents.map((k) => [10 ** k, powerOfTen(k)]);

/** One value along the trace, with a gap wherever the transport began again. */
function curve(trace, value) {
  return trace.flatMap((point) => [...(point.how === "restart" ? [null] : []), [point.distance, value(point)]]);
}

function drawLandmarks(plot, trip, cursor, describe) {
  const top = plot.ranges.y[1];
  trip.marks.forEach((distance, k) => {
    const closing = k === trip.marks.length - 1 && isClosed(trip.waypoints);
    plot.vertical(distance, { color: "blue", width: 1, opacity: 0.25 });
    plot.text([distance, top], letter(closing ? 0 : k), { color: "blue", size: 11, bold: true, dy: -7 });
  });
  for (const { distance } of trip.walls) plot.vertical(distance, { color: "ink", width: 1, opacity: 0.6 });
  if (trip.walls.length === 1) {
    plot.text([trip.walls[0].distance, top], "wall", { color: "ink", size: 11, anchor: "start", dx: 4, dy: 9 });
  }
  if (!cursor) return;
  plot.vertical(cursor.distance, { color: "ink", width: 1, dash: "2 3" });
  const [value, text] = describe(cursor);
  const point = [cursor.distance, clamp(value, ...plot.ranges.y)];
  const side = cursor.distance > plot.ranges.x[1] / 2 ? { anchor: "end", dx: -9 } : { anchor: "start", dx: 9 };
  plot.dot(point, { color: "ink", radius: 5, hollow: true });
  plot.text(point, text, { color: "ink", bold: true, dy: -10, ...side });
}

export function tracePlots(figure, parent, pointAt) {
  const [errors, steps] = [
    ["Error of log c", "The true error and its bound against distance along the path."],
    ["Step size", "The length of each step against distance along the path."],
  ].map(([title, description]) => {
    const plot = new Plot(figure, parent, { title, description, aspect: 0.52, minHeight: 170, maxHeight: 200 });
    plot.surface.classList.add("so3-trace");
    plot.surface.addEventListener("pointermove", (event) => pointAt(plot.fromPixel(plot.pixelOf(event))[0]));
    plot.surface.addEventListener("pointerleave", () => pointAt(null));
    return plot;
  });
  legend(errors.heading, [["true error", "blue"], ["bound", "orange", "dash"]]);

  return (trip, cursor) => {
    const { trace, marks } = trip;
    const length = marks.at(-1) || 1;
    const shared = { x: [-0.02 * length, 1.02 * length], xLabel: "distance along the path", logY: true };

    errors.axes({ ...shared, y: ERRORS, yTicks: decades(-15, -12, -9, -6, -3, 0), yLabel: "error" });
    const [left, right] = shared.x;
    const unreliable = [[left, RELIABLE_ERROR], [right, RELIABLE_ERROR], [right, ERRORS[1]], [left, ERRORS[1]]];
    errors.polygon(unreliable, { fill: "red", fillOpacity: 0.07 });
    errors.text([left, RELIABLE_ERROR], "unreliable", { color: "red", size: 11, anchor: "start", dx: 9, dy: -8, halo: false });
    errors.line(curve(trace, ({ bound }) => bound), { color: "orange", width: 1.8, dash: "5 4" });
    const shown = ({ error }) => clamp(error, 2 * ERRORS[0], ERRORS[1] / 2);
    errors.line(curve(trace, shown), { color: "blue" });
    for (const point of trace.filter(({ how }) => how === "restart")) {
      errors.dot([point.distance, shown(point)], { color: "green", radius: 6, hollow: true });
    }
    errors.dot([trip.distance, shown(trip)], { color: trip.error > RELIABLE_ERROR ? "red" : "blue" });
    drawLandmarks(errors, trip, cursor, ({ error }) => [error, scientific(error)]);

    const shortest = Math.min(...trace.map(({ step }) => step || 1));
    const floor = [-3, -6, -10].find((k) => 10 ** k < shortest / 1.5) ?? -16;
    steps.axes({ ...shared, y: [10 ** floor, 10], yLabel: "step length" });
    steps.line(curve(trace, ({ step }) => step || null), { color: "blue", width: 1.2, opacity: 0.6 });
    for (const { distance, step, how } of trace) {
      if (step) steps.dot([distance, step], { color: how === "detour" ? "green" : "blue", radius: 2.2 });
    }
    drawLandmarks(steps, trip, cursor, ({ step }) => [step, step ? scientific(step) : "a fresh value"]);
  };
}
