// From the three angles of an orbit to its frame, as in so3lib.orbit_frames. Angles are in degrees.
import { cross, dot } from "./vectors.js";

export const cosine = (degrees) => Math.cos((degrees * Math.PI) / 180);
export const sine = (degrees) => Math.sin((degrees * Math.PI) / 180);

/** The columns x₁ (toward perihelion), x₂ (the normal) and x₃ = x₁ × x₂. */
export function orbitFrame(i, node, peri) {
  const [cosI, cosNode, cosPeri] = [cosine(i), cosine(node), cosine(peri)];
  const [sinI, sinNode, sinPeri] = [sine(i), sine(node), sine(peri)];
  const perihelion = [
    cosNode * cosPeri - sinNode * sinPeri * cosI,
    sinNode * cosPeri + cosNode * sinPeri * cosI,
    sinPeri * sinI,
  ];
  const normal = [sinI * sinNode, -sinI * cosNode, cosI];
  return [perihelion, normal, cross(perihelion, normal)];
}

/** tr ΘᵀX − log c, for a model given by the two or three `columns` of Θ. */
export function logDensity({ columns, logC }, frame) {
  return columns.reduce((sum, column, k) => sum + dot(column, frame[k]), -logC);
}
