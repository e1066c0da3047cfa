// Switch equations on, and watch the staircase of free derivatives shrink.
import { legend, presets, readout, slider, toggle, verdict } from "../kit/controls.js";
import { element, setAttributes, setText } from "../kit/dom.js";
import { remembered } from "../kit/remembered.js";
import { consequences, derivatives, reduceByOrder, staircase } from "../numerics/rank.js";
import { Cubes } from "./rank/cubes.js";
import { EQUATIONS, conclusion, fate, monomial, provedRank } from "./rank/words.js";

export const title = "Counting the free derivatives";
export const hint = "Switch on M₃, then ℓ₁₂. Pick a derivative to see what fixes it. Then lower the order.";

const only = (order, ...names) => ({
  ...Object.fromEntries(EQUATIONS.map(({ setting, name }) => [setting, names.includes(name)])),
  order,
});
const EXAMPLES = {
  "No equation": only(6),
  "Muirhead's three": only(6, "M₁", "M₂", "M₃"),
  "All six": only(6, ...EQUATIONS.map(({ name }) => name)),
  "Two are enough": only(6, "M₁", "ℓ₁₂"),
  "The three ℓ": only(6, "ℓ₁₂", "ℓ₁₃", "ℓ₂₃"),
  "Too low an order": only(5, "M₂", "ℓ₁₃"),
};
const TILE_ORDER = 3; // no corner of any staircase is higher
const TILES = derivatives(TILE_ORDER);
const FATES = { free: "free", directly: "fixed directly", combination: "fixed by a combination" };

/** A switch for each equation. Returns the function that marks those that follow. */
function addSwitches(figure) {
  const grid = figure.section("rank-switches");
  const notes = EQUATIONS.map(({ setting, name }) => {
    const input = toggle(figure, grid, { label: name, setting });
    return element(input.nextSibling, "small");
  });
  return (implied) =>
    EQUATIONS.forEach((equation, k) => {
      const follows = implied.includes(equation);
      setText(notes[k], follows ? "follows" : `fixes ${monomial(equation.lead)}c`);
      notes[k].classList.toggle("so3-rank-follows", follows);
    });
}

/** The floors of the staircase, as tiles to pick from. Returns the function that colours them. */
function addTiles(figure, parent) {
  figure.declare("picked", 4, { limits: [0, TILES.length - 1], integer: true });
  // A form keeps these radio buttons apart from those of a second figure.
  const form = element(parent, "form", "so3-rank-floors", "", { "aria-label": "Derivatives" });
  const tiles = [];
  for (let c = 0; c <= TILE_ORDER; c++) {
    const floor = element(form, "div", "so3-rank-floor");
    TILES.forEach((powers, k) => {
      if (powers[2] !== c) return;
      const tile = element(floor, "label", "", `${monomial(powers)}c`);
      tile.style.gridArea = `${TILE_ORDER - c - powers[1] + 1} / ${powers[0] + 1}`;
      const input = element(tile, "input", "", "", { type: "radio", name: "picked" });
      input.addEventListener("change", () => figure.set({ picked: k }));
      tiles[k] = { tile, input };
    });
  }
  return (kinds) =>
    tiles.forEach(({ tile, input }, k) => {
      setAttributes(tile, { "data-fate": kinds[k] });
      setAttributes(input, { "aria-label": `${tile.textContent}, ${FATES[kinds[k]]}` });
      input.checked = k === figure.get("picked");
    });
}

export function build(figure) {
  presets(figure, figure.root, EXAMPLES);
  const markImplied = addSwitches(figure);
  const { main, side } = figure.split();
  element(main, "div", "so3-panel-title", "Derivatives of c, a floor for each power of ∂₃");
  const colorTiles = addTiles(figure, main);
  legend(main, [[FATES.free, "blue", "area"], [FATES.directly, "faint", "area"], [FATES.combination, "orange", "area"]]);
  const why = element(main, "div", "so3-rank-why", "", { "aria-live": "polite" });
  const [subject, predicate] = [element(why, "b"), element(why, "span")];
  const bottom = figure.section("rank-order", main);
  slider(figure, bottom, { label: "Differentiate up to order", setting: "order", step: 1, format: String });
  const showCount = readout(bottom, "Free at a random point");
  const showRank = readout(bottom, "Rank, proved");
  const cubes = new Cubes(figure, side, {
    title: "The free ones, as a staircase",
    description: "The free derivatives as a stack of cubes, along axes for the powers of ∂₁, ∂₂ and ∂₃.",
    aspect: 0.8,
    maxHeight: 300,
  });
  const say = verdict(figure.root);

  const highest = figure.limits("order")[1];
  const rows = EQUATIONS.map(({ setting }) => consequences(figure.constants.operators[setting], highest));
  const reduced = remembered((on) => reduceByOrder(rows, on, highest));

  return () => {
    const [on, order] = [EQUATIONS.map(({ setting }) => figure.get(setting)), figure.get("order")];
    const chosen = EQUATIONS.filter((_, k) => on[k]);
    const { corners, follows } = reduced(on)[order];
    const implied = EQUATIONS.filter((_, k) => follows[k] && !on[k]);
    const [stairs, proved] = [staircase(corners), provedRank(chosen)];
    const fates = TILES.map((powers) => fate(powers, chosen, corners, stairs.count === proved.rank));
    const [kinds, picked] = [fates.map(([kind]) => kind), figure.get("picked")];

    markImplied(implied);
    colorTiles(kinds);
    setText(subject, `${monomial(TILES[picked])}c `);
    setText(predicate, fates[picked][1]);
    cubes.draw(stairs, TILES[picked]);
    showCount(String(stairs.count ?? "∞"));
    showRank(String(proved.rank ?? "∞"));
    say(...conclusion(proved, stairs, order, implied));
    return {
      corners: corners.map(({ powers }) => powers),
      count: stairs.count,
      rank: proved.rank,
      implied: implied.map(({ setting }) => setting),
      fates: TILES.map((powers, k) => [powers, kinds[k]]),
    };
  };
}
