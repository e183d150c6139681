// How each front is stored and who computes it.
//
// A front's k pivots come first, padded with zero rows to whole strips; its m update rows follow. A whole front is one
// panel, and its update lives on the stack of the worker that runs its range. A blocked front is cut into tiles (see
// grid.ts). An update that leaves its task is a lower triangle of tiles, each in a slot (see slots.ts). Pivoting changes
// the size of no update, so all this is planned for every method; only the panels of a dynamic one are not (records.ts).
import { roundUp } from '@taskfront/dense';
import { sharedArrays } from '@taskfront/runtime';
import { cutIntoRanges } from '../analysis/ranges';
import { lowestDescendants, pivotCount, type Tree, updateCount } from '../analysis/tree';

/** A whole front whose parent is in its range. */
export const STACKED = 0;
/** A whole front whose update is copied to tiles for another task. */
export const EXPORTED = 1;
export const BLOCKED = 2;

export interface Fronts extends Tree {
  strip: number;
  blockSize: number;
  /** See Shape. */
  sides: number;
  dynamic: boolean;
  form: Uint8Array;
  /** See lowestDescendants. */
  lowest: Int32Array;
  /** Range r is the fronts rangeStart[r] to rangeStart[r + 1] - 1. A blocked front is alone in its range. */
  rangeStart: Int32Array;
  /** Where the front's panels start in L. If `dynamic`, they would if no pivot were delayed. */
  factorAt: Float64Array;
  /** Where a whole front's update starts: from the stack's bottom, or, if negative, from its top. */
  stackAt: Float64Array;
  stackSize: number;
  /** The first of the front's parts that take entries of A: its panel, or each tile of its pivot columns. */
  firstPart: Int32Array;
  /** The number of the front's first update tile. */
  firstTile: Int32Array;
  /** By range of whole fronts, in flops, with data movement and calls priced in. */
  cost: Float64Array;
  totalCost: number;
}

export interface Granularity {
  strip: number;
  blockSize?: number;
  /** The most that a subtree task costs. */
  subtreeCost?: number;
}

/** What moving one number, and one call of a kernel, cost in flops. */
export const MOVE_COST = 16;
export const CALL_COST = 3000;
/** A subtree task takes at most this share of the work: enough tasks for 128 workers, and few enough to record. */
const SUBTREE_SHARE = 1 / 512;
/** Below this, a task's overhead shows. */
const SMALLEST_SUBTREE = 2e7;

/**
 * Large tiles run nearer the kernel's peak; small ones shorten the critical path. The choice ignores the thread count,
 * which must not change a deterministic result. Multiples of 24 fill every register tile.
 */
function automaticBlockSize(flops: number): number {
  return flops < 1e8 ? 96 : flops < 5e10 ? 144 : flops < 1e12 ? 192 : 240;
}

export function frontCost(k: number, m: number): number {
  return k * (k * (k / 3 + m) + m * m) + MOVE_COST * (k * (k / 2 + m) + m * m) + 6 * CALL_COST;
}

export const triangle = (n: number): number => (n * (n + 1)) / 2;

/** V8 keeps a copied or cloned object of this many fields as a hash table, which costs a lookup at every use. */
// biome-ignore format: lists
export function inFixedShape(fronts: Fronts): Fronts {
  const {
    n, perm, supernodes, first, parent, rowPtr, rows, nnzL, flops, ordering, schur, tail,
    strip, blockSize, sides, dynamic, form, lowest, rangeStart, factorAt, stackAt, stackSize, firstPart, firstTile, cost, totalCost,
  } = fronts;
  return {
    n, perm, supernodes, first, parent, rowPtr, rows, nnzL, flops, ordering, schur, tail,
    strip, blockSize, sides, dynamic, form, lowest, rangeStart, factorAt, stackAt, stackSize, firstPart, firstTile, cost, totalCost,
  };
}

export function layOutFronts(
  tree: Tree,
  granularity: Granularity,
  { sides, dynamic }: Pick<Fronts, 'sides' | 'dynamic'>,
): Fronts {
  const { supernodes } = tree;
  const { strip } = granularity;
  const blockSize = roundUp(granularity.blockSize ?? automaticBlockSize(tree.flops), strip);
  const cost = new Float64Array(supernodes);
  let totalCost = 0;
  for (let s = 0; s < supernodes; s++) {
    const k = pivotCount(tree, s);
    cost[s] = sides * frontCost(k, updateCount(tree, s));
    totalCost += cost[s];
    if (k > blockSize) cost[s] = Number.POSITIVE_INFINITY;
  }
  const oneTile = (s: number): boolean => roundUp(pivotCount(tree, s), strip) + updateCount(tree, s) <= blockSize;
  const limit =
    granularity.subtreeCost ?? Math.max(Math.min(SMALLEST_SUBTREE, 8 * blockSize ** 3), SUBTREE_SHARE * totalCost);
  const { starts, pruned } = cutIntoRanges(tree, { cost, limit, joins: oneTile });

  const arrays = sharedArrays({
    form: [Uint8Array, supernodes],
    lowest: [Int32Array, supernodes],
    rangeStart: [Int32Array, starts.length],
    factorAt: [Float64Array, supernodes + 1],
    stackAt: [Float64Array, supernodes],
    firstPart: [Int32Array, supernodes + 1],
    firstTile: [Int32Array, supernodes + 1],
    cost: [Float64Array, starts.length - 1],
  });
  arrays.lowest.set(lowestDescendants(tree));
  arrays.rangeStart.set(starts);
  for (let r = 0; r + 1 < starts.length; r++) {
    for (let s = starts[r]; s < starts[r + 1]; s++) {
      const whole = pruned[s] || oneTile(s);
      const stays = tree.parent[s] >= 0 && tree.parent[s] < starts[r + 1];
      arrays.form[s] = whole ? (stays ? STACKED : EXPORTED) : BLOCKED;
      arrays.cost[r] += whole ? cost[s] : 0;
    }
  }
  const fronts = inFixedShape({ ...tree, ...arrays, strip, blockSize, sides, dynamic, totalCost, stackSize: 0 });
  countStorage(fronts);
  fronts.stackSize = placeOnStack(fronts);
  return fronts;
}

/** How far into its first tile a front's update starts. */
export function updateShift(fronts: Fronts, s: number): number {
  return fronts.form[s] === BLOCKED && !fronts.dynamic
    ? roundUp(pivotCount(fronts, s), fronts.strip) % fronts.blockSize
    : 0;
}

/** The doubles in the first j panels of a front with `height` padded rows. */
export function panelOffset(height: number, width: number, j: number): number {
  return width * (j * height - width * triangle(j - 1));
}

/** The doubles of a dynamic front's storage: D for its candidates, then a panel for each side. */
export function dynamicSize(sides: number, candidates: number, height: number, columns: number): number {
  return ((2 * candidates + 7) & -8) + roundUp(sides * height * columns, 8);
}

function countStorage(fronts: Fronts): void {
  const { strip, blockSize, form, factorAt, firstPart, firstTile } = fronts;
  for (let s = 0; s < fronts.supernodes; s++) {
    const k = pivotCount(fronts, s);
    const m = updateCount(fronts, s);
    const height = roundUp(k, strip) + roundUp(m, strip);
    const full = form[s] === BLOCKED ? Math.floor(k / blockSize) : 0;
    const done = full * blockSize;
    const trapezoid = panelOffset(height, blockSize, full) + (k - done) * (height - done);
    factorAt[s + 1] = factorAt[s] + (fronts.dynamic ? dynamicSize(fronts.sides, k, height, k) : trapezoid);
    const parts = form[s] === BLOCKED ? Math.ceil(k / blockSize) * Math.ceil(height / blockSize) : 1;
    firstPart[s + 1] = firstPart[s] + parts;
    const across = form[s] === STACKED || m === 0 ? 0 : Math.ceil((m + updateShift(fronts, s)) / blockSize);
    firstTile[s + 1] = firstTile[s] + triangle(across);
  }
}

/** A front and its children use opposite ends of the stack, so an update is computed where its parent reads it. */
function placeOnStack(fronts: Fronts): number {
  const { supernodes, parent, form, stackAt, strip } = fronts;
  const end = new Uint8Array(supernodes);
  for (let s = supernodes - 1; s >= 0; s--) if (form[s] === STACKED) end[s] = 1 - end[parent[s]];
  const ofChildren = new Float64Array(supernodes);
  const used = new Float64Array(2);
  let peak = 0;
  for (let s = 0; s < supernodes; s++) {
    if (form[s] === BLOCKED) continue;
    const m = updateCount(fronts, s);
    const size = roundUp(m * roundUp(m, strip), 8);
    stackAt[s] = end[s] ? -(used[1] + size) : used[0];
    peak = Math.max(peak, used[0] + used[1] + size);
    used[1 - end[s]] -= ofChildren[s];
    if (form[s] !== STACKED) continue;
    used[end[s]] += size;
    ofChildren[parent[s]] += size;
  }
  return peak;
}
