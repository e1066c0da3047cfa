// Chambers and walls in words.
import { CHAMBERS, WALLS, wallDistances } from "../../numerics/chambers.js";

const AXES = ["φ₁", "φ₂", "φ₃"];
const signed = (sign, axis) => (sign < 0 ? "−" : "") + AXES[axis];

/** Points go by letter, since the numbers on the map are those of the chambers. */
export const letter = (index) => String.fromCharCode(65 + index);

function chamberName(number) {
  const { axes, signs } = CHAMBERS[number];
  return `${signed(signs[0], axes[0])} > ${signed(signs[1], axes[1])} > |${AXES[axes[2]]}|`;
}

export function nearestWallName(phi) {
  const distances = wallDistances(phi);
  const normal = WALLS[distances.indexOf(Math.min(...distances))];
  const [i, j] = [0, 1, 2].filter((axis) => normal[axis] !== 0);
  // Words joined by no-break spaces stay on one line.
  return [AXES[i], "=", signed(-normal[i] * normal[j], j)].join("\u00a0");
}

export function startName({ startsIn, waypoints: [start] }) {
  if (startsIn >= 0) return `Starts in chamber ${startsIn}: ${chamberName(startsIn)}`;
  if (start.every((entry) => entry === 0)) return "Starts at the origin, on every wall";
  return `Starts on the wall ${nearestWallName(start)}`;
}
