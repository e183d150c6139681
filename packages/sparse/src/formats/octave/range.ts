// A range base:increment:limit, of which Octave saves only those three numbers.

/** How far, relatively, Octave lets a last step miss the limit and still count. */
const TOLERANCE = 3 * Number.EPSILON;

export function rangeLength(base: number, limit: number, increment: number): number {
  if (increment === 0 || !((limit - base) / increment >= 0)) return 0;
  const exact = (limit - base + increment) / increment;
  const length = Math.floor(exact);
  const reachesLimit = (steps: number): boolean => {
    const last = base + steps * increment;
    return Math.abs(last - limit) < TOLERANCE * Math.max(Math.abs(last), Math.abs(limit));
  };
  if (reachesLimit(length - 1)) return length;
  return reachesLimit(length) || exact + TOLERANCE * (length + 1) >= length + 1 ? length + 1 : length;
}

/** No element passes the limit, as 0 + 3 × 0.1 would pass 0.3, unless all are whole numbers. */
export function fillRange(values: Float64Array, base: number, limit: number, increment: number): Float64Array {
  values.fill(base);
  if (increment === 0) return values;
  const end = Number.isInteger(base) && Number.isInteger(increment) ? Math.round(limit) : limit;
  const within = increment > 0 ? Math.min : Math.max;
  for (let k = 1; k < values.length; k++) values[k] = within(base + k * increment, end);
  return values;
}
