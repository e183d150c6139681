// Parts of a model that share no row and no entry of Q. Together they follow one path, whose μ may suit none of them.
import { type Columns, selectColumns } from '../columns';
import type { LpModel } from '../problem/model';
import { conditionsOf } from './sizes';

export interface Part {
  model: LpModel;
  /** Its columns and rows in the whole, ascending. */
  cols: Int32Array;
  rows: Int32Array;
}

/** The connected parts of a model, or none if it is all one. */
export function independentParts(original: LpModel): Part[] {
  const { A, Q } = original;
  const groups = connectedGroups(conditionsOf(original).K);
  if (groups.length < 2) return [];
  const [colPlace, rowPlace] = [new Int32Array(A.cols), new Int32Array(A.rows)];
  return groups.map((lines) => {
    const cols = lines.filter((k) => k < A.cols);
    const rows = lines.subarray(cols.length).map((k) => k - A.cols);
    for (const [k, j] of cols.entries()) colPlace[j] = k;
    for (const [k, i] of rows.entries()) rowPlace[i] = k;
    const curved = Q && block(Q, cols, cols.length, colPlace);
    const model: LpModel = {
      A: block(A, cols, rows.length, rowPlace),
      Q: curved?.values.length ? curved : undefined,
      cost: pick(original.cost, cols),
      offset: 0,
      colLower: pick(original.colLower, cols),
      colUpper: pick(original.colUpper, cols),
      rowLower: pick(original.rowLower, rows),
      rowUpper: pick(original.rowUpper, rows),
    };
    return { model, cols, rows };
  });
}

function connectedGroups({ cols, colPtr, rowIdx }: Columns): Int32Array[] {
  const isSeen = new Uint8Array(cols);
  const groups: Int32Array[] = [];
  for (let root = isSeen.indexOf(0); root >= 0; root = isSeen.indexOf(0, root)) {
    isSeen[root] = 1;
    const queue = [root];
    for (const k of queue) {
      for (let p = colPtr[k]; p < colPtr[k + 1]; p++) {
        if (!isSeen[rowIdx[p]]) queue.push(rowIdx[p]);
        isSeen[rowIdx[p]] = 1;
      }
    }
    groups.push(Int32Array.from(queue).sort());
  }
  return groups;
}

/** The chosen columns, with row i moved to place[i]. */
function block(matrix: Columns, chosen: Int32Array, rows: number, place: Int32Array): Columns {
  const { cols, colPtr, rowIdx, values } = selectColumns(matrix, chosen);
  return { rows, cols, colPtr, rowIdx: rowIdx.map((i) => place[i]), values };
}

function pick(vector: Float64Array, chosen: Int32Array): Float64Array {
  return Float64Array.from(chosen, (k) => vector[k]);
}
