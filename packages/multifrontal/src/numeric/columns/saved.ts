// An LU by columns as a saved factor holds it, and the checks that make one from a file safe for the loops.

import { awaiting, type Steps } from '@taskfront/runtime';
import { type Description, type Fields, invert, Outflow } from '@taskfront/sparse';
import type { ColumnArrays } from './columns';
import type { Triangle } from './left-looking';

const TRIANGLES = ['lower', 'upper'] as const;

function describeTriangle({ start, index, value }: Triangle, n: number): Description {
  const [rows, values] = [index, value].map((array) => array.subarray(0, start[n]));
  return { start, rows: new Outflow(rows.byteLength, [rows]), values: new Outflow(values.byteLength, [values]) };
}

export function describeColumns({ rowAt, pivots, lower, upper }: ColumnArrays): Description {
  const n = rowAt.length;
  const diagonal = new Float64Array(n).map((_, k) => pivots[2 * k]);
  return { rowAt, diagonal, lower: describeTriangle(lower, n), upper: describeTriangle(upper, n) };
}

/** Of the longer triangle. The file has that many. */
export function savedEntries(fields: Fields, n: number): number {
  const counts = TRIANGLES.map((name) => {
    const count = fields.part(name).pointers('start', n + 1)[n];
    return fields.part(name).stream('values', 8 * count).bytes / 8;
  });
  return Math.max(...counts);
}

/** Whether each column's rows have their pivots in its block: later than its own in L, and earlier in U. */
function isTriangle({ start, index }: Triangle, { blockStart, columnAt }: ColumnArrays, isLower: boolean): boolean {
  for (let block = 1; block < blockStart.length; block++) {
    for (let k = blockStart[block - 1]; k < blockStart[block]; k++) {
      const [least, end] = isLower ? [k + 1, blockStart[block]] : [blockStart[block - 1], k];
      for (let p = start[k]; p < start[k + 1]; p++)
        if (!(columnAt[index[p]] >= least && columnAt[index[p]] < end)) return false;
    }
  }
  return true;
}

/** Into arrays that have room for `savedEntries`. */
export function* readColumns(fields: Fields, arrays: ColumnArrays): Steps<void> {
  const { rowAt, columnAt, pivots, blockStart } = arrays;
  const n = rowAt.length;
  rowAt.set(fields.distinct('rowAt', n, n));
  columnAt.set(invert(rowAt));
  for (const [k, pivot] of fields.reals('diagonal', n).entries()) pivots[2 * k] = pivot;
  for (let block = 1; block < blockStart.length; block++)
    for (let k = blockStart[block - 1]; k < blockStart[block]; k++) fields.check('rowAt', rowAt[k] < blockStart[block]);
  for (const name of TRIANGLES) {
    const [part, { start, index, value }] = [fields.part(name), arrays[name]];
    start.set(part.pointers('start', n + 1));
    yield* awaiting(() => part.stream('rows', 4 * start[n]).read(index.subarray(0, start[n])));
    yield* awaiting(() => part.stream('values', 8 * start[n]).read(value.subarray(0, start[n])));
    part.check('rows', isTriangle(arrays[name], arrays, name === 'lower'));
  }
}

/** Each entry of U takes a multiple of one column of L. */
export function flopsOf({ lower, upper, columnAt }: ColumnArrays): number {
  const n = columnAt.length;
  let work = 0;
  for (let p = 0; p < upper.start[n]; p++)
    work += lower.start[columnAt[upper.index[p]] + 1] - lower.start[columnAt[upper.index[p]]];
  return 2 * work + lower.start[n];
}
