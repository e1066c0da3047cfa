// HGD on the circle: the iterates climb the likelihood while an ODE carries C and C′.
import { legend, presets, readout, slider, verdict } from "../kit/controls.js";
import { counted, fixed, scientific } from "../kit/format.js";
import { handle } from "../kit/handle.js";
import { Plot } from "../kit/plot.js";
import { bessel, circleDescent, circleEstimate } from "../numerics/bessel.js";
import { between, clamp, linspace, rounded } from "../numerics/vectors.js";

export const title = "One evaluation of C, then a differential equation";
export const hint =
  "Drag the start along the likelihood. Then raise the step size until the iterates overshoot.";

const KAPPAS = linspace(0, 8, 161);
const BESSELS = KAPPAS.map(bessel);
const RULES = { steps: 200, largest: KAPPAS.at(-1), tolerance: 1e-6 };

const EXAMPLES = {
  "Steady climb": { mean: 0.8, start: 0.2, step_size: 1.5 },
  "From above": { mean: 0.7, start: 7, step_size: 4 },
  Overshoot: { mean: 0.7, start: 0.3, step_size: 9 },
  "Too bold": { mean: 0.7, start: 7, step_size: 16 },
};

function drawLikelihood(plot, mean, estimate, { iterates, next }) {
  const height = (kappa, [value] = bessel(kappa)) => [kappa, kappa * mean - Math.log(value)];
  const curve = KAPPAS.map((kappa, k) => height(kappa, BESSELS[k]));
  const summit = height(estimate);
  const floor = Math.min(0, curve.at(-1)[1]);
  const span = summit[1] - floor;
  const y = [floor - 0.08 * span, summit[1] + 0.25 * span];
  plot.axes({ x: [0, RULES.largest], y, xLabel: "concentration κ", yLabel: "L(κ) = κx̄ − log C" });
  plot.line(curve, { color: "muted", width: 1.5 });
  plot.vertical(estimate, { color: "green", width: 1.2, dash: true });
  plot.text([estimate, y[0]], "maximum", { color: "green", anchor: "start", dx: 5, dy: -10 });

  const points = iterates.map(({ kappa, carried }) => height(kappa, carried));
  const hop = (from, to, color) => {
    const rise = 0.6 * span * Math.min(1, Math.abs(to[0] - from[0]) / 1.5);
    const arc = linspace(0, 1, 17).map((t) => {
      const [kappa, chord] = between(from, to, t);
      const level = kappa > RULES.largest ? chord : Math.max(chord, height(kappa)[1]);
      return [kappa, level + rise * t * (1 - t)];
    });
    plot.line(arc, { color, width: 1.3, opacity: 0.8 });
    if (Math.abs(to[0] - from[0]) > 0.35) plot.arrowhead(arc[7], arc[9], { color, head: 8 });
  };
  points.slice(1, 13).forEach((point, k) => hop(points[k], point, "blue"));
  if (next !== undefined) hop(points.at(-1), [next, points.at(-1)[1]], "red");
  for (const point of points) plot.dot(point, { color: "blue", radius: 3 });
}

function drawCarried(plot, iterates) {
  plot.axes({ x: [0, RULES.largest], y: [0.04, 600], logY: true, xLabel: "concentration κ", yLabel: "value" });
  ["blue", "purple"].forEach((color, order) => {
    plot.line(KAPPAS.map((kappa, k) => [kappa, BESSELS[k][order]]), { color, width: 1.3, opacity: 0.6 });
    for (const { kappa, carried } of iterates) plot.dot([kappa, carried[order]], { color, radius: 3 });
    plot.dot([iterates[0].kappa, iterates[0].carried[order]], { color, radius: 7, hollow: true });
  });
}

function explain({ iterates, outcome, next }, estimate) {
  const steps = counted(iterates.length - 1, "step");
  if (outcome === "converged") {
    const text = "C was evaluated once, at the start. The differential equation gave every later value.";
    return [`At the maximum after ${steps}.`, text, "green"];
  }
  if (outcome === "escaped") {
    return ["The step is too long.", `It would land at κ = ${fixed(next)}, off the chart.`, "red"];
  }
  const sides = new Set(iterates.slice(-20).map(({ kappa }) => kappa > estimate));
  const text =
    sides.size > 1
      ? "The iterates keep jumping over the maximum. The carried C is still right; the step is too long."
      : "The iterates creep where the likelihood is flat. A longer step would get there sooner.";
  return [`Not there after ${steps}.`, text, "orange"];
}

export function build(figure) {
  presets(figure, figure.root, EXAMPLES);
  const panels = figure.section("panels");
  const likelihood = new Plot(figure, panels, {
    title: "The iterates on the log-likelihood",
    description: "The log-likelihood against κ, with arrows from each iterate to the next.",
  });
  legend(likelihood.box, [["true L", "muted"], ["L from the carried C", "blue", "dot"]]);
  const carried = new Plot(figure, panels, {
    title: "Carried values on the Bessel functions",
    description: "The carried C and C′ at each iterate, on the curves I₀ and I₁.",
  });
  legend(carried.box, [["C on I₀", "blue", "dot"], ["C′ on I₁", "purple", "dot"]]).append("○ evaluated directly");

  handle(likelihood, {
    label: "Start",
    color: "orange",
    step: 0.1,
    get() {
      const start = figure.get("start");
      return [start, start * figure.get("mean") - Math.log(bessel(start)[0])];
    },
    set: ([kappa]) => figure.set({ start: clamp(rounded(kappa, 2), ...figure.limits("start")) }),
    describe: ([kappa]) => `κ = ${fixed(kappa)}`,
  });

  const controls = figure.section("controls");
  slider(figure, controls, { label: "Sample mean x̄", setting: "mean", step: 0.01, color: "green" });
  slider(figure, controls, { label: "Start κ", setting: "start", step: 0.01, color: "orange" });
  slider(figure, controls, { label: "Step size", setting: "step_size", step: 0.1, format: (a) => fixed(a, 1) });

  const say = verdict(figure.root);
  const readouts = figure.section("readouts");
  const showLast = readout(readouts, "Last iterate");
  const showEstimate = readout(readouts, "True maximum");
  const showError = readout(readouts, "Largest relative error of the carried C, C′");

  return () => {
    const mean = figure.get("mean");
    const descent = circleDescent(mean, figure.get("start"), figure.get("step_size"), RULES);
    const { iterates, outcome } = descent;
    const estimate = circleEstimate(mean);
    const errors = iterates.flatMap(({ kappa, carried }) =>
      bessel(kappa).map((exact, order) => Math.abs(carried[order] / exact - 1)),
    );
    drawLikelihood(likelihood, mean, estimate, descent);
    drawCarried(carried, iterates);
    say(...explain(descent, estimate));
    showLast(fixed(iterates.at(-1).kappa, 4));
    showEstimate(fixed(estimate, 4));
    showError(scientific(Math.max(...errors)));
    return { iterates, outcome, estimate };
  };
}
