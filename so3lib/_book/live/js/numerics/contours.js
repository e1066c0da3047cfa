// Level curves of a function sampled on a grid, by marching squares.

/**
 * `values[row][column]` is the function at (xs[column], ys[row]). Returns the short segments
 * [[x, y], [x, y]] on which it equals `level`, in no particular order.
 */
export function contour(xs, ys, values, level) {
  const segments = [];
  for (let row = 1; row < ys.length; row++) {
    const [below, above] = [values[row - 1], values[row]];
    for (let column = 1; column < xs.length; column++) {
      const high = below[column - 1] > level;
      if (below[column] > level === high && above[column] > level === high && above[column - 1] > level === high) {
        continue;
      }
      const corners = [
        [xs[column - 1], ys[row - 1], below[column - 1] - level],
        [xs[column], ys[row - 1], below[column] - level],
        [xs[column], ys[row], above[column] - level],
        [xs[column - 1], ys[row], above[column - 1] - level],
      ];
      const crossings = [];
      corners.forEach(([x, y, excess], k) => {
        const [nextX, nextY, next] = corners[(k + 1) % 4];
        const t = excess / (excess - next);
        if (excess > 0 !== next > 0) crossings.push([x + t * (nextX - x), y + t * (nextY - y)]);
      });
      while (crossings.length) segments.push(crossings.splice(0, 2));
    }
  }
  return segments;
}

/** Segments as one polyline with gaps. */
export function withGaps(segments) {
  return segments.flatMap((segment) => [...segment, null]);
}
