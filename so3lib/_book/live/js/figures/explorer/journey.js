// One run of the transport, with what the figure needs to judge it and to draw it.
import { chamber } from "../../numerics/chambers.js";
import { normalizer } from "../../numerics/normalizer.js";
import { RELIABLE_ERROR, transport } from "../../numerics/transport.js";
import { between, norm, subtract } from "../../numerics/vectors.js";

// A long path takes thousands of steps, far more than a plot has room for.
const MOST_POINTS = 300;

export function isClosed(waypoints) {
  return waypoints.length > 3 && norm(subtract(waypoints[0], waypoints.at(-1))) === 0;
}

/** Thin the trace evenly, but keep its ends, its repairs and its shortest steps. */
function thinned(trace, marks) {
  const stride = Math.ceil(trace.length / MOST_POINTS);
  return trace.filter((point, k) => {
    const [before, after] = [trace[k - 1], trace[k + 1]];
    if (k % stride === 0 || point.how !== "step" || after?.how !== "step") return true;
    return marks.includes(point.distance) || point.step < Math.min(before.step, after.step);
  });
}

/** Split the trace into stretches of one kind: "sound", "doubtful", "detour" or "restart". */
function stretches(trace) {
  const found = [];
  trace.slice(1).forEach((point, k) => {
    const quality = point.bound <= RELIABLE_ERROR ? "sound" : "doubtful";
    const kind = point.how === "step" ? quality : point.how;
    if (kind !== found.at(-1)?.kind || point.how !== "step") found.push({ kind, points: [trace[k].phi] });
    found.at(-1).points.push(point.phi);
  });
  return found;
}

export function journey(waypoints, repair, tolerance) {
  const result = transport(waypoints, repair, tolerance);
  const marks = [0];
  waypoints.slice(1).forEach((end, k) => marks.push(marks[k] + norm(subtract(end, waypoints[k]))));
  // Only here does the contour method come in, as the judge; the transport never sees it.
  const trace = thinned(result.trace, marks).map((point) => {
    const trueLogC = normalizer(point.phi).logC;
    return { ...point, trueLogC, error: Math.abs(point.logC - trueLogC) };
  });
  const startsIn = chamber(waypoints[0]);
  return {
    ...result,
    ...trace.at(-1),
    waypoints,
    repair,
    tolerance,
    marks,
    trace,
    stretches: stretches(trace),
    walls: result.status === "wall" ? result.walls.filter(firstAhead(trace.at(-1))) : result.walls,
    startsIn,
    // From a start on a wall, the chamber that the path enters.
    home: startsIn >= 0 ? startsIn : chamber(between(waypoints[0], waypoints[1], 1e-6)),
  };
}

function firstAhead({ distance }) {
  return (wall) => wall.distance < distance + 1e-6;
}
