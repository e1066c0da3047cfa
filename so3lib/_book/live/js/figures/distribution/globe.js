// Densities on the sphere, drawn on a globe and on equal-area maps that turn with it.
// Longitude and latitude are measured from the point of the globe that faces the reader.
import { COLORS, SUBSCRIPTS } from "../../kit/axes.js";
import { Panel } from "../../kit/panel.js";
import { contour, withGaps } from "../../numerics/contours.js";
import { clamp, linspace, scaled } from "../../numerics/vectors.js";


const { PI, SQRT2, cos, sin, sqrt } = Math;
const LONGITUDES = linspace(-PI, PI, 101);
const LATITUDES = linspace(-PI / 2, PI / 2, 51);
const LEVELS = [2, 4, 8, 16, 32, 64].map(Math.log);
const BASIS = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
const CIRCLE = linspace(0, 2 * PI, 73).map((angle) => [cos(angle), sin(angle)]);
const GREAT_CIRCLES = [0, 1, 2].map((k) => CIRCLE.map((point) => point.toSpliced(k, 0, 0)));
const PARALLELS = [-2, -1, 1, 2].map((k) =>
  CIRCLE.map((point) => [...scaled(point, cos((k * PI) / 6)), sin((k * PI) / 6)]),
);
const MERIDIANS = [1, 2, 4, 5].map((k) =>
  CIRCLE.map(([x, z]) => [x * cos((k * PI) / 6), x * sin((k * PI) / 6), z]),
);

/** The point in space with these components to the right, upward and toward the reader. */
function inSpace({ right, up, toward }, x, y, z) {
  return [
    x * right[0] + y * up[0] + z * toward[0],
    x * right[1] + y * up[1] + z * toward[1],
    x * right[2] + y * up[2] + z * toward[2],
  ];
}

function onSphere(view, longitude, latitude) {
  const radius = cos(latitude);
  return inSpace(view, radius * sin(longitude), sin(latitude), radius * cos(longitude));
}

/** How strongly a point of this log density is coloured. */
function pigment(logDensity) {
  return 0.13 * Math.exp(0.9 * logDensity);
}

/** For each density, the segments in longitude and latitude on which it is 2, 4, 8, … */
export function doublingLines(view, logDensities) {
  const grid = LATITUDES.map((latitude) => LONGITUDES.map((longitude) => onSphere(view, longitude, latitude)));
  return logDensities.map((logDensity) => {
    const values = grid.map((row) => row.map(logDensity));
    const peak = Math.max(...values.map((row) => Math.max(...row)));
    return LEVELS.filter((level) => level < peak).flatMap((level) => contour(LONGITUDES, LATITUDES, values, level));
  });
}

function shadeGlobe(view, logDensities) {
  const { figure, unit, width, height } = view;
  const [lit, shaded] = figure.rgb("paper")[0] > 128 ? ["paper", "grid"] : ["grid", "paper"];
  const [light, dark] = [figure.rgb(lit), figure.rgb(shaded)];
  const inks = COLORS.map((color) => figure.rgb(color));
  const cell = Math.max(2, width / 115);
  const color = [0, 0, 0, 0];
  const shade = (left, top) => {
    const [x, y] = [(left - width / 2) / unit, (height / 2 - top) / unit];
    const radius = sqrt(x * x + y * y);
    color[3] = 255 * (0.5 + ((1 - radius) * unit) / cell);
    if (color[3] <= 0) return null;
    const [shrink, z] = radius < 1 ? [1, sqrt(1 - radius * radius)] : [1 / radius, 0];
    const u = inSpace(view, x * shrink, y * shrink, z);
    const first = pigment(logDensities[0](u));
    const second = pigment(logDensities[1](u));
    const third = pigment(logDensities[2](u));
    const total = first + second + third;
    const cover = total / (1 + total);
    const lighting = clamp(0.8 * z - 0.4 * x + 0.45 * y, 0, 1);
    for (let c = 0; c < 3; c++) {
      const ground = dark[c] + lighting * (light[c] - dark[c]);
      const ink = (first * inks[0][c] + second * inks[1][c] + third * inks[2][c]) / (1 + total);
      color[c] = (1 - cover) * ground + ink;
    }
    return color;
  };
  view.raster(shade, { cell });
}

/** The near side of the sphere, with a pin from its centre to the mean of each column. */
export function drawGlobe(view, logDensities, lines, means) {
  shadeGlobe(view, logDensities);
  const nearSide = (curve) => curve.map((point) => (view.depth(point) > -0.03 ? point : null));
  for (const curve of [...PARALLELS, ...MERIDIANS]) view.line(nearSide(curve), { color: "faint", width: 0.5, opacity: 0.3 });
  for (const curve of GREAT_CIRCLES) view.line(nearSide(curve), { color: "faint", width: 0.8, opacity: 0.6 });
  view.line(CIRCLE.map(([x, y]) => inSpace(view, x, y, 0)), { color: "rule", width: 1.5 });

  lines.forEach((segments, i) => {
    const near = segments.filter(([a, b]) => Math.abs(a[0] + b[0]) < PI);
    const inPlace = near.map((segment) => segment.map((angles) => onSphere(view, ...angles)));
    view.line(withGaps(inPlace), { color: COLORS[i], width: 1 });
  });
  BASIS.forEach((axis, i) => {
    const far = view.depth(axis) < 0;
    const tip = scaled(axis, means[i]);
    view.line([[0, 0, 0], axis], { color: "muted", width: 1, dash: "2 4", opacity: far ? 0.5 : 1 });
    if (Math.abs(means[i]) > 0.02) {
      view.line([[0, 0, 0], tip], { color: "paper", width: 5, opacity: 0.6 });
      view.line([[0, 0, 0], tip], { color: COLORS[i], width: 2.5 });
      view.dot(tip, { color: "paper", radius: 5.5 });
      view.dot(tip, { color: COLORS[i], radius: 4 });
    }
    view.dot(axis, { radius: 2.5, hollow: far, color: far ? "faint" : "ink" });
    view.text(scaled(axis, 1.11), `e${SUBSCRIPTS[i]}`, { color: far ? "faint" : "ink", size: 13, dy: i < 2 ? 5 : 0 });
  });
  view.dot([0, 0, 0], { radius: 2.5 });
}

/** Three maps of the whole sphere, side by side, in Hammer's equal-area projection. */
export class Maps extends Panel {
  begin() {
    super.begin();
    this.pitch = this.width / 3;
    this.halfWidth = Math.min(120, this.pitch / 2 - 4);
    this.height = Math.ceil(this.halfWidth) + 26;
    this.area.bottom = this.height;
  }

  /** A point is [longitude, latitude, number of the map]. */
  toPixel([longitude, latitude, i]) {
    const scale = this.halfWidth / sqrt(1 + cos(latitude) * cos(longitude / 2));
    return [
      (i + 0.5) * this.pitch + scale * cos(latitude) * sin(longitude / 2),
      this.halfWidth / 2 + 4 - (scale * sin(latitude)) / 2,
    ];
  }

  #shade(view, logDensities) {
    const { figure, pitch, halfWidth } = this;
    const ground = figure.rgb("wash");
    const inks = COLORS.map((color) => figure.rgb(color));
    const color = [0, 0, 0, 0];
    const cell = Math.max(1.5, halfWidth / 40);
    this.raster((left, top) => {
      const i = Math.floor(left / pitch);
      const [x, y] = [(left - (i + 0.5) * pitch) / halfWidth, 1 - (2 * (top - 4)) / halfWidth];
      const square = x * x + y * y;
      color[3] = 255 * (0.5 + ((1 - square) * halfWidth) / (3 * cell));
      if (color[3] <= 0) return null;
      const z = sqrt(1 - Math.min(1, square) / 2);
      const longitude = 2 * Math.atan2(SQRT2 * z * x, 2 * z * z - 1);
      const amount = pigment(logDensities[i](onSphere(view, longitude, Math.asin(clamp(SQRT2 * z * y, -1, 1)))));
      for (let c = 0; c < 3; c++) color[c] = (ground[c] + amount * inks[i][c]) / (1 + amount);
      return color;
    }, { cell });
  }

  draw(view, logDensities, lines) {
    this.#shade(view, logDensities);
    lines.forEach((segments, i) => {
      const meridians = (longitude) => [
        ...LATITUDES.map((latitude) => [longitude, latitude, i]),
        ...LATITUDES.map((latitude) => [-longitude, -latitude, i]),
      ];
      this.line(meridians(PI), { color: "rule", width: 1.5 });
      this.line(meridians(PI / 2), { color: "faint", width: 0.8, dash: "3 3" });
      const placed = segments.map((segment) => segment.map((angles) => [...angles, i]));
      this.line(withGaps(placed), { color: COLORS[i], width: 0.8 });
      const own = [Math.atan2(view.right[i], view.toward[i]), Math.asin(view.up[i]), i];
      this.dot(own, { radius: 2 });
      const caption = [(i + 0.5) * this.pitch, this.height - 9];
      this.textAt(caption, `x${SUBSCRIPTS[i]}`, { color: COLORS[i], bold: true, size: 14 });
    });
  }
}
