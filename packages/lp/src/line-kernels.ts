// V8 reloads every array's address and length on each turn of a loop, so four entries a turn is twice as fast as one.

/** x += factor × the sparse line that is stored from `from` up to `to`. */
export function addLine(
  x: Float64Array,
  factor: number,
  index: Int32Array,
  value: Float64Array,
  from: number,
  to: number,
): void {
  let p = from;
  for (; p + 3 < to; p += 4) {
    x[index[p]] += factor * value[p];
    x[index[p + 1]] += factor * value[p + 1];
    x[index[p + 2]] += factor * value[p + 2];
    x[index[p + 3]] += factor * value[p + 3];
  }
  if (p < to) x[index[p]] += factor * value[p];
  if (p + 1 < to) x[index[p + 1]] += factor * value[p + 1];
  if (p + 2 < to) x[index[p + 2]] += factor * value[p + 2];
}

/** The product of x with the sparse line that is stored from `from` up to `to`. */
export function dotLine(x: Float64Array, index: Int32Array, value: Float64Array, from: number, to: number): number {
  let sum = 0;
  let p = from;
  for (; p + 3 < to; p += 4) {
    const first = x[index[p]] * value[p] + x[index[p + 1]] * value[p + 1];
    sum += first + (x[index[p + 2]] * value[p + 2] + x[index[p + 3]] * value[p + 3]);
  }
  if (p < to) sum += x[index[p]] * value[p];
  if (p + 1 < to) sum += x[index[p + 1]] * value[p + 1];
  if (p + 2 < to) sum += x[index[p + 2]] * value[p + 2];
  return sum;
}
