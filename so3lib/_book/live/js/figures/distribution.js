// The Fisher distribution with Θ = diag(φ), seen through the densities of its three columns.
import { COLORS, SUBSCRIPTS } from "../kit/axes.js";
import { legend, presets, readout, slider, toggle, verdict } from "../kit/controls.js";
import { fixed, tuple } from "../kit/format.js";
import { View3D } from "../kit/view3d.js";
import { columnLogDensity } from "../numerics/columns.js";
import { VERTICES, normalizer } from "../numerics/normalizer.js";
import { times } from "../numerics/vectors.js";
import { Maps, doublingLines, drawGlobe } from "./distribution/globe.js";

export const title = "Where the three axes of a random rotation point";
export const hint =
  "Lower φ₃ toward −φ₂, and watch two of the clouds stretch into a ring. Drag the globe to turn it.";

function explain(phi, submodel) {
  const lambda = times(VERTICES, phi);
  const top = Math.max(...lambda);
  const modes = VERTICES.filter((_, a) => top - lambda[a] < 1e-9);
  const name = (i) => `x${SUBSCRIPTS[i]}`;
  if (modes.length === 4) {
    return ["Uniform.", "Nothing pulls, so every rotation is as likely as any other."];
  }
  if (modes.length === 3) {
    return ["A three-way tie.", "The three pulls are equal and no rotation can obey them all, so no axis settles."];
  }
  if (modes.length === 2) {
    const held = name(modes[0].findIndex((sign, i) => sign === modes[1][i]));
    return ["No single mode.", `Only ${held} has a favourite direction. The frame spins about it, and the other two axes spread into a ring.`];
  }
  if (submodel) {
    return ["Two pulls, three axes.", "On V₂(R³) nothing pulls on x₃. It gathers all the same, because it is x₁ × x₂."];
  }
  const loser = phi.findIndex((pull, i) => pull * modes[0][i] < 0);
  if (loser >= 0) {
    const others = [0, 1, 2].filter((i) => i !== loser).map(name).join(" and ");
    const text = `Obeying all three pulls would take a reflection. ${name(loser)} has the weakest and gives way, which also loosens ${others}.`;
    return ["A tug of war.", text, "purple"];
  }
  return ["The pulls agree.", "Each φᵢ draws the axis xᵢ toward eᵢ, or away if it is negative. The frame is rigid, so each pull steadies the other axes too."];
}

export function build(figure) {
  const example = (phi) => ({ phi, submodel: false });
  presets(figure, figure.root, {
    "One mode": example([8, 4, 2]),
    Uniform: example([0, 0, 0]),
    "One axis": example([0, 0, 10]),
    "Tug of war": example([10, 7, -6]),
    "Three-way tie": example([10, 10, -10]),
    Comets: example(figure.constants.comets),
  });
  const panels = figure.section("panels");
  const globe = new View3D(figure, panels, {
    title: "The densities of the columns x₁, x₂, x₃",
    description: "A sphere, coloured by how often each column of the rotation points there.",
    radius: 1.09,
    azimuth: 0.72,
    elevation: 0.55,
    maxHeight: 380,
  });
  const means = COLORS.map((color, i) => [`mean of x${SUBSCRIPTS[i]}`, color, "dot"]);
  legend(globe.box, [...means, ["density 2, 4, 8, … times the uniform", "muted"]]);

  const side = figure.section("stack", panels);
  const submodel = () => figure.get("submodel");
  const current = () => (submodel() ? figure.get("phi").with(2, 0) : figure.get("phi"));
  COLORS.forEach((color, i) =>
    slider(figure, side, {
      label: `φ${SUBSCRIPTS[i]}, the pull on x${SUBSCRIPTS[i]}`,
      setting: "phi",
      index: i,
      get: () => current()[i],
      step: 0.1,
      format: (value) => fixed(value, 1),
      color,
      disabled: () => i === 2 && submodel(),
    }),
  );
  toggle(figure, side, { label: "V₂(R³) submodel: hold φ₃ at 0", setting: "submodel" });
  const say = verdict(side);
  const readouts = figure.section("readouts", side);
  const showLogC = readout(readouts, "log c");
  const showMeans = readout(readouts, "Diagonal of the mean");

  const maps = new Maps(figure, figure.section("panels"), {
    title: "Each column alone, far side included",
    description: "Three equal-area maps of the whole sphere, one for the density of each column.",
  });
  legend(maps.box, [["edge of the globe’s near side", "faint", "dash"], ["its own eᵢ", "ink", "dot"]]);

  return () => {
    const phi = current();
    const { logC, grad } = normalizer(phi);
    const logDensities = [0, 1, 2].map((i) => columnLogDensity(phi, i));
    const lines = doublingLines(globe, logDensities);
    drawGlobe(globe, logDensities, lines, grad);
    maps.draw(globe, logDensities, lines);
    say(...explain(phi, submodel()));
    showLogC(fixed(logC, 4));
    showMeans(tuple(grad, 3));
    const facing = globe.toward;
    return { logC, grad, facing, logDensities: logDensities.map((logDensity) => logDensity(facing)) };
  };
}
