// What happened on the path, and why, in words: [headline, text, colour].
import { counted, powerOfTen, scientific } from "../../kit/format.js";
import { wallDistances } from "../../numerics/chambers.js";
import { VERTICES } from "../../numerics/normalizer.js";
import { RELIABLE_ERROR } from "../../numerics/transport.js";
import { subtract, times } from "../../numerics/vectors.js";
import { isClosed } from "./journey.js";
import { nearestWallName } from "./names.js";

/** The log of the most by which another solution gains on c: the largest fall of a gap μₐ. */
function inwardGain(trace) {
  let highest = [0, 0, 0, 0];
  let gain = 0;
  for (const { phi, how } of trace) {
    const lambda = times(VERTICES, phi);
    const gaps = lambda.map((entry) => Math.max(...lambda) - entry);
    highest = gaps.map((gap, a) => (how === "restart" ? gap : Math.max(gap, highest[a])));
    gain = how === "restart" ? 0 : Math.max(gain, ...subtract(highest, gaps));
  }
  return gain;
}

/** The point of the trace that is nearest to a wall, and how near. */
function closestApproach(trace) {
  return trace
    .map(({ phi }) => ({ phi, distance: Math.min(...wallDistances(phi)) }))
    .reduce((a, b) => (b.distance <= a.distance ? b : a));
}

function stopped({ phi }) {
  return [
    `Stopped at the wall ${nearestWallName(phi)}.`,
    "c is smooth there, but the Pfaffian matrices have a pole. Each step may go only half the " +
      "way to it, so the steps shrink to nothing and the far side stays out of reach. Choose a repair.",
    "red",
  ];
}

function inaccurate({ trace, tolerance, error, repair }) {
  const gain = inwardGain(trace);
  const nearness = -Math.log(closestApproach(trace).distance || 1);
  const looseness = Math.log(tolerance / 1e-14);
  let cause = `Each step may err by ${scientific(tolerance, 0)}, and the errors add up. Lower the tolerance.`;
  if (gain >= Math.max(looseness, nearness)) {
    cause =
      "The steps look normal; only the bound warns. Inward, other solutions of the equations gain on c and magnify " +
      `small errors by as much as ${powerOfTen(Math.ceil(gain / Math.LN10))}. ` +
      (repair === "detour" ? "A detour cannot help, but a restart can." : "A restart repairs this.");
  } else if (nearness > looseness) {
    cause = "Close to a wall the other solutions of the equations are large, and they magnify small errors.";
  }
  if (error <= RELIABLE_ERROR) {
    return ["Right, but not certified.", `The error is ${scientific(error)}, which the bound cannot prove. ${cause}`, "orange"];
  }
  return [`Arrived, but wrong by ${scientific(error)}.`, cause, "red"];
}

function reliable(trip) {
  const { trace, waypoints, detours, restarts, walls, logC } = trip;
  if (restarts) {
    return [
      `Repaired by ${counted(restarts, "restart")}.`,
      "Where a segment failed, the carried value was dropped and a fresh one was brought " +
        "out along the ray from the origin (green), which crosses no wall.",
    ];
  }
  if (detours) {
    const obstacle = walls.length === 1 ? `the wall ${nearestWallName(walls[0].phi)}` : `${walls.length} walls`;
    return [
      `Repaired by ${counted(detours, "detour")}.`,
      `The path stepped round ${obstacle} through complex φ (green). ` +
        "c is an entire function, so every way round gives the same value.",
    ];
  }
  if (trip.marks.at(-1) === 0) {
    return ["The path has no length.", "This is the starting value, from the series and the ray. Pull the points apart."];
  }
  if (isClosed(waypoints)) {
    return [
      `Back at the start, to within ${scientific(Math.abs(logC - trace[0].logC))}.`,
      "The Pfaffian system is integrable, so the value does not depend on the route. " +
        "What is left is numerical error, which grows on the inward part of the loop.",
    ];
  }
  if (waypoints.length === 2 && waypoints[0].every((entry) => entry === 0)) {
    return [
      "Reliable, from the origin.",
      "All six walls meet there, so the steps start tiny and then grow. A ray runs outward and " +
        "crosses no wall, as the 3-D view shows, which makes it the safe way to any point.",
    ];
  }
  const { phi, distance } = closestApproach(trace);
  if (distance < 0.25) {
    const wall = nearestWallName(phi);
    if (distance < 1e-12) {
      return [`Reliable, though it touches the wall ${wall}.`, "A path may start on, end on or run within a wall, since c itself is smooth there. It may not pass through in mid-segment."];
    }
    return [
      "Reliable, but slow near the wall.",
      `The path comes within ${scientific(distance, 0)} of the wall ${wall}, where the Pfaffian ` +
        "matrices have a pole. The closer it comes, the shorter the steps must be.",
    ];
  }
  if (inwardGain(trace) > 6) {
    return [
      "Reliable, but losing digits.",
      "Part of the path runs inward, where other solutions of the equations gain on c and " +
        "magnify small errors. Go far enough in and the bound will pass 10⁻⁶.",
    ];
  }
  return [
    "Reliable.",
    "The path keeps clear of the walls, and no other solution of the equations gains much on c " +
      "along it, so errors stay about as small as they were made.",
  ];
}

export function story(trip) {
  if (trip.status === "wall") return stopped(trip);
  if (trip.status === "inaccurate") return inaccurate(trip);
  return [...reliable(trip), "green"];
}
