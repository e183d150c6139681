// Columns that share no row, even through others, can be treated apart.
import { identity, largestMagnitude, type SparseMatrix } from '@taskfront/sparse';

/** For each column and then each row, the number of one line of its piece. Only the chosen columns join anything. */
export function labelsOf(B: SparseMatrix, isChosen: (column: number) => boolean = () => true): Int32Array {
  const { rows, cols, colPtr, rowIdx, values } = B;
  const labels = identity(cols + rows);
  function root(line: number): number {
    let at = line;
    while (labels[at] !== at) at = labels[at] = labels[labels[at]];
    return at;
  }
  for (let j = 0; j < cols; j++) {
    if (!isChosen(j)) continue;
    // The piece that the column meets first keeps its number, so that paths stay short.
    for (let p = colPtr[j], end = colPtr[j + 1], own = j; p < end; p++) {
      if (values[p] === 0) continue;
      const other = root(cols + rowIdx[p]);
      if (own === j) own = labels[j] = other;
      else labels[other] = own;
    }
  }
  for (let line = 0; line < labels.length; line++) labels[line] = root(line);
  return labels;
}

/** The chosen indices, in lists by their labels. */
export function byLabel(labels: Int32Array, isChosen: (index: number) => boolean): Map<number, number[]> {
  const lists = new Map<number, number[]>();
  for (let k = 0; k < labels.length; k++) {
    if (!isChosen(k)) continue;
    const list = lists.get(labels[k]);
    if (list) list.push(k);
    else lists.set(labels[k], [k]);
  }
  return lists;
}

/** The columns in which x is at least `least`, in pieces. */
export function piecesOf(B: SparseMatrix, x: Float64Array, least: number): number[][] {
  const isChosen = (j: number): boolean => Math.abs(x[j]) >= least;
  return [...byLabel(labelsOf(B, isChosen).subarray(0, B.cols), isChosen).values()];
}

/** The largest entry of each piece. So one vector shows a thousand local faults at once. */
export function peaksOf(B: SparseMatrix, x: Float64Array, least: number): number[] {
  if (!(least > 0 && largestMagnitude(x) < Number.POSITIVE_INFINITY)) return [];
  const higher = (j: number, k: number): number => (Math.abs(x[k]) > Math.abs(x[j]) ? k : j);
  return piecesOf(B, x, least).map((piece) => piece.reduce(higher));
}

/** Some coordinates that share no equation with the others. `scale` is the caller's units over the balanced ones. */
export interface Part {
  indices: Int32Array;
  nullity: number;
  scale: Float64Array;
}

export function gather({ indices }: Part, vector: Float64Array): Float64Array {
  const part = new Float64Array(indices.length);
  for (let k = 0; k < indices.length; k++) part[k] = vector[indices[k]];
  return part;
}

export function scatter({ indices }: Part, part: Float64Array, vector: Float64Array): void {
  for (let k = 0; k < indices.length; k++) vector[indices[k]] = part[k];
}
