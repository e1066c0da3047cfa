// The six walls φᵢ = ±φⱼ and the 24 chambers between them.
import { VERTICES } from "./normalizer.js";
import { subtract, times } from "./vectors.js";

/** The pairs a < b of corners. */
export const PAIRS = [0, 1, 2].flatMap((a) => [1, 2, 3].slice(a).map((b) => [a, b]));

/** One row for each pair, so that WALLS·φ lists the differences λₐ − λ_b. */
export const WALLS = PAIRS.map(([a, b]) => subtract(VERTICES[a], VERTICES[b]));

/** The chamber's number from 0 to 23, as so3lib.chamber gives it, or −1 on a wall. */
export function chamber(phi) {
  const differences = times(WALLS, phi);
  if (differences.includes(0)) return -1;
  const wins = [0, 0, 0, 0];
  PAIRS.forEach((pair, k) => wins[pair[differences[k] > 0 ? 0 : 1]]++);
  const order = [0, 1, 2, 3].sort((a, b) => wins[b] - wins[a]);
  return order.reduce(
    (rank, corner, k) => rank * (4 - k) + order.slice(k).filter((later) => later < corner).length,
    0,
  );
}

/** The distance from φ to each wall. */
export function wallDistances(phi) {
  return times(WALLS, phi).map((difference) => Math.abs(difference) / Math.sqrt(8));
}

/**
 * The chambers in order of number. Each is the cone s·φᵢ > t·φⱼ > |φₖ|, with `axes` [i, j, k] and
 * `signs` [s, t]. Its three `edges` end on the unit cube, and `inside` is a point within it.
 */
export const CHAMBERS = [];
for (const axes of [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]]) {
  for (const [s, t] of [[1, 1], [1, -1], [-1, 1], [-1, -1]]) {
    const point = (...entries) => [0, 1, 2].map((axis) => entries[axes.indexOf(axis)]);
    const inside = point(s, (2 * t) / 3, 0);
    const edges = [point(s, 0, 0), point(s, t, 1), point(s, t, -1)];
    CHAMBERS[chamber(inside)] = { axes, signs: [s, t], edges, inside };
  }
}
