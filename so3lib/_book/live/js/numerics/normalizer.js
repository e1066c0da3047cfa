// The normalising constant on SO(3) by the contour integral, and the fit by Newton's method.
import { add, dot, scaled, solve3, subtract, times, transposed } from "./vectors.js";

/** S, the corners of the tetrahedron. */
export const VERTICES = [
  [1, 1, 1],
  [1, -1, -1],
  [-1, 1, -1],
  [-1, -1, 1],
];

// The upper half of the Talbot contour of Trefethen, Weideman and Schmelzer (2006).
const ORDER = 28;
const NODES = Array.from({ length: ORDER / 2 }, (_, k) => {
  const t = ((2 * k + 1) * Math.PI) / ORDER;
  const cot = 1 / Math.tan(0.6407 * t);
  const [x, y] = [ORDER * (0.5017 * t * cot - 0.6122), ORDER * 0.2645 * t];
  const [dx, dy] = [0.5017 * (cot - 0.6407 * t * (1 + cot * cot)), 0.2645];
  return { x, y, size: 2 * Math.exp(x) * Math.hypot(dx, dy), phase: y + Math.atan2(dy, dx) };
});

/** log c − max λ, and the mean and covariance of the squared quaternion entries, from the gaps μ. */
function quaternionMoments(gaps) {
  let total = 0;
  const first = [0, 0, 0, 0];
  const second = first.map(() => [0, 0, 0, 0]);
  const [real, imaginary] = [[], []];
  for (const node of NODES) {
    let { size, phase } = node;
    for (let a = 0; a < 4; a++) {
      const x = node.x + gaps[a];
      const square = x * x + node.y * node.y;
      size /= Math.sqrt(Math.sqrt(square));
      phase -= Math.atan2(node.y, x) / 2;
      real[a] = x / square;
      imaginary[a] = -node.y / square;
    }
    const [u, v] = [size * Math.cos(phase), size * Math.sin(phase)];
    total += v;
    for (let a = 0; a < 4; a++) {
      const [ua, va] = [u * real[a] - v * imaginary[a], u * imaginary[a] + v * real[a]];
      first[a] += va / 2;
      for (let b = 0; b < 4; b++) {
        second[a][b] += (ua * imaginary[b] + va * real[b]) * (a === b ? 0.75 : 0.25);
      }
    }
  }
  const mean = scaled(first, 1 / total);
  const covariance = second.map((row, a) => row.map((sum, b) => sum / total - mean[a] * mean[b]));
  return { logIntegral: Math.log(total), mean, covariance };
}

/** log c at φ, with its gradient and Hessian: { logC, grad, hess }. */
export function normalizer(phi) {
  const lambda = times(VERTICES, phi);
  const largest = Math.max(...lambda);
  const { logIntegral, mean, covariance } = quaternionMoments(lambda.map((l) => largest - l));
  // Measured from the dominant corner, the Hessian does not cancel at high concentration.
  const corner = VERTICES[lambda.indexOf(largest)];
  const edges = transposed(VERTICES.map((vertex) => subtract(vertex, corner)));
  return {
    logC: largest + logIntegral,
    grad: add(corner, times(edges, mean)),
    hess: edges.map((row) => times(edges, times(covariance, row))),
  };
}

/** m = (1 + Sg)/4. All four are positive exactly when g is inside the tetrahedron. */
export function barycentric(g) {
  return VERTICES.map((vertex) => (1 + dot(vertex, g)) / 4);
}

/** The φ at which ∇log c = g, or null if g is not inside the tetrahedron. */
export function fit(g) {
  const m = barycentric(g);
  if (!m.every((weight) => weight > 0)) return null;
  const largest = Math.max(...m);
  const free = [0, 1, 2, 3].filter((a) => a !== m.indexOf(largest));
  const gaps = m.map((weight) => 1 / (2 * weight) - 1 / (2 * largest));
  for (let iteration = 0; iteration < 30; iteration++) {
    const { mean, covariance } = quaternionMoments(gaps);
    const step = solve3(
      free.map((a) => free.map((b) => covariance[a][b])),
      free.map((a) => mean[a] - m[a]),
    );
    free.forEach((a, k) => (gaps[a] += step[k]));
    if (free.every((a, k) => Math.abs(step[k]) <= 1e-9 * (1 + gaps[a]))) break;
  }
  return scaled(times(transposed(VERTICES), gaps), -1 / 4);
}
