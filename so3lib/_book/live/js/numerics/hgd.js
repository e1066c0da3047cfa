// The holonomic gradient descent for a g strictly inside chamber 0, as in so3lib/fitting/hgd.py.
import { complexVector } from "./complex.js";
import { VERTICES, barycentric } from "./normalizer.js";
import { TOLERANCE, carriedValue, fromSeries, walk } from "./taylor.js";
import { add, dot, scaled, solve3, subtract, times, transposed } from "./vectors.js";

const RESTART_ERROR = 1e-8;

const carry = (state, phi) => walk(state, complexVector(phi), TOLERANCE).at(-1) ?? state;

/** { phi, logC, grad } after each step along the ray to φ, from the series near the origin. */
export function alongRay(phi) {
  const start = fromSeries(phi);
  return [start, ...walk(start, complexVector(phi), TOLERANCE)].map(carriedValue);
}

/** The Hessian of log c, from the Pfaffian system: E[qₐ²q_b²] = (mₐ − m_b) / 2(λₐ − λ_b). */
function hessian({ phi, grad }) {
  const [m, lambda] = [barycentric(grad), times(VERTICES, phi)];
  const covariance = m.map((own, a) => {
    const row = m.map((other, b) => (a === b ? 0 : (own - other) / (2 * (lambda[a] - lambda[b])) - own * other));
    return row.with(a, -row.reduce((sum, entry) => sum + entry));
  });
  const columns = transposed(VERTICES);
  return columns.map((column) => times(columns, times(covariance, column)));
}

const room = ([a, b, c]) => [a - b, b - c, b + c];

/** The target, moved where needed to keep an eighth of the room that φ has from each wall. */
function shortOfWalls(phi, target) {
  const [first, second, third] = room(target).map((gap, k) => Math.max(gap, room(phi)[k] / 8));
  return [(second + third) / 2 + first, (second + third) / 2, (third - second) / 2];
}

/** The iterates { phi, loglik }, of which the last is the estimate. */
export function hgd(g) {
  const afresh = (phi) => carry(fromSeries(phi), phi);
  const iterates = [];
  let state = afresh(scaled(g, 3));
  while (iterates.length < 40) {
    const value = carriedValue(state);
    const { phi } = value;
    const loglik = dot(phi, g) - value.logC;
    const step = solve3(hessian(value), subtract(g, value.grad));
    const relative = Math.max(...step.map(Math.abs)) / Math.max(1, phi[0]);
    if (relative < 1e-8) return [...iterates, { phi: add(phi, step), loglik }];
    iterates.push({ phi, loglik });
    const next = shortOfWalls(phi, add(phi, scaled(step, Math.min(1, 2 / relative))));
    state = carry(state, next);
    if (carriedValue(state).bound > RESTART_ERROR) state = afresh(next);
  }
  return iterates;
}
