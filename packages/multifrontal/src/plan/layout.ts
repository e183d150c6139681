// How each front is cut up, and which task computes it.
//
// A front's k pivots come first, padded with zero rows to whole strips; its m update rows follow. A whole front is one
// panel, and its update lives on the stack of the worker that runs its range. A blocked front is cut into tiles (see
// grid.ts). An update that leaves its task is a lower triangle of tiles, each in a slot (see slots.ts). Pivoting changes
// the size of no update, so all this is planned for every method; only the panels of a dynamic one are not.

import { roundUp, wholeStrips } from '@taskfront/dense';
import { compiled, type Loops, real } from '@taskfront/loops';
import { copyOut } from '../analysis/copy-out';
import { lowestDescendants, outline, pivotCount, type Tree, updateCount } from '../analysis/tree';
import { cutIntoRanges } from './ranges';

/** A whole front whose parent is in its range. */
export const STACKED = 0;
/** A whole front whose update is copied to tiles for another task. */
export const EXPORTED = 1;
export const BLOCKED = 2;

/** What `layOut` finds. */
interface Layout {
  form: Uint8Array;
  /** See lowestDescendants. */
  lowest: Int32Array;
  /** Range r is the fronts rangeStart[r] to rangeStart[r + 1] - 1. A blocked front is alone in its range. */
  rangeStart: Int32Array;
  rangeOf: Int32Array;
  /** The doubles of all the panels before the front's. If `dynamic`, as if no pivot were delayed. */
  factorAt: Float64Array;
  /** Where a whole front's update starts: from the stack's bottom, or, if negative, from its top. */
  stackAt: Float64Array;
  stackSize: real;
  /** The first of the front's parts that take entries of A: its panel, or each tile of its pivot columns. */
  firstPart: Int32Array;
  /** The number of the front's first update tile. */
  firstTile: Int32Array;
  /** By range of whole fronts, in flops, with data movement and calls priced in. */
  cost: Float64Array;
  totalCost: real;
  /** The most of any front: rows with their padding, update tiles, and doubles of `backupSize`. */
  tallest: number;
  mostTiles: number;
  largestBackup: real;
}

/** What a method's fronts hold. With either flag, L has a unit diagonal, and D lies apart. */
export interface Shape {
  /** 1 for L alone, 2 for L and Uᵀ: see Kernels. */
  sides: number;
  /** Whether each pivot has a guard. */
  guarded: boolean;
  /** Whether panels take their size and place as they run: see store/records.ts. */
  dynamic: boolean;
}

export const SHAPES = {
  cholesky: { sides: 1, guarded: false, dynamic: false },
  signed: { sides: 1, guarded: true, dynamic: false },
  ldl: { sides: 1, guarded: false, dynamic: true },
  lu: { sides: 2, guarded: false, dynamic: true },
} satisfies Record<string, Shape>;

export const hasUnitDiagonal = ({ guarded, dynamic }: Fronts): boolean => guarded || dynamic;

interface Format extends Shape {
  strip: number;
  blockSize: number;
}

export interface Fronts extends Tree, Format, Layout {}

export interface Granularity {
  strip: number;
  blockSize?: number;
  /** The most that a subtree task costs. */
  subtreeCost?: number;
  /** A bound on the automatic one. */
  mostCost?: number;
  /** Makes tasks as long as suits this many threads. Without it they suit any number. */
  tailoredTo?: number;
}

/** As `layOut` takes it. */
interface Grain {
  /** Negative for the automatic one. */
  subtreeCost: real;
  mostCost: real;
  /** 0 for any number. */
  threads: number;
}

/** What moving one number, and one call of a kernel, cost in flops. */
export const MOVE_COST = 16;
export const CALL_COST = 3000;
/** A thread's speed, in the flops of `Fronts.cost`. It decides only where work runs. */
export const FLOPS_A_MILLISECOND = 2e7;
/** A subtree task takes at most this share of the work: enough tasks for 128 workers, and few enough to record. */
export const SUBTREE_SHARE = 1 / 512;
/** Below this, a task's overhead shows. */
const SMALLEST_SUBTREE = 2e7;
/** Recording a task takes longer than scheduling it, so few threads get few tasks: this many each, of at most that cost. */
export const TASKS_A_THREAD = 16;
export const LONGEST_TAILORED = 1.5e8;
/** A chain of fronts with this share of a thread's work would leave the others idle, unless it is cut into tiles. */
const CHAIN_SHARE = 0.5;
const MANY_THREADS = 32;
/** On many threads, a whole front's update has about one entry for so many flops of a subtree task. More means more tasks. */
const STACK_SHARE = 800;
/** A whole front keeps the square of its pivots, so this wastes little. */
const MOST_WHOLE_PIVOTS = 256;

/**
 * Large tiles run nearer the kernel's peak; small ones shorten the critical path, which many threads wait for if each
 * has little to do. Multiples of 24 fill every register tile.
 */
function automaticBlockSize(flops: number, threads: number): number {
  return flops < (threads < MANY_THREADS ? 1e8 : 5e8 * threads) ? 96 : flops < 5e10 ? 144 : flops < 1e12 ? 192 : 240;
}

export function frontCost(k: real, m: real): real {
  return k * (k * (k / 3 + m) + m * m) + MOVE_COST * (k * (k / 2 + m) + m * m) + 6 * CALL_COST;
}

export const triangle = (n: number): number => ((n / 2) * (n + 1)) | 0;

/** Doubles, in whole cache lines. */
const wholeLines = (count: real): real => 8 * real(Math.ceil(count / 8));

/** The cost of the fronts of at most `limit` on the path to a root where it is largest. */
function longestChain({ supernodes, parent }: Tree, cost: Float64Array, limit: real): real {
  const below = new Float64Array(supernodes);
  let longest: real = 0;
  for (let s = 0; s < supernodes; s++) {
    const chain: real = below[s] + (cost[s] <= limit ? cost[s] : 0);
    if (parent[s] >= 0) below[parent[s]] = Math.max(below[parent[s]], chain);
    longest = Math.max(longest, chain);
  }
  return longest;
}

function layOut(tree: Tree, format: Format, { subtreeCost, mostCost, threads }: Grain): Layout {
  const { supernodes, parent } = tree;
  const { strip, blockSize, sides } = format;
  const cost = new Float64Array(supernodes);
  let totalCost: real = 0;
  for (let s = 0; s < supernodes; s++)
    totalCost += cost[s] = sides * frontCost(pivotCount(tree, s), updateCount(tree, s));
  const tailored: real =
    threads > 0 ? Math.min(threads > 1 ? totalCost / (TASKS_A_THREAD * threads) : totalCost, LONGEST_TAILORED) : 0;
  const smallest = Math.min(8 * real(blockSize) * blockSize * blockSize, SMALLEST_SUBTREE);
  const share: real = Math.min(SUBTREE_SHARE, 1 / (TASKS_A_THREAD * Math.max(threads, 1)));
  const automatic = Math.min(Math.max(Math.max(smallest, tailored), share * totalCost), mostCost);
  const limit = subtreeCost < 0 ? automatic : subtreeCost;
  const widest = threads === 1 ? Math.max(blockSize, MOST_WHOLE_PIVOTS) : blockSize;
  // Each thread has a stack for the largest update of a whole front.
  const tallest = threads >= MANY_THREADS ? Math.floor(Math.sqrt(limit / STACK_SHARE)) + blockSize : tree.n;
  // Above the subtrees, these fronts are not worth cutting into tiles.
  const isQuick = new Uint8Array(supernodes);
  const isSlender = threads > 1 && threads * longestChain(tree, cost, tailored / 2) > CHAIN_SHARE * totalCost;
  const quick: real = isSlender ? 0 : tailored / 2;
  for (let s = 0; s < supernodes; s++) {
    const k = pivotCount(tree, s);
    if (k > widest || updateCount(tree, s) > tallest) cost[s] = Number.POSITIVE_INFINITY;
    isQuick[s] = +(wholeStrips(k, strip) + updateCount(tree, s) <= blockSize || cost[s] <= quick);
  }
  const { starts, pruned } = cutIntoRanges(tree, { cost, limit, joins: isQuick, isShared: threads !== 1 });

  const layout: Layout = {
    form: new Uint8Array(supernodes),
    lowest: lowestDescendants(tree),
    rangeStart: starts,
    rangeOf: new Int32Array(supernodes),
    factorAt: new Float64Array(supernodes + 1),
    stackAt: new Float64Array(supernodes),
    stackSize: 0,
    firstPart: new Int32Array(supernodes + 1),
    firstTile: new Int32Array(supernodes + 1),
    cost: new Float64Array(starts.length - 1),
    totalCost,
    tallest: 0,
    mostTiles: 0,
    largestBackup: 0,
  };
  for (let r = 0; r + 1 < starts.length; r++) {
    for (let s = starts[r]; s < starts[r + 1]; s++) {
      const isWhole = pruned[s] === 1 || isQuick[s] === 1;
      const stays = parent[s] >= 0 && parent[s] < starts[r + 1];
      layout.rangeOf[s] = r;
      layout.form[s] = isWhole ? (stays ? STACKED : EXPORTED) : BLOCKED;
      if (isWhole) layout.cost[r] += cost[s];
    }
  }
  countStorage(tree, format, layout);
  layout.stackSize = placeOnStack(tree, strip, layout);
  return layout;
}

function sumCosts(tree: Tree): real {
  let sum: real = 0;
  for (let s = 0; s < tree.supernodes; s++) sum += frontCost(pivotCount(tree, s), updateCount(tree, s));
  return sum;
}

const LOOPS = compiled({ layOut, sumCosts });

/** Of one side. */
export const costOf = (loops: Loops, tree: Tree): number => loops.call(LOOPS.sumCosts, outline(tree));

export function layOutFronts(
  loops: Loops,
  tree: Tree,
  {
    strip,
    tailoredTo = 0,
    blockSize = automaticBlockSize(tree.flops, tailoredTo),
    subtreeCost = -1,
    mostCost = Number.POSITIVE_INFINITY,
  }: Granularity,
  { sides, guarded, dynamic }: Shape,
): Fronts {
  const format = { sides, guarded, dynamic, strip, blockSize: roundUp(blockSize, strip) };
  return {
    ...tree,
    ...format,
    ...copyOut(loops.call(LOOPS.layOut, outline(tree), format, { subtreeCost, mostCost, threads: tailoredTo })),
  };
}

/** The doubles of the panels of the fronts [from, to). */
export const panelsSize = ({ factorAt }: Fronts, from: number, to: number): real => factorAt[to] - factorAt[from];

/** How far into its first tile a front's update starts. */
export function updateShift(fronts: Fronts, s: number): number {
  return fronts.form[s] === BLOCKED && !fronts.dynamic
    ? roundUp(pivotCount(fronts, s), fronts.strip) % fronts.blockSize
    : 0;
}

/** The doubles in the first j panels of a front with `height` padded rows. */
export function panelOffset(height: real, width: real, j: real): real {
  return width * j * (height - (width * (j - 1)) / 2);
}

/** The doubles of a dynamic front's storage: D for its candidates, then a panel for each side. */
export function dynamicSize(sides: number, candidates: number, height: real, columns: number): real {
  return wholeStrips(2 * candidates, 8) + wholeLines(sides * height * columns);
}

/** A dynamic front keeps a copy of up to two block columns while it tries their pivots. */
export function backupSize(sides: number, blockSize: number, candidates: number, height: real): real {
  return wholeLines(sides * height * Math.min(candidates, 2 * blockSize));
}

function countStorage(tree: Tree, format: Format, layout: Layout): void {
  const { strip, blockSize, sides, dynamic } = format;
  const { form, factorAt, firstPart, firstTile } = layout;
  for (let s = 0; s < tree.supernodes; s++) {
    const k = pivotCount(tree, s);
    const m = updateCount(tree, s);
    const padded = wholeStrips(k, strip);
    const height = padded + wholeStrips(m, strip);
    const blocked = form[s] === BLOCKED;
    const full = blocked ? Math.floor(k / blockSize) : 0;
    const done = full * blockSize;
    const trapezoid = panelOffset(height, blockSize, full) + real(k - done) * (height - done);
    factorAt[s + 1] = factorAt[s] + (dynamic ? dynamicSize(sides, k, height, k) : trapezoid);
    firstPart[s + 1] = firstPart[s] + (blocked ? Math.ceil(k / blockSize) * Math.ceil(height / blockSize) : 1);
    const shift = blocked && !dynamic ? padded % blockSize : 0;
    const tiles = form[s] === STACKED || m === 0 ? 0 : triangle(Math.ceil((m + shift) / blockSize));
    firstTile[s + 1] = firstTile[s] + tiles;
    layout.tallest = Math.max(layout.tallest, height);
    layout.mostTiles = Math.max(layout.mostTiles, tiles);
    layout.largestBackup = Math.max(layout.largestBackup, backupSize(sides, blockSize, k, height));
  }
}

/** A front and its children use opposite ends of the stack, so an update is computed where its parent reads it. */
function placeOnStack(tree: Tree, strip: number, { form, stackAt }: Layout): real {
  const { supernodes, parent } = tree;
  const end = new Uint8Array(supernodes);
  for (let s = supernodes - 1; s >= 0; s--) if (form[s] === STACKED) end[s] = 1 - end[parent[s]];
  const ofChildren = new Float64Array(supernodes);
  const used = new Float64Array(2);
  let peak: real = 0;
  for (let s = 0; s < supernodes; s++) {
    if (form[s] === BLOCKED) continue;
    const m = updateCount(tree, s);
    const size = wholeLines(real(m) * wholeStrips(m, strip));
    stackAt[s] = end[s] === 1 ? -(used[1] + size) : used[0];
    peak = Math.max(peak, used[0] + used[1] + size);
    used[1 - end[s]] -= ofChildren[s];
    if (form[s] !== STACKED) continue;
    used[end[s]] += size;
    ofChildren[parent[s]] += size;
  }
  return peak;
}
