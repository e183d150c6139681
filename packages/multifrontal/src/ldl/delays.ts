// Moves pivots within the tree. A delayed pivot becomes an update row of every front that it passes, just as if they
// had handed it on while running; but the result is a fixed tree again, which refactorizations replay.
import { sharedArray, sharedCopy } from '@taskfront/runtime';
import { extended, frontsOfPivots, pivotCount, type Tree, updateCount } from '../plan/tree';

/** Only the tree's own fields, from a value that may have more. */
function treeOf({ n, perm, supernodes, first, parent, rowPtr, rows, nnzL, flops, ordering, schur, tail }: Tree): Tree {
  return { n, perm, supernodes, first, parent, rowPtr, rows, nnzL, flops, ordering, schur, tail };
}

/** Adds an empty tail above every front but a Schur complement's. */
function withTail(tree: Tree): Tree {
  if (tree.tail >= 0) return tree;
  const { n, supernodes, schur } = tree;
  const tail = schur < 0 ? supernodes : schur;
  const start = tree.first[tail];
  const kept = tree.rowPtr[tail];
  const rows = new Int32Array(kept + n - start);
  rows.set(tree.rows.subarray(0, kept));
  for (let k = start; k < n; k++) rows[kept + k - start] = k;
  const above = (values: number[]): number[] => (schur < 0 ? [] : values);
  const parent = Array.from(tree.parent.subarray(0, tail), (p) => (p < 0 ? tail : p));
  return extended(tree, {
    supernodes: supernodes + 1,
    first: sharedCopy(Array.from(tree.first.subarray(0, tail + 1)).concat(start, above([n]))),
    parent: sharedCopy(parent.concat(schur < 0 ? -1 : tail + 1, above([-1]))),
    rowPtr: sharedCopy(Array.from(tree.rowPtr.subarray(0, tail + 1)).concat(rows.length, above([rows.length]))),
    rows,
    schur: schur < 0 ? -1 : tail + 1,
    tail,
  });
}

function sizeOf(tree: Tree): { entries: number; flops: number } {
  let entries = 0;
  let flops = 0;
  for (let s = 0; s < tree.supernodes; s++) {
    const k = pivotCount(tree, s);
    const m = updateCount(tree, s);
    entries += k * ((k + 1) / 2 + m);
    flops += k * m * (m + k + 1) + (k * (k + 1) * (2 * k + 1)) / 6;
  }
  return { entries, flops };
}

/** Puts each pivot k in front target[k], which is its own or an ancestor, in the order of `sequence`. */
function movePivots(tree: Tree, target: Int32Array, sequence: ArrayLike<number>): Tree {
  const { n, supernodes, parent } = tree;
  const home = frontsOfPivots(tree);
  const first = sharedArray(Int32Array, supernodes + 1);
  const rowPtr = sharedArray(Int32Array, supernodes + 1);
  for (let k = 0; k < n; k++) {
    first[target[k] + 1]++;
    for (let s = home[k]; s !== target[k]; s = parent[s]) rowPtr[s + 1]++;
  }
  for (let s = 0; s < supernodes; s++) {
    first[s + 1] += first[s];
    rowPtr[s + 1] += rowPtr[s] + updateCount(tree, s);
  }
  const perm = sharedArray(Int32Array, n);
  const rows = sharedArray(Int32Array, rowPtr[supernodes]);
  const number = new Int32Array(n);
  const nextPivot = Int32Array.from(first);
  const nextRow = Int32Array.from(rowPtr);
  for (let q = 0; q < n; q++) {
    const k = sequence[q];
    number[k] = nextPivot[target[k]]++;
    perm[number[k]] = tree.perm[k];
    for (let s = home[k]; s !== target[k]; s = parent[s]) rows[nextRow[s]++] = number[k];
  }
  for (let s = 0; s < supernodes; s++) {
    for (let p = tree.rowPtr[s], q = nextRow[s]; p < tree.rowPtr[s + 1]; p++) rows[q++] = number[tree.rows[p]];
    let sorted = true;
    for (let q = rowPtr[s] + 1; q < rowPtr[s + 1]; q++) if (rows[q] < rows[q - 1]) sorted = false;
    if (!sorted) rows.subarray(rowPtr[s], rowPtr[s + 1]).sort();
  }
  const moved = extended(treeOf(tree), { perm, first, rowPtr, rows });
  const [before, after] = [sizeOf(tree), sizeOf(moved)];
  moved.nnzL += after.entries - before.entries;
  moved.flops += after.flops - before.flops;
  return moved;
}

/** Starts each pair at an even position of its front, so that no tile's edge parts it. */
export function alignPairs(tree: Tree, mates: Int32Array): Tree {
  const { first, perm } = tree;
  const sequence = new Int32Array(tree.n);
  for (let s = 0, q = 0; s < tree.supernodes; s++) {
    let waiting = -1;
    for (let k = first[s]; k < first[s + 1]; k++) {
      if (k + 1 < first[s + 1] && mates[perm[k]] === perm[k + 1]) {
        sequence[q++] = k++;
      } else if (waiting < 0) {
        waiting = k;
        continue;
      } else {
        sequence[q++] = waiting;
        waiting = -1;
      }
      sequence[q++] = k;
    }
    if (waiting >= 0) sequence[q++] = waiting;
  }
  return sequence.every((k, q) => k === q) ? tree : movePivots(tree, frontsOfPivots(tree), sequence);
}

/**
 * Moves each failed pivot k to the end of the front that has the row it waits for, delays[k] - 1: until then, that
 * row's entry would only make it fail again. With `lastResort`, or with no such row, it goes to the tail.
 */
export function delayPivots(given: Tree, delays: Int32Array, lastResort: boolean): Tree {
  const home = frontsOfPivots(given);
  const stranded = (k: number): boolean =>
    delays[k] > 0 && (lastResort || delays[k] - 1 <= k || home[delays[k] - 1] === given.schur);
  const tree = delays.some((_, k) => stranded(k)) ? withTail(given) : given;
  const target = frontsOfPivots(tree);
  const stay: number[] = [];
  const late: number[] = [];
  for (let k = tree.n - 1; k >= 0; k--) {
    if (delays[k] > 0) target[k] = stranded(k) ? tree.tail : target[delays[k] - 1];
    (delays[k] > 0 ? late : stay).push(k);
  }
  return movePivots(tree, target, stay.reverse().concat(late.reverse()));
}
