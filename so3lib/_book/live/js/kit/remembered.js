/** `compute`, run again only when its arguments change. */
export function remembered(compute) {
  let key, value;
  return (...values) => {
    if (key !== String(values)) [key, value] = [String(values), compute(...values)];
    return value;
  };
}
