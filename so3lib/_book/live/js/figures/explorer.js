// The θ-path explorer: the Pfaffian system is integrated along the reader's path at every move.
import { choice, presets, readout, slider, verdict } from "../kit/controls.js";
import { fixed, powerOfTen, scientific, tuple } from "../kit/format.js";
import { remembered } from "../kit/remembered.js";
import { PathEditor } from "./explorer/editor.js";
import { journey } from "./explorer/journey.js";
import { chamberMap } from "./explorer/map.js";
import { letter } from "./explorer/names.js";
import { tracePlots } from "./explorer/plots.js";
import { spaceView } from "./explorer/space.js";
import { story } from "./explorer/story.js";

export const title = "Which paths can carry the normalising constant?";
export const hint = "Drag the last point across a wall, or back towards the origin. Click the map to add a point.";

export function build(figure) {
  const editor = new PathEditor(figure);
  presets(figure, figure.root, figure.constants.examples).classList.add("so3-crowded");
  const panels = figure.section("panels");
  panels.classList.add("so3-explorer");
  const drawMap = chamberMap(figure, panels, editor);
  const drawSpace = spaceView(figure, panels);

  // Pointing at either plot picks a place on the path, and the map shows the slice through it.
  let pointedAt = null;
  const drawPlots = tracePlots(figure, panels, (distance) => {
    pointedAt = distance;
    figure.requestRedraw();
  });
  const say = verdict(panels);

  const controls = figure.section("controls", panels);
  slider(figure, controls, {
    label: "Height φ₃",
    caption: () => (editor.together ? "Height φ₃" : `Height φ₃ of ${letter(editor.selected)}`),
    range: () => [-editor.window[1], editor.window[1]],
    step: 0.1,
    get: () => editor.point[2],
    set: (height) => editor.lift(height),
  });
  choice(figure, controls, {
    label: "The height moves",
    options: { "all points": true, "one point": false },
    get: () => editor.together,
    set(together) {
      editor.together = together;
      figure.requestRedraw();
    },
  });
  slider(figure, controls, {
    label: "Tolerance",
    setting: "tolerance",
    log: true,
    step: 1,
    format: (value) => scientific(value, 0).replace(/^1×/, "").replace("0.01", powerOfTen(-2)),
  });
  choice(figure, controls, {
    label: "Repair",
    setting: "repair",
    options: { none: null, detour: "detour", restart: "restart" },
  });

  const readouts = figure.section("readouts", panels);
  const [showCarried, showTrue, showError, showBound, showSteps, showEnd] = [
    "Carried log c",
    "True log c",
    "True error",
    "Error bound",
    "Steps",
    "Ended at",
  ].map((label) => readout(readouts, label));

  // Turning the view or pointing at a plot changes nothing that needs integrating again.
  const tripFor = remembered(journey);
  return () => {
    editor.follow();
    const trip = tripFor(...["waypoints", "repair", "tolerance"].map((name) => figure.get(name)));
    const miss = (point) => Math.abs(point.distance - pointedAt);
    const cursor = pointedAt === null ? null : trip.trace.reduce((a, b) => (miss(b) < miss(a) ? b : a));
    const height = (cursor?.phi ?? editor.point)[2];
    drawMap(trip, height, cursor);
    drawSpace(trip, height, cursor, editor.window[1]);
    drawPlots(trip, cursor);
    say(...story(trip));

    const { status, phi, logC, trueLogC, error, bound, steps, detours, restarts } = trip;
    showCarried(fixed(logC, 9));
    showTrue(fixed(trueLogC, 9));
    showError(scientific(error));
    showBound(bound < 1 ? scientific(bound) : "above 1");
    showSteps(String(steps));
    showEnd(tuple(phi, 1));
    return { status, phi, logC, trueLogC, error, bound, steps, detours, restarts, height };
  };
}
