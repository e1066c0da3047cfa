// An orbit is a rotation, and the models fitted to the comets and the asteroids score it.
import { choice, legend, presets, readout, slider, toggle, verdict } from "../kit/controls.js";
import { element } from "../kit/dom.js";
import { fixed, scientific } from "../kit/format.js";
import { handle } from "../kit/handle.js";
import { Plot } from "../kit/plot.js";
import { View3D } from "../kit/view3d.js";
import { contour, withGaps } from "../numerics/contours.js";
import { logDensity, orbitFrame } from "../numerics/orbit.js";
import { clamp, linspace } from "../numerics/vectors.js";
import { drawOrbit } from "./orbit/scene.js";

export const title = "An orbit is a rotation";
export const hint =
  "Raise i until the orbit is more like a comet’s than an asteroid’s. Then change e: the frame stays put.";

const COLORS = { comets: "purple", asteroids: "red" };
const SPACES = ["SO(3)", "V₂(R³)"];
const INCLINATIONS = linspace(0, 180, 91);
const TURN = linspace(0, 360, 49);
const DENSITIES = [1e-5, 3e2];

const degrees = (angle) => `${fixed(angle, 0)}°`;
const ticks = (angles) => angles.map((angle) => [angle, degrees(angle)]);

function drawInclination(plot, models, { i, node, peri }) {
  const xTicks = ticks([0, 45, 90, 135, 180]);
  plot.axes({ x: [0, 180], y: DENSITIES, logY: true, xLabel: "inclination i", yLabel: "density", xTicks });
  plot.horizontal(1, { color: "faint", width: 1 });
  plot.text([180, 1], "uniform", { anchor: "end", dy: -8, size: 11 });
  plot.vertical(i, { color: "muted", width: 1, dash: "3 3" });
  for (const [sample, pair] of Object.entries(models)) {
    const color = COLORS[sample];
    const point = (model, angle) => [angle, Math.exp(logDensity(model, orbitFrame(angle, node, peri)))];
    plot.line(INCLINATIONS.map((angle) => point(pair[0], angle)), { color });
    plot.line(INCLINATIONS.map((angle) => point(pair[1], angle)), { color, width: 1.2, dash: "4 4" });
    plot.dot(point(pair[0], i), { color, radius: 4 });
  }
}

/** The density over Ω and ω, shaded from its least to its greatest value, which are returned. */
function drawAngles(plot, model, color, i) {
  const marks = ticks([0, 180, 360]);
  plot.axes({ x: [0, 360], y: [0, 360], xLabel: "node Ω", yLabel: "perihelion ω", xTicks: marks, yTicks: marks, grid: false });
  const values = TURN.map((peri) => TURN.map((node) => logDensity(model, orbitFrame(i, node, peri))));
  const [low, high] = [Math.min(...values.flat()), Math.max(...values.flat())];
  const ink = plot.figure.rgb(color);
  const { left, top, right, bottom } = plot.area;
  const shade = (x, y) => {
    if (x < left || x > right || y < top || y > bottom) return null;
    const [column, row] = [(x - left) / (right - left), (bottom - y) / (bottom - top)].map((t) => t * (TURN.length - 1.001));
    const [c, r] = [Math.floor(column), Math.floor(row)];
    const across = (line) => line[c] + (column - c) * (line[c + 1] - line[c]);
    const value = across(values[r]) + (row - r) * (across(values[r + 1]) - across(values[r]));
    return [ink[0], ink[1], ink[2], 10 + 190 * ((value - low) / (high - low)) ** 2];
  };
  plot.raster(shade);
  for (const level of linspace(low, high, 6).slice(1, -1)) {
    plot.line(withGaps(contour(TURN, TURN, values, level)), { color, width: 0.7, opacity: 0.6 });
  }
  return [low, high].map(Math.exp);
}

function explain({ comets, asteroids }) {
  const [likelier, other, ratio] =
    asteroids[0] > comets[0]
      ? ["asteroids", "comets", Math.exp(asteroids[0] - comets[0])]
      : ["comets", "asteroids", Math.exp(comets[0] - asteroids[0])];
  const comparison = `On SO(3), this frame is ${scientific(ratio)} times as dense in the ${likelier}’ model as in the ${other}’.`;
  if (Math.max(comets[0], asteroids[0]) < Math.log(0.1)) return ["Rare in both models.", comparison, "muted"];
  if (ratio < 1.25) return ["Hard to tell.", comparison, "muted"];
  return [`More like ${likelier === "comets" ? "a comet" : "an asteroid"}.`, comparison, COLORS[likelier]];
}

export function build(figure) {
  const { models, orbits } = figure.constants;
  presets(figure, figure.root, { "A tilted orbit": { i: 20, node: 75, peri: 80, e: 0.35 }, ...orbits });
  const setAngles = (angles) => {
    const within = ([name, angle]) => [name, clamp(Math.round(angle), ...figure.limits(name))];
    figure.set(Object.fromEntries(Object.entries(angles).map(within)));
  };

  const panels = figure.section("panels");
  const main = figure.section("stack", panels);
  const scene = new View3D(figure, main, {
    title: "The orbit and its frame",
    description: "An ellipse round the Sun, tilted to the ecliptic, with the three axes of its frame.",
    radius: 1.27,
    azimuth: 0.5,
    elevation: 0.62,
    aspect: 0.96,
    maxHeight: 380,
  });
  legend(scene.box, [["x₁ to perihelion", "blue"], ["x₂ normal", "orange"], ["x₃ = x₁ × x₂", "green"]]);
  const side = figure.section("stack", panels);
  const size = { aspect: 0.53, minHeight: 170, maxHeight: 200 };
  const tilt = new Plot(figure, side, {
    title: "Its density as i changes",
    description: "The density of the frame under four fitted models, against the inclination.",
    ...size,
  });
  legend(tilt.box, [["comets", "purple"], ["asteroids", "red"], ["SO(3)", "muted"], ["V₂(R³)", "muted", "dash"]]);
  const map = new Plot(figure, side, {
    title: "Its density as Ω and ω change",
    description: "A map of the density under one fitted model, over the node and the perihelion.",
    ...size,
  });
  handle(tilt, {
    label: "Inclination",
    color: "ink",
    step: 1,
    get: () => [figure.get("i"), 1e-4],
    set: ([i]) => setAngles({ i }),
    describe: ([i]) => degrees(i),
  });
  handle(map, {
    label: "Node and perihelion",
    color: "ink",
    step: 2,
    get: () => [figure.get("node"), figure.get("peri")],
    set: ([node, peri]) => setAngles({ node, peri }),
    describe: (angles) => angles.map(degrees).join(" and "),
  });
  const chooser = figure.section("controls", side);
  chooser.style.margin = "auto 0 0";
  choice(figure, chooser, { label: "Map the model of the", setting: "sample", options: { comets: "comets", asteroids: "asteroids" } });
  toggle(figure, chooser, { label: "on V₂(R³)", setting: "submodel" });

  const controls = figure.section("controls", main);
  controls.style.margin = "auto 0 0";
  for (const [label, setting] of [["Inclination i", "i"], ["Node Ω", "node"], ["Perihelion ω", "peri"]]) {
    slider(figure, controls, { label, setting, step: 1, format: degrees });
  }
  slider(figure, controls, { label: "Eccentricity e", setting: "e", step: 0.01 });

  const say = verdict(figure.root);
  const readouts = figure.section("readouts");
  element(readouts, "div", "so3-panel-title", "This frame’s density in each model");
  const shows = Object.entries(COLORS).map(([sample, color]) => [
    sample,
    SPACES.map((space) => readout(readouts, `${sample}, ${space}`, color)),
  ]);

  return () => {
    const orbit = Object.fromEntries(["i", "node", "peri", "e"].map((name) => [name, figure.get(name)]));
    const frame = orbitFrame(orbit.i, orbit.node, orbit.peri);
    const logDensities = {};
    for (const [sample, pair] of shows) {
      logDensities[sample] = models[sample].map((model) => logDensity(model, frame));
      pair.forEach((show, k) => show(scientific(Math.exp(logDensities[sample][k]), 2)));
    }
    drawOrbit(scene, orbit);
    drawInclination(tilt, models, orbit);
    const mapped = figure.get("sample");
    const range = drawAngles(map, models[mapped][Number(figure.get("submodel"))], COLORS[mapped], orbit.i);
    map.heading.textContent = `As Ω and ω change: from ${range.map((value) => scientific(value)).join(" to ")}`;
    say(...explain(logDensities));
    return { frame, logDensities, range };
  };
}
