// Taylor steps along the Pfaffian system, with a running bound on their error.
// This follows so3lib/constant/taylor.py, which explains the method; a test holds the two together.
// The unknowns are yₐ = c·E[qₐ²]. Points and unknowns are complex vectors.
import { PAIRS, WALLS } from "./chambers.js";
import {
  complexVector, conjugate, difference, isReal, length, minus, modulus, multiple, plus, product,
  quotient, realPart, sumOfProducts,
} from "./complex.js";
import { VERTICES } from "./normalizer.js";
import { dot, scaled, times, transposed } from "./vectors.js";

export const TOLERANCE = 1e-14;
const ORDER = 16;
const FACTORIAL = Array.from({ length: ORDER + 1 }, (_, n) => n + 1).reduce((a, b) => a * b);
const STALL_DISTANCE = 1e-9;
const LANDING_DISTANCE = 1e-3;
const { EPSILON } = Number;

const linearMap = (matrix) => {
  const rows = matrix.map(complexVector);
  return (phi) => rows.map((row) => sumOfProducts(row, phi));
};
const eigenvalues = linearMap(VERTICES);
const wallGaps = linearMap(WALLS);
const diagonal = (entries) => entries.map((entry, a) => entries.map((_, b) => [a === b ? entry : 0, 0]));

/** The value at the point of the ray to φ where max|φ| is at most 1, from the power series. */
export function fromSeries(phi) {
  const near = phi.map((entry) => entry / Math.max(1, ...phi.map(Math.abs)));
  const lambda = times(VERTICES, near);
  // The terms of one total degree at a time: Euler's identity gives the next from Σ λₐyₐ.
  let terms = [0.25, 0.25, 0.25, 0.25];
  let y = terms;
  for (let degree = 1; degree <= 32; degree++) {
    const ofC = dot(lambda, terms) / degree;
    terms = terms.map((term, a) => (lambda[a] * term + ofC / 2) / (degree + 2));
    y = y.map((sum, a) => sum + terms[a]);
  }
  const c = y.reduce((a, b) => a + b);
  return {
    phi: complexVector(near),
    y: complexVector(scaled(y, 1 / c)),
    logScale: Math.log(c),
    errorFactor: diagonal(Array(4).fill(4 * EPSILON)),
    steps: 0,
  };
}

/** log c, its gradient, and the bound on their errors, at a real point. */
export function carriedValue({ phi, y, logScale, errorFactor, steps }) {
  const total = Math.max(modulus(y.reduce(plus)), EPSILON);
  const carried = (8 * Math.sqrt(steps + 1) * Math.hypot(...errorFactor.map(length))) / total;
  return {
    phi: realPart(phi),
    logC: logScale + Math.log(total),
    grad: scaled(times(transposed(VERTICES), realPart(y)), 1 / total),
    bound: carried + EPSILON * (steps + 1) * Math.abs(logScale),
  };
}

/** Half the largest change of any λₐ − λ_b along a segment. Its steps must share this exponent. */
export function growthExponent(start, end) {
  return Math.max(...wallGaps(difference(end, start)).map(modulus)) / 2;
}

/** The longest step, as a fraction of the segment, whose Taylor remainder meets the tolerance. */
function longestStep(start, end, tolerance) {
  const root = (tolerance * FACTORIAL) ** (1 / (ORDER + 1));
  let reach = root;
  for (let k = 0; k < 30; k++) reach = root * Math.exp(-reach / (ORDER + 1));
  return reach / Math.max(reach, growthExponent(start, end));
}

function resolution(start, end) {
  return 1e-14 * Math.max(1, ...start.map(modulus), ...end.map(modulus));
}

/** The t at which start + t(end − start) meets a wall, apart from a wall at the very end. */
function poles(start, end, tolerance) {
  const tiny = resolution(start, end);
  const changes = wallGaps(difference(end, start));
  const landing = LANDING_DISTANCE * longestStep(start, end, tolerance);
  return wallGaps(start)
    .map((gap, k) => (modulus(gap) <= tiny ? [0, 0] : quotient(multiple(gap, -1), changes[k])))
    .filter((_, k) => modulus(changes[k]) > tiny)
    .filter(([re, im]) => !(im === 0 && -1e-6 * landing <= re - 1 && re - 1 <= landing));
}

function onSegment(times) {
  return realPart(times.filter(([re, im]) => im === 0 && re > 0 && re < 1)).sort((a, b) => a - b);
}

/** The t in (0, 1), in order, at which the segment passes through a wall. */
export function crossings(start, end, tolerance) {
  return onSegment(poles(start, end, tolerance));
}

/** The point start + t(end − start), for a complex t. */
export function along(start, end, t) {
  return start.map((z, k) => plus(z, product(t, minus(end[k], z))));
}

/** The points to step to. They stop just short of the first wall in the way, if any. */
function plan(start, end, tolerance) {
  const rate = Math.max(growthExponent(start, end), EPSILON);
  const longest = longestStep(start, end, tolerance);
  const shortest = resolution(start, end) / rate;
  const obstacles = poles(start, end, tolerance);
  const [wall = Infinity] = onSegment(obstacles);
  const stall = Math.min(1, wall - Math.max(STALL_DISTANCE / rate, 4 * shortest));
  const nodes = [];
  for (let t = 0; t < stall; ) {
    let nearest = Infinity;
    for (const [re, im] of obstacles) nearest = Math.min(nearest, modulus([t - re, im]));
    const step = Math.min(longest, Math.max(shortest, nearest / 2));
    t = 1 - t <= step ? 1 : t + Math.min(step, (1 - t) / 2);
    nodes.push(t === 1 ? end : along(start, end, [t, 0]));
  }
  return nodes;
}

// Work arrays of real and imaginary parts in turn. This loop is where the time goes.
const [term, coupling, flow] = [8, 8, 12].map((size) => new Float64Array(size));

/** The Taylor series that starts from the unit vector `column`: its sum, and its terms' sizes. */
function sumSeries(column, velocity, ratio) {
  const sum = [0, 1, 2, 3].map((a) => [Number(a === column), 0]);
  const sizes = realPart(sum);
  term.fill(0)[2 * column] = 1;
  flow.fill(0);
  for (let n = 1; n <= ORDER; n++) {
    coupling.fill(0);
    for (let k = 0; k < 6; k++) {
      const a = 2 * PAIRS[k][0];
      const b = 2 * PAIRS[k][1];
      const re = term[a] - term[b] - flow[2 * k];
      const im = term[a + 1] - term[b + 1] - flow[2 * k + 1];
      flow[2 * k] = ratio[k][0] * re - ratio[k][1] * im;
      flow[2 * k + 1] = ratio[k][0] * im + ratio[k][1] * re;
      for (let part = 0; part < 2; part++) {
        coupling[a + part] += flow[2 * k + part] / 2;
        coupling[b + part] -= flow[2 * k + part] / 2;
      }
    }
    for (let a = 0; a < 4; a++) {
      const v = velocity[a];
      const re = (v[0] * term[2 * a] - v[1] * term[2 * a + 1] - coupling[2 * a]) / n;
      const im = (v[0] * term[2 * a + 1] + v[1] * term[2 * a] - coupling[2 * a + 1]) / n;
      sum[a][0] += term[2 * a] = re;
      sum[a][1] += term[2 * a + 1] = im;
      sizes[a] += Math.sqrt(re * re + im * im);
    }
  }
  return { sum, sizes };
}

/** One step's matrix, the log of a factor taken out of it, and a matrix of error sizes. */
function stepMatrix(from, to) {
  const move = difference(to, from);
  const rates = eigenvalues(move);
  const shift = (Math.max(...realPart(rates)) + Math.min(...realPart(rates))) / 2;
  const velocity = rates.map((rate) => minus(rate, [shift, 0]));
  const rho = Math.max(...velocity.map(modulus));
  const dropped = Array(4).fill((Math.exp(rho) * rho ** (ORDER + 1)) / FACTORIAL);

  const gaps = wallGaps(from);
  const rounding = 16 * Number.EPSILON * Math.max(...from.map(modulus));
  const ratio = wallGaps(move).map((change, k) => {
    if (modulus(gaps[k]) > Math.max(modulus(change) / 1.5, rounding)) return quotient(change, gaps[k]);
    // Within rounding of a wall the coupling is 0/0: it is left out and charged to the error.
    for (const a of PAIRS[k]) dropped[a] += 4 * Math.exp(rho) * modulus(change);
    return [0, 0];
  });
  const columns = [0, 1, 2, 3].map((column) => sumSeries(column, velocity, ratio));
  return {
    matrix: transposed(columns.map(({ sum }) => sum)),
    shift,
    errors: dropped.map((own, a) => columns.map(({ sizes }, b) => 4 * EPSILON * sizes[a] + (a === b ? own : 0))),
  };
}

/** The R of a QR factorisation of rows of four entries, by Givens rotations in place. */
function triangularFactor(rows) {
  for (let a = 0; a < 4; a++) {
    const pivot = rows[a];
    for (const row of rows.slice(a + 1)) {
      if (modulus(row[a]) === 0) continue;
      const size = modulus([modulus(pivot[a]), modulus(row[a])]);
      const [cos, sin] = [multiple(pivot[a], 1 / size), multiple(row[a], 1 / size)];
      for (let b = a; b < 4; b++) {
        const upper = plus(product(conjugate(cos), pivot[b]), product(conjugate(sin), row[b]));
        row[b] = b === a ? [0, 0] : minus(product(cos, row[b]), product(sin, pivot[b]));
        pivot[b] = upper;
      }
    }
  }
  return rows.slice(0, 4);
}

/** The states after each step from `state` towards `end`. */
export function walk(state, end, tolerance) {
  const margin = isReal(state.phi) && isReal(end) ? 1 : 2;
  return plan(state.phi, end, tolerance).map((phi) => {
    const { matrix, shift, errors } = stepMatrix(state.phi, phi);
    const advance = (vector) => matrix.map((row) => sumOfProducts(row, vector));
    const doubt = (a) => state.errorFactor.reduce((sum, row) => sum + modulus(row[a]), 0);
    const largest = state.y.map((entry, a) => modulus(entry) + 2 * Math.sqrt(state.steps + 1) * doubt(a));
    const y = advance(state.y);
    const size = y.reduce((sum, entry) => sum + modulus(entry), 0);
    const fresh = diagonal(scaled(times(errors, largest), margin));
    const errorFactor = triangularFactor([...state.errorFactor.map(advance), ...fresh]);
    // Past this every digit is long lost; the cap only keeps the bound finite.
    const cap = Math.max(size, ...errorFactor.map((row) => Math.max(...row.map(modulus)) / 1e100));
    state = {
      phi,
      y: y.map((entry) => multiple(entry, 1 / size)),
      logScale: state.logScale + shift + Math.log(size),
      errorFactor: errorFactor.map((row) => row.map((entry) => multiple(entry, 1 / cap))),
      steps: state.steps + 1,
    };
    return state;
  });
}
