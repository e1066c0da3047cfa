// Complex numbers as [real, imaginary], for the detour round a wall.

export const plus = (z, w) => [z[0] + w[0], z[1] + w[1]];
export const minus = (z, w) => [z[0] - w[0], z[1] - w[1]];
export const product = (z, w) => [z[0] * w[0] - z[1] * w[1], z[0] * w[1] + z[1] * w[0]];
export const multiple = (z, factor) => [z[0] * factor, z[1] * factor];
export const conjugate = (z) => [z[0], -z[1]];
export const modulus = (z) => Math.sqrt(z[0] * z[0] + z[1] * z[1]);

export function quotient(z, w) {
  if (w[1] === 0) return [z[0] / w[0], z[1] / w[0]];
  return multiple(product(z, conjugate(w)), 1 / (w[0] * w[0] + w[1] * w[1]));
}

/** Σ aₖbₖ for two complex vectors. */
export function sumOfProducts(a, b) {
  let [re, im] = [0, 0];
  for (let k = 0; k < a.length; k++) {
    re += a[k][0] * b[k][0] - a[k][1] * b[k][1];
    im += a[k][0] * b[k][1] + a[k][1] * b[k][0];
  }
  return [re, im];
}

export const complexVector = (vector) => vector.map((entry) => [entry, 0]);
export const realPart = (vector) => vector.map((z) => z[0]);
export const isReal = (vector) => vector.every((z) => z[1] === 0);
export const difference = (a, b) => a.map((z, k) => minus(z, b[k]));
export const length = (vector) => Math.hypot(...vector.map(modulus));
