// Horizontal slices of the tetrahedron of means, and the part where det X̄ > 0 but det Θ̂ < 0.
import { barycentric, fit, normalizer } from "./normalizer.js";
import { linspace } from "./vectors.js";

/** The estimate, or null where so3lib finds none: outside, or within rounding of a face. */
export function estimate(g) {
  return Math.min(...barycentric(g)) > 1e-14 ? fit(g) : null;
}

/** The corners (g₁, g₂) of the slice at height g₃, a rectangle. */
export function slice(height) {
  return [[1, height], [height, 1], [-1, -height], [-height, -1]];
}

// Maps [0, 1) onto the concentrations in such a way that the mean moves about evenly.
const stretch = (s) => (2 * s) / (1 - s);

/** The s in (0, `most`) at which g₃, rising along the curve φ(s), reaches the height; and that g. */
function reach(height, curve, most = 1) {
  let [low, high, g] = [0, most, null];
  for (let halving = 0; halving < 13; halving++) {
    const middle = (low + high) / 2;
    g = normalizer(curve(middle)).grad;
    if (g[2] < height) low = middle;
    else high = middle;
  }
  return { s: high, point: g.slice(0, 2) };
}

/**
 * Polygons (g₁, g₂) that cover the region in the slice at this height. Its edges are the planes
 * gᵢ = 0, the faces, and the images of the planes φᵢ = 0 under ∇log c.
 */
export function oppositeSigns(height) {
  const level = Math.abs(height);
  if (level === 0 || level === 1) return [];
  const mirrored = (points) => points.map(([x, y]) => [y, x]);

  const middle = reach(level, (s) => [stretch(s), stretch(s), 0]).s;
  const half = linspace(middle, 1, 13)
    .slice(0, -1)
    .map((first) => reach(level, (s) => [stretch(first), stretch(s), 0], first).point)
    .concat([[1, level]]);
  const lens = [...mirrored(half).reverse(), ...half];
  const wedge = linspace(0, 1, 15)
    .slice(0, -1)
    .map((first) => reach(level, (s) => [stretch(first), 0, stretch(s)]).point)
    .concat([[1, level], [1 - level, 0]]);

  // Changing two signs at once is a symmetry of the tetrahedron.
  return [1, -1].flatMap((sign) =>
    [lens, wedge, mirrored(wedge)].map((polygon) =>
      polygon.map(([x, y]) => [sign * x, sign * Math.sign(height) * y]),
    ),
  );
}
