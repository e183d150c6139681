import type { SymbolicFactor } from '@taskfront/sparse';

/** A supernode, whose area is its share of the flops. Siblings divide their parent's width by their subtrees' flops. */
export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
  pivots: number;
  updateRows: number;
}

/** A supernode with less than one part in this many of the flops gets no box. */
const MAX_BOXES = 2000;

const sumOfSquares = (count: number): number => (count * (count + 1) * (2 * count + 1)) / 6;

/** The heaviest supernodes, children below their parent. All supernodes together would tile the unit square. */
export function layOutTree({ supernodes, first, parent, rowPtr }: SymbolicFactor): Box[] {
  const shape = (s: number) => ({ pivots: first[s + 1] - first[s], updateRows: rowPtr[s + 1] - rowPtr[s] });
  // The roots hang from one more node, which has no flops of its own.
  const above = (s: number): number => (parent[s] < 0 ? supernodes : parent[s]);
  const own = new Float64Array(supernodes);
  const subtree = new Float64Array(supernodes + 1);
  for (let s = 0; s < supernodes; s++) {
    const { pivots, updateRows } = shape(s);
    own[s] = sumOfSquares(pivots + updateRows) - sumOfSquares(updateRows);
    subtree[s] += own[s];
    subtree[above(s)] += subtree[s];
  }

  const boxes: Box[] = [];
  // Children share out their parent's width. Where the next one ends, the width for each flop, and where they begin.
  const right = new Float64Array(supernodes + 1).fill(1);
  const scale = new Float64Array(supernodes + 1).fill(1 / subtree[supernodes]);
  const bottom = new Float64Array(supernodes + 1);
  for (let s = supernodes - 1; s >= 0; s--) {
    const up = above(s);
    const share = own[s] / subtree[supernodes];
    const width = subtree[s] * scale[up];
    const box = { x: right[up] - width, y: bottom[up], width, height: share / width };
    right[s] = right[up];
    right[up] = box.x;
    scale[s] = width / (subtree[s] - own[s]);
    bottom[s] = box.y + box.height;
    if (share * MAX_BOXES >= 1) boxes.push({ ...box, ...shape(s) });
  }
  return boxes;
}
