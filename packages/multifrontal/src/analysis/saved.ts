// An analysis as it is saved, and the checks that make one from a file safe for the loops, which check no index.

import { compiled } from '@taskfront/loops';
import { type Steps, yieldToEventLoop } from '@taskfront/runtime';
import { accumulate, type Description, type Fields, invert, type Pattern } from '@taskfront/sparse';
import { copyOutInSlices } from './copy-out';
import type { StoredPattern } from './input';
import { type Matched, mirrorBlocks } from './matched';
import { passMilliseconds } from './ordering';
import { type Placement, withLoops } from './pooled-loops';
import type { Symbolic } from './symbolic';
import { childBefore, frontsOfPivots, lastChild, lowestDescendants, pivotCount, type Tree, updateCount } from './tree';

const ORDERINGS = ['amd', 'nd', 'rcm', 'natural', 'given'] as const;

/** `tree` is the one that the numbers are on. It may have fronts without pivots that the analysis has not. */
export function describeAnalysis({ matched }: Symbolic, tree: Tree): Description {
  const { perm, first, parent, rowPtr, rows, schur, tail, nnzL, flops, ordering } = tree;
  return {
    tree: { perm, first, parent, rowPtr, rows, schur: schur >= 0, tail: tail >= 0, nnzL, flops, ordering },
    matching: matched && { rowOf: matched.rowOf, blocks: matched.blocks },
  };
}

/** Whether each front's subtree ends with it, without a gap. */
function isPostorder({ supernodes, parent }: Tree): boolean {
  const waiting: number[] = [];
  for (let s = 0; s < supernodes; s++) {
    while (waiting.at(-1) === s) waiting.pop();
    // What is left waits for a later front, and must not be passed over.
    if (parent[s] < 0 ? waiting.length > 0 : parent[s] <= s || parent[s] > (waiting.at(-1) ?? supernodes)) return false;
    if (parent[s] >= 0) waiting.push(parent[s]);
  }
  return true;
}

/** Whether only roots have no update rows; and a front's ascend, follow its pivots, and are all rows of its parent. */
function hasNestedRows(tree: Tree): boolean {
  const { supernodes, first, parent, rowPtr, rows } = tree;
  const lowest = lowestDescendants(tree);
  const frontWith = new Int32Array(tree.n).fill(-1);
  for (let s = 0; s < supernodes; s++) {
    if (parent[s] < 0 !== (rowPtr[s] === rowPtr[s + 1])) return false;
    for (let p = rowPtr[s], before = first[s + 1] - 1; p < rowPtr[s + 1]; before = rows[p++]) {
      if (rows[p] <= before) return false;
      frontWith[rows[p]] = s;
    }
    frontWith.fill(s, first[s], first[s + 1]);
    for (let child = lastChild(lowest, s); child >= 0; child = childBefore(lowest, s, child))
      for (let p = rowPtr[child]; p < rowPtr[child + 1]; p++) if (frontWith[rows[p]] !== s) return false;
    // A front without pivots sums its children, unless it is the tail.
    if (first[s] === first[s + 1] && (parent[s] < 0 || (lowest[s] === s && s !== tree.tail))) return false;
  }
  return true;
}

/** Whether the tail has no pivots, is the only child of the Schur complement, and has all its rows. */
function hasPlainTail(tree: Tree): boolean {
  const { schur, tail, parent } = tree;
  if (tail < 0) return true;
  const isOnlyChild = parent.indexOf(schur) === tail;
  return isOnlyChild && pivotCount(tree, tail) === 0 && updateCount(tree, tail) === pivotCount(tree, schur);
}

/** Whether the figures could be those of a factor within these fronts. Room is set aside by them. */
function hasLikelyFigures(tree: Tree): boolean {
  let [entries, flops] = [0, 0];
  for (let s = 0; s < tree.supernodes; s++) {
    const height = pivotCount(tree, s) + updateCount(tree, s);
    entries += pivotCount(tree, s) * height;
    flops += pivotCount(tree, s) * height * height;
  }
  return tree.n <= tree.nnzL && tree.nnzL <= entries && tree.nnzL <= tree.flops && tree.flops <= 2 * flops;
}

function readTree(fields: Fields, n: number): Tree {
  const parent = fields.integers('parent', undefined, -1, 2 ** 31);
  const supernodes = parent.length;
  const [first, rowPtr] = ['first', 'rowPtr'].map((name) => fields.pointers(name, supernodes + 1));
  const [hasSchur, hasTail] = [fields.flag('schur'), fields.flag('tail')];
  const tree: Tree = {
    n,
    perm: fields.distinct('perm', n, n),
    supernodes,
    first,
    parent,
    rowPtr,
    rows: fields.integers('rows', rowPtr[supernodes], 0, n),
    nnzL: fields.number('nnzL'),
    flops: fields.number('flops'),
    ordering: fields.word('ordering', ORDERINGS),
    schur: hasSchur ? supernodes - 1 : -1,
    tail: hasTail ? supernodes - 2 : -1,
  };
  fields.check('first', first[supernodes] === n);
  fields.check('parent', parent.every((front) => front < supernodes) && isPostorder(tree));
  fields.check('schur', hasSchur === tree.schur >= 0);
  fields.check('tail', (!hasTail || (hasSchur && tree.tail >= 0)) && hasPlainTail(tree));
  fields.check('rows', hasNestedRows(tree));
  fields.check('nnzL', hasLikelyFigures(tree));
  return tree;
}

/** For each pivot, the fronts that have it among their update rows. */
function frontsByRow({ n, supernodes, rowPtr, rows }: Tree): { start: Int32Array; fronts: Int32Array } {
  const start = new Int32Array(n + 2);
  const fronts = new Int32Array(rows.length);
  for (let p = 0; p < rows.length; p++) start[rows[p] + 2]++;
  accumulate(start);
  for (let s = 0; s < supernodes; s++) for (let p = rowPtr[s]; p < rowPtr[s + 1]; p++) fronts[start[rows[p] + 1]++] = s;
  return { start, fronts };
}

/** Whether each entry of a lower triangle has its place in a front. It takes the columns in the pivots' order. */
function holdsPattern(tree: Tree, { colPtr, rowIdx }: Pattern): boolean {
  const { n, supernodes, perm, first, rowPtr, rows } = tree;
  const { start, fronts } = frontsByRow(tree);
  const frontOf = frontsOfPivots(tree);
  // By the caller's indices: the last front with that row, and the front of that pivot. By front: the last pivot among its rows.
  const [rowIn, pivotIn] = [new Int32Array(n).fill(-1), new Int32Array(n)];
  const lastRow = new Int32Array(supernodes).fill(-1);
  for (let k = 0; k < n; k++) pivotIn[perm[k]] = frontOf[k];
  for (let s = 0; s < supernodes; s++) {
    for (let p = rowPtr[s]; p < rowPtr[s + 1]; p++) rowIn[perm[rows[p]]] = s;
    for (let k = first[s]; k < first[s + 1]; k++) {
      lastRow[s] = k;
      for (let q = start[k]; q < start[k + 1]; q++) lastRow[fronts[q]] = k;
      for (let p = colPtr[perm[k]], end = colPtr[perm[k] + 1]; p < end; p++)
        if (rowIn[rowIdx[p]] !== s && lastRow[pivotIn[rowIdx[p]]] !== k) return false;
    }
  }
  return true;
}

/** With more than one, block b is the b-th tree. */
function blocksOf({ n, supernodes, perm, first, parent }: Tree, blocks: number): Int32Array | undefined {
  const blockOf = new Int32Array(n);
  let block = 0;
  for (let s = 0; blocks > 1 && s < supernodes; s++) {
    for (let k = first[s]; k < first[s + 1]; k++) blockOf[perm[k]] = block;
    if (parent[s] < 0) block++;
  }
  return blocks === (blocks > 1 ? block : Math.min(n, 1)) ? blockOf : undefined;
}

function isBlockTriangular({ cols, colPtr, rowIdx }: Pattern, rowOf: Int32Array, blockOf: Int32Array): boolean {
  const columnOf = invert(rowOf);
  for (let j = 0; j < cols; j++)
    for (let p = colPtr[j]; p < colPtr[j + 1]; p++) if (blockOf[columnOf[rowIdx[p]]] > blockOf[j]) return false;
  return true;
}

const LOOPS = compiled({ mirrorBlocks });

function* readMatching(fields: Fields, pattern: Pattern, tree: Tree, call: Placement): Steps<Matched> {
  const { cols, rowIdx } = pattern;
  const [rowOf, blocks] = [fields.distinct('rowOf', cols, cols), fields.integer('blocks')];
  const blockOf = blocksOf(tree, blocks) as Int32Array;
  fields.check('blocks', blockOf !== undefined && isBlockTriangular(pattern, rowOf, blockOf));
  return yield* withLoops(cols + rowIdx.length, function* (loops) {
    const milliseconds = passMilliseconds(cols, rowIdx.length);
    return yield* copyOutInSlices(
      yield* loops.run(milliseconds, call, LOOPS.mirrorBlocks, pattern, rowOf, blockOf, blocks),
    );
  });
}

/** The pattern has been checked. An unsymmetric one has a matching. */
export function* readAnalysis(fields: Fields, pattern: StoredPattern, call: Placement): Steps<Symbolic> {
  const tree = readTree(fields.part('tree'), pattern.cols);
  yield* yieldToEventLoop(call.signal);
  fields.check('tree', pattern.symmetric || tree.schur < 0);
  const matched = pattern.symmetric ? undefined : yield* readMatching(fields.part('matching'), pattern, tree, call);
  fields.check('tree', holdsPattern(tree, matched?.lower ?? pattern));
  yield* yieldToEventLoop(call.signal);
  return { pattern, tree, workspace: 0, matched };
}
