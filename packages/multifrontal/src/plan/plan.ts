// Decides how a tree is factorized: tile size, threads and memory. It records a modest graph, and takes no memory for a factor.

import { roundUp } from '@taskfront/dense';
import { RESERVES_FREELY } from '@taskfront/loops';
import type { TaskGraph } from '@taskfront/runtime';
import { withLoopsNow } from '../analysis/pooled-loops';
import { outline, pivotCount, type Tree, updateCount, withTail } from '../analysis/tree';
import { withCollectors } from './collectors';
import { countResources, type Resources, recordFactorization, type TilePlaces } from './factor-graph';
import { backupSize, costOf, type Fronts, type Granularity, layOutFronts, type Shape } from './layout';
import { LEAST_REFINED, peaksOf, REFINED_VECTORS } from './peak';
import type { Schedule } from './recording';
import { CHUNK, doublesOf, type Entries, type Sizes, sizesOf, WIDEST_BATCH } from './sizes';
import { recordSolve } from './solve-graph';
import { planSolve, type SolveRanges, solveInTurn } from './solve-ranges';
import { LONGEST_PAGED_SUBTREE, type Window, windowFor } from './window';

/** Of the size of L: the most room for a batch of right-hand sides. A wider batch reads L less often. */
const BATCH_SHARE = RESERVES_FREELY ? 1 / 2 : 1 / 16;

export interface PlanRequest extends Omit<Granularity, 'tailoredTo' | 'mostCost'>, Entries {
  shape: Shape;
  threads: number;
  /** Whether a small problem may use fewer threads than that. */
  flexible: boolean;
  /** Whether threads would have to start for this one factorization. */
  unprepared?: boolean;
  deterministic: boolean;
  barriers: boolean;
  /** Bytes. Threads and slack give way to it; the plan may still exceed it. */
  memoryLimit: number;
  /** The host's bytes. A factor past this is only measured roughly. */
  capacity: number;
  /** The bytes of a thread itself, and of the analysis, whose workspace is free again before the factor is made. */
  threadBytes: number;
  workspace: number;
  /** The right-hand sides that must fit in a batch. Default 1. */
  leastBatch?: number;
  /** Whether the panels go to a file. */
  isPaged: boolean;
  /** For a factor that is loaded. It has no slots, no tables of A and no graph to factorize. */
  onlySolves?: boolean;
}

export interface Graphs {
  factorization: TaskGraph;
  places: TilePlaces;
  slots: number;
  solve: TaskGraph;
}

export interface Plan {
  fronts: Fronts;
  solve: SolveRanges;
  schedule: Schedule;
  sizes: Sizes;
  threads: number;
  /** Whether it is too quick to be worth sending to a thread. */
  small: boolean;
  onlySolves: boolean;
  /** Doubles for the slots of a factorization, or X of a solve. What only batches need stays untouched until they come. */
  workSize: number;
  /** Doubles for the panels, or for their window, if no pivot is delayed. */
  room: number;
  /** The most right-hand sides to refine at once. */
  refined: number;
  /** See Resources. */
  pieces: number;
  peakBytes: number;
  /** The same from the first factorization on, which may be less than the analysis took. */
  heldBytes: number;
  /** A large plan's are recorded by its first factor, once that is known to fit. */
  graphs: Graphs | undefined;
}

/** In flops: about a millisecond, against which waking threads no longer pays. */
const SMALL_COST = 3e7;
/** In flops: handing a run to one more thread. The best count is the square root of the work over this. */
const WAKE_COST = 3e6;
/** In flops: threads that have yet to start would come too late for less work. */
const START_COST = 1.5e9;
/** Up to this many cubes of the tile size, the graph is recorded at once, before the factor is known to fit. Spills take longer. */
const MODEST_TILES = { inCore: 200_000, paged: 5000 };
/** For each thread past the first, slack of this share of the widest update, and no fewer slots than that. */
const SLACK_SHARE = 1 / 8;
const LEAST_SLACK = 8;
/** With less in all, slots chain the tasks of a small problem. */
const LEAST_IN_ALL = 32;

const slackPerThread = ({ mostTiles }: Fronts): number => Math.max(LEAST_SLACK, Math.ceil(SLACK_SHARE * mostTiles));

/** For each worker past the first: the backups that may be in use or lie unused in its list. More spare a second try. */
const BACKUPS_A_WORKER = 2;

function roomFor(fronts: Fronts, threads: number, window: Window | undefined): number {
  const { dynamic, factorAt, supernodes, largestBackup, rangeStart, strip } = fronts;
  const panels = window ? threads * window.own + window.ring : factorAt[supernodes];
  if (!dynamic) return panels;
  const alone = panels + largestBackup + threads * 2 * CHUNK;
  if (threads === 1) return alone;
  // A range's widest front is most often its last.
  const backups = Float64Array.from(rangeStart.subarray(1), (end) => {
    const k = pivotCount(fronts, end - 1);
    const height = roundUp(k, strip) + roundUp(updateCount(fronts, end - 1), strip);
    return backupSize(fronts.sides, fronts.blockSize, k, height);
  }).sort();
  return backups.subarray(-BACKUPS_A_WORKER * (threads - 1)).reduce((sum, size) => sum + size, alone);
}

export function recordGraphs(
  { fronts, solve, schedule }: Pick<Plan, 'fronts' | 'solve' | 'schedule'>,
  factorizes = true,
): Graphs {
  return withLoopsNow(fronts.rows.length, (loops) => ({
    ...recordFactorization(loops, fronts, schedule, factorizes),
    solve: recordSolve(loops, outline(fronts), solve),
  }));
}

function resourcesOf(graphs: Graphs | undefined): Resources {
  if (!graphs) return { slots: 0, pieces: 0, tasks: 0 };
  return { slots: graphs.slots, pieces: graphs.places.pieces.length, tasks: graphs.factorization.tasks };
}

function threadsFor(cost: number, { threads, flexible, unprepared }: PlanRequest): number {
  if (!flexible) return threads;
  return cost < (unprepared ? START_COST : SMALL_COST) ? 1 : Math.min(Math.round(Math.sqrt(cost / WAKE_COST)), threads);
}

export function makePlan({ tree, request }: { tree: Tree; request: PlanRequest }): Plan {
  const { deterministic, blockSize, subtreeCost, memoryLimit } = request;
  // Tasks that suit the threads would round differently for each count. They may also take more memory.
  // Several right-hand sides round alike in batches of any number of strips, but not one by one.
  const inStrips = deterministic && planWith(tree, { ...request, leastBatch: request.strip }, false);
  if (inStrips && inStrips.peakBytes <= memoryLimit) return inStrips;
  if (deterministic || blockSize !== undefined || subtreeCost !== undefined) return planWith(tree, request, false);
  const tailored = planWith(tree, request, true);
  if (tailored.peakBytes <= memoryLimit) return tailored;
  const general = planWith(tree, request, false);
  if (general.peakBytes <= memoryLimit) return general;
  // A lower limit leaves fewer threads, so a refusal may have named the bytes of this plan.
  const alone = request.threads > 1 ? planWith(tree, { ...request, threads: 1 }, true) : tailored;
  return [tailored, general].reduce((least, plan) => (plan.peakBytes < least.peakBytes ? plan : least), alone);
}

function planWith(given: Tree, request: PlanRequest, isTailored: boolean): Plan {
  const { shape, deterministic, barriers, memoryLimit, isPaged, onlySolves = false } = request;
  const { fronts, solve, threads } = withLoopsNow(given.supernodes, (loops) => {
    const tailed = shape.dynamic ? withTail(given) : given;
    const tree = given.isCollected ? tailed : withCollectors(loops, tailed);
    const threads = threadsFor(shape.sides * costOf(loops, tree), request);
    // Delays can make a task far longer than was planned, while other threads wait.
    const tailoredTo = isTailored && (threads === 1 || !shape.dynamic) ? threads : undefined;
    const fronts = layOutFronts(
      loops,
      tree,
      { ...request, tailoredTo, mostCost: isPaged ? LONGEST_PAGED_SUBTREE : undefined },
      shape,
    );
    return {
      fronts,
      solve: isPaged ? solveInTurn(fronts) : planSolve(loops, fronts, isTailored ? threads : undefined),
      threads,
    };
  });
  const factorSize = fronts.factorAt[fronts.supernodes];
  const vectorSize = shape.sides * solve.height;
  const quick = fronts.totalCost < SMALL_COST;
  const slotSize = shape.sides * fronts.blockSize ** 2;
  const refined = isPaged ? LEAST_REFINED : WIDEST_BATCH;
  const attempt = (threads: number, slack: number): Plan => {
    const window = isPaged ? windowFor(fronts, threads) : undefined;
    const sizes = sizesOf(fronts, solve, request, threads, window);
    const schedule = { slack, threads, deterministic, barriers, window };
    const room = roomFor(fronts, threads, window);
    const modest = onlySolves || fronts.totalCost < MODEST_TILES[isPaged ? 'paged' : 'inCore'] * fronts.blockSize ** 3;
    const graphs = modest ? recordGraphs({ fronts, solve, schedule }, !onlySolves) : undefined;
    const counted = !modest && 8 * (isPaged ? room : factorSize) <= request.capacity;
    const { slots, pieces, tasks } = counted
      ? withLoopsNow(fronts.rows.length, (loops) => countResources(loops, fronts, schedule))
      : resourcesOf(graphs);
    const workSize = Math.max(slots * slotSize, (request.leastBatch ?? (isPaged ? fronts.strip : 1)) * vectorSize);
    const small = quick && threads === 1;
    const [held, before] = peaksOf({ fronts, sizes, workSize, room, tasks, threads }, request);
    const inThreads = threads > 1 ? threads * request.threadBytes : 0;
    const heldBytes = held + inThreads;
    const peakBytes = Math.max(heldBytes, before + inThreads);
    return {
      fronts,
      solve,
      schedule,
      sizes,
      threads,
      small,
      onlySolves,
      workSize,
      room,
      refined,
      pieces,
      peakBytes,
      heldBytes,
      graphs,
    };
  };

  const slack = (threads - 1) * slackPerThread(fronts);
  let plan = attempt(threads, threads > 1 && !isPaged ? Math.max(slack, LEAST_IN_ALL) : slack);
  if (plan.peakBytes > memoryLimit && threads > 1) {
    // What the sequential peak leaves goes first to the workers' own memory, and then to slack.
    plan = attempt(1, 0);
    const spare = (memoryLimit - plan.peakBytes - request.threadBytes) / 8;
    const window = isPaged ? windowFor(fronts, 2) : undefined;
    const own = doublesOf(sizesOf(fronts, solve, request, 2, window)) - doublesOf(plan.sizes);
    const each =
      request.threadBytes / 8 +
      Math.max(own, 2 * (window?.bufferSize ?? 0) + plan.sizes.scratchSize) +
      roomFor(fronts, 2, window) -
      plan.room;
    const more = Math.min(threads - 1, Math.floor(spare / each));
    // Delayed pivots have the better use for what is left.
    if (more > 0) plan = attempt(1 + more, shape.dynamic ? 0 : Math.floor((spare - more * each) / slotSize));
  }

  const batch = Math.max(
    fronts.strip,
    Math.min(WIDEST_BATCH, roundUp((BATCH_SHARE * factorSize) / vectorSize, fronts.strip)),
  );
  const left = Math.max(0, Math.floor((memoryLimit - plan.heldBytes) / 8 / (shape.dynamic ? 4 : 1)));
  if (fronts.n === 0) return plan;
  // Out-of-core, each batch reads the file twice, so it is as wide as the limit allows.
  const forX = isPaged ? Math.floor(left / 4) : left;
  plan.workSize = Math.max(
    plan.workSize,
    Math.min(plan.workSize + forX, (isPaged ? WIDEST_BATCH : batch) * vectorSize),
  );
  if (isPaged) plan.refined += Math.floor(Math.min(WIDEST_BATCH, left / 2 / (REFINED_VECTORS * fronts.n)));
  return plan;
}
