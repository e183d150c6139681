// A front waits for all its children's updates at once. With very many children (the leaves of a star, the rows under
// a dense column) those outweigh the factor itself, so fronts without pivots are put in between to sum them by groups.
import { compiled, type Loops, real } from '@taskfront/loops';
import { sharedArray, sharedCopy } from '@taskfront/runtime';
import { childBefore, lowestDescendants, outline, pivotCount, type Tree, updateCount } from '../analysis/tree';

/** A group's updates take this many times their parent's front. Fewer would save memory and add extend-adds. */
const FAN_IN = 4;
/** In doubles: a smaller group is not worth a front. */
const SMALLEST_GROUP = 2 ** 15;

const areaOf = (rows: number): real => real(rows + 2) * (rows + 2);

interface Groups {
  count: number;
  /** By front: whether it is the last child of a group. */
  closes: Uint8Array;
}

function findGroups(tree: Tree): Groups {
  const { supernodes, parent } = tree;
  const closes = new Uint8Array(supernodes);
  const total = new Float64Array(supernodes);
  const gathered = new Float64Array(supernodes);
  for (let s = 0; s < supernodes; s++) if (parent[s] >= 0) total[parent[s]] += areaOf(updateCount(tree, s));
  let count = 0;
  for (let s = 0; s < supernodes; s++) {
    const p = parent[s];
    if (p < 0) continue;
    const limit = Math.max(FAN_IN * areaOf(pivotCount(tree, p) + updateCount(tree, p)), SMALLEST_GROUP);
    if (total[p] <= 2 * limit) continue;
    gathered[p] += areaOf(updateCount(tree, s));
    if (gathered[p] < limit) continue;
    gathered[p] = 0;
    closes[s] = 1;
    count++;
  }
  return { count, closes };
}

const LOOPS = compiled({ findGroups });

function insertCollectors(tree: Tree, { closes, count: groups }: Groups): Tree {
  const count = tree.supernodes + groups;
  const lowest = lowestDescendants(tree);
  const number = new Int32Array(tree.supernodes);
  for (let s = 1; s < tree.supernodes; s++) number[s] = number[s - 1] + 1 + closes[s - 1];
  const first = sharedArray(Int32Array, count + 1);
  const parent = sharedArray(Int32Array, count);
  const rowPtr = sharedArray(Int32Array, count + 1);
  // A group's rows are at most its children's, and each child is in one group.
  const rows = new Int32Array(2 * tree.rowPtr[tree.supernodes]);
  const seenBy = new Int32Array(tree.n).fill(-1);
  let end = 0;
  for (let s = 0; s < tree.supernodes; s++) {
    const p = tree.parent[s];
    const t = number[s];
    for (let q = tree.rowPtr[s]; q < tree.rowPtr[s + 1]; q++) rows[end++] = tree.rows[q];
    first[t + 1] = tree.first[s + 1];
    rowPtr[t + 1] = end;
    parent[t] = p < 0 ? -1 : number[p];
    if (!closes[s]) continue;
    for (let child = s; child >= 0 && (child === s || !closes[child]); child = childBefore(lowest, p, child)) {
      parent[number[child]] = t + 1;
      for (let q = tree.rowPtr[child]; q < tree.rowPtr[child + 1]; q++) {
        if (seenBy[tree.rows[q]] !== s) rows[end++] = tree.rows[q];
        seenBy[tree.rows[q]] = s;
      }
    }
    rows.subarray(rowPtr[t + 1], end).sort();
    first[t + 2] = first[t + 1];
    rowPtr[t + 2] = end;
    parent[t + 1] = number[p];
  }
  const kept = sharedCopy(rows.subarray(0, end));
  const renumber = (s: number): number => (s < 0 ? s : number[s]);
  const [schur, tail] = [tree.schur, tree.tail].map(renumber);
  return { ...tree, supernodes: count, first, parent, rowPtr, rows: kept, schur, tail };
}

export function withCollectors(loops: Loops, given: Tree): Tree {
  for (let tree = given; ; ) {
    const groups = loops.call(LOOPS.findGroups, outline(tree));
    if (groups.count === 0) return tree;
    tree = insertCollectors(tree, groups);
  }
}
