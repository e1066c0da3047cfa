// Editing the path: which point is selected, how much of the plane shows, and each kind of edit.
import { add, between, clamp, dot, norm, rounded, subtract } from "../../numerics/vectors.js";
import { isClosed } from "./journey.js";

const ZOOMS = [2, 3, 4, 6, 8, 10, 15, 20, 30, 40, 50, 65];

/** The [low, high] of both axes of a map that holds the points with room to spare. */
function windowFor(waypoints) {
  const zoom = (size) => ZOOMS.find((high) => high >= 1.06 * size);
  const high = zoom(Math.max(...waypoints.flat().map(Math.abs)));
  const lowest = Math.min(...waypoints.flatMap(([x, y]) => [x, y]));
  return [lowest > -0.34 * high ? -0.4 * high : -high, high];
}

function distanceToSegment(point, start, end) {
  const span = subtract(end, start);
  const t = clamp(dot(subtract(point, start), span) / (dot(span, span) || 1), 0, 1);
  return { t, distance: norm(subtract(point, between(start, end, t))) };
}

export class PathEditor {
  /** Whether the height slider moves every point or only the selected one. */
  together = true;
  #known;

  constructor(figure) {
    this.figure = figure;
    this.most = figure.constants.most_waypoints;
    figure.onReset(() => {
      this.together = true;
      this.#known = undefined;
    });
  }

  get waypoints() {
    return this.figure.get("waypoints");
  }

  /** The number of handles. The two ends of a closed loop share one. */
  get count() {
    return this.waypoints.length - isClosed(this.waypoints);
  }

  get point() {
    return this.waypoints[this.selected];
  }

  /** Frame the path afresh if an example or Python has replaced it. */
  follow() {
    if (JSON.stringify(this.waypoints) === this.#known) return;
    this.#known = JSON.stringify(this.waypoints);
    this.window = windowFor(this.waypoints);
    this.selected = this.count - 1;
  }

  /** Zoom out if a point has reached the edge. Never during a drag, which would run away. */
  makeRoom() {
    const [low, high] = windowFor(this.waypoints.map(([x, y]) => [x, y, 0]));
    this.window = [Math.min(low, this.window[0]), Math.max(high, this.window[1])];
    this.figure.requestRedraw();
  }

  select(index) {
    this.selected = index;
    this.figure.requestRedraw();
  }

  move(index, point) {
    const moved = this.waypoints.with(index, this.#tidy(point));
    if (index === 0 && isClosed(this.waypoints)) moved[moved.length - 1] = moved[0];
    this.#commit(moved, index);
  }

  lift(height) {
    const [x, y, from] = this.point;
    if (!this.together) return this.move(this.selected, [x, y, height]);
    const raised = this.waypoints.map((point) => this.#tidy(add(point, [0, 0, height - from])));
    this.#commit(raised, this.selected);
  }

  /** Add a point at [φ₁, φ₂]: into the path if it is on it or the path is closed, else at its end. */
  addAt(place) {
    const { waypoints } = this;
    const [nearest] = waypoints
      .slice(1)
      .map((end, k) => ({ k, ...distanceToSegment(place, waypoints[k].slice(0, 2), end.slice(0, 2)) }))
      .sort((a, b) => a.distance - b.distance);
    if (nearest.distance < 0.04 * this.window[1] || isClosed(waypoints)) {
      const [, , height] = between(waypoints[nearest.k], waypoints[nearest.k + 1], nearest.t);
      this.#insert(nearest.k + 1, [...place, rounded(height, 2)]);
    } else {
      this.#insert(waypoints.length, [...place, this.point[2]]);
    }
  }

  /** Add a point half way along the segment after the selected one, or before it if it is last. */
  split() {
    const index = Math.min(this.selected + 1, this.waypoints.length - 1);
    this.#insert(index, between(this.waypoints[index - 1], this.waypoints[index], 0.5));
  }

  remove(index) {
    if (this.waypoints.length > 2) this.#commit(this.waypoints.toSpliced(index, 1), index - 1);
  }

  #insert(index, point) {
    if (this.waypoints.length >= this.most) return;
    this.#commit(this.waypoints.toSpliced(index, 0, this.#tidy(point)), index);
  }

  #tidy(point) {
    return point.map((entry) => clamp(rounded(entry, 10), ...this.figure.limits("waypoints")));
  }

  #commit(waypoints, selected) {
    this.#known = JSON.stringify(waypoints);
    this.figure.set({ waypoints });
    this.selected = clamp(selected, 0, this.count - 1);
  }
}
