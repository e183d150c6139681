// An analysis as it is saved, and the checks that make one from a file safe for the loops, which check no index.

import { compiled } from '@taskfront/loops';
import { type Steps, yieldToEventLoop } from '@taskfront/runtime';
import { type Description, type Fields, invert, type Pattern } from '@taskfront/sparse';
import { copyOutInSlices } from './copy-out';
import type { StoredPattern } from './input';
import { type Matched, mirrorBlocks } from './matched';
import { isNested } from './nesting';
import { passMilliseconds } from './ordering';
import { type Placement, withLoops, withLoopsNow } from './pooled-loops';
import type { Symbolic } from './symbolic';
import { pivotCount, type Tree, updateCount } from './tree';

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
  fields.check('nnzL', hasLikelyFigures(tree));
  return tree;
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

const LOOPS = compiled({ mirrorBlocks, isNested });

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
  const size = pattern.cols + pattern.rowIdx.length + tree.rows.length;
  fields.check(
    'tree.rows',
    withLoopsNow(size, (loops) => loops.call(LOOPS.isNested, tree, matched?.lower ?? pattern)),
  );
  yield* yieldToEventLoop(call.signal);
  return { pattern, tree, workspace: 0, matched };
}
