// The toy on the circle: C(κ) = I₀(κ), its differential equation, and HGD.

/** [C, C′] from the power series, whose terms are all positive. */
export function bessel(kappa) {
  let [value, slope] = [0, 0];
  for (let k = 0, term = 1; term > 1e-18 * value; k++) {
    value += term;
    slope += (term * kappa) / (2 * (k + 1));
    term *= (kappa / (2 * (k + 1))) ** 2;
  }
  return [value, slope];
}

/** Carry [C, C′] from one κ > 0 to another by Taylor steps of κC″ + C′ − κC = 0. */
export function carry([value, slope], from, to) {
  for (let kappa = from; kappa !== to; ) {
    const reach = Math.min(1, kappa / 4);
    const next = Math.abs(to - kappa) <= reach ? to : kappa + Math.sign(to - kappa) * reach;
    const a = [value, slope];
    [value, slope] = [0, 0];
    for (let n = 0, power = 1; n < 32; n++, power *= next - kappa) {
      a.push((kappa * a[n] + (a[n - 1] ?? 0) - (n + 1) ** 2 * a[n + 1]) / (kappa * (n + 1) * (n + 2)));
      value += a[n] * power;
      slope += (n + 1) * a[n + 1] * power;
    }
    kappa = next;
  }
  return [value, slope];
}

/** The κ at which C′/C = mean. Newton's method climbs to it, since C′/C is concave. */
export function circleEstimate(mean) {
  let kappa = 2 * mean;
  for (let iteration = 0; iteration < 20; iteration++) {
    const [value, slope] = bessel(kappa);
    const ratio = slope / value;
    kappa += (mean - ratio) / (1 - ratio / kappa - ratio * ratio);
  }
  return kappa;
}

/**
 * Gradient ascent that evaluates C only at `start`, with the steps of so3lib.circle.hgd. The
 * outcome is "converged", "unfinished", or "escaped" when the next iterate would pass `largest`.
 */
export function circleDescent(mean, start, stepSize, { steps, largest, tolerance }) {
  const iterates = [{ kappa: start, carried: bessel(start) }];
  for (;;) {
    const { kappa, carried } = iterates.at(-1);
    const gradient = mean - carried[1] / carried[0];
    // Come down slowly, short of the pole at 0.
    const next = Math.max(kappa / 2, kappa - 4, kappa + stepSize * gradient);
    if (Math.abs(gradient) <= tolerance) return { iterates, outcome: "converged" };
    if (iterates.length > steps) return { iterates, outcome: "unfinished" };
    if (next > largest) return { iterates, outcome: "escaped", next };
    iterates.push({ kappa: next, carried: carry(carried, kappa, next) });
  }
}
