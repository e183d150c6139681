// Decides how a tree is factorized: tile size, threads and memory. It records a modest graph, and takes no arena.
import { roundUp } from '@taskfront/dense';
import type { TaskGraph } from '@taskfront/runtime';
import { isSimplicial, simplicialBytes } from '../numeric/simplicial';
import { type Arena, layOutArena, type Method, WIDEST_BATCH } from './arena';
import { withCollectors } from './collectors';
import { countResources, recordFactorization, type Schedule, type TilePlaces } from './factor-graph';
import { type Fronts, type Granularity, inFixedShape, layOutFronts } from './fronts';
import { planSolve, recordSolve, type SolveRanges } from './solve-graph';
import type { Tree } from './tree';

export interface PlanRequest extends Granularity {
  method: Method;
  /** Of the lower triangle of A. */
  entries: number;
  threads: number;
  /** Whether a small problem may use fewer threads than that. */
  flexible: boolean;
  deterministic: boolean;
  barriers: boolean;
  /** Bytes. Threads and slack give way to it; the plan may still exceed it. */
  memoryLimit: number;
  /** Bytes. A factor past this is only measured roughly. */
  hopeless: number;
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
  method: Method;
  schedule: Schedule;
  arena: Arena;
  threads: number;
  /** Whether it is too quick to be worth sending to a thread. */
  small: boolean;
  /** See numeric/simplicial.ts. */
  simplicial: boolean;
  /** Doubles of `arena.work`, with room for batches of right-hand sides that stays untouched until they come. */
  workSize: number;
  peakBytes: number;
  /** A large plan's are recorded by its first factor, once that is known to fit. */
  graphs: Graphs | undefined;
}

/** In flops: about a millisecond, against which waking threads no longer pays. */
const SMALL_COST = 3e7;
/** In flops: handing a run to one more thread. The best count is the square root of the work over this. */
const WAKE_COST = 3e6;
/** Up to this many cubes of the tile size, recording the graph takes little longer than counting what it needs. */
const MODEST_TILES = 5000;
/** A task with its arguments, edges and counters. */
const TASK_BYTES = 96;
/** For each thread past the first, slack of this share of the widest update, and no fewer slots than that. */
const SLACK_SHARE = 1 / 8;
const LEAST_SLACK = 8;

function slackPerThread({ supernodes, firstTile }: Fronts): number {
  let widest = 0;
  for (let s = 0; s < supernodes; s++) widest = Math.max(widest, firstTile[s + 1] - firstTile[s]);
  return Math.max(LEAST_SLACK, Math.ceil(SLACK_SHARE * widest));
}

/** The tree, the fronts' arrays, and the copy of A's pattern; with pivoting, A's values before scaling. */
function bytesOutsideArena(fronts: Fronts, { entries, method }: PlanRequest): number {
  const { n, supernodes, rows, form } = fronts;
  const scaling = method === 'pivoted' ? 8 * (entries + n) : 0;
  return 4 * (2 * n + entries + 4 * supernodes) + rows.byteLength + form.buffer.byteLength + scaling;
}

export function recordGraphs(plan: Pick<Plan, 'fronts' | 'solve' | 'schedule'>): Graphs {
  const { solve, schedule } = plan;
  const fronts = inFixedShape(plan.fronts);
  const { graph, tileAt, pieces, slots } = recordFactorization(fronts, schedule);
  return { factorization: graph, places: { tileAt, pieces }, slots, solve: recordSolve(fronts, solve) };
}

export function makePlan(tree: Tree, request: PlanRequest): Plan {
  const { method, entries, deterministic, barriers, memoryLimit } = request;
  const fronts = layOutFronts(withCollectors(tree), request);
  const solve = planSolve(fronts);
  const factorSize = fronts.factorAt[fronts.supernodes];
  const quick = fronts.totalCost < SMALL_COST;
  // Other thread counts would round differently, and a block size asks for tiles.
  const plain = method === 'cholesky' && !deterministic && request.blockSize === undefined;
  const slotSize = fronts.blockSize ** 2;
  const attempt = (threads: number, slack: number): Plan => {
    const arena = layOutArena({ fronts, solve, method, entries, workers: threads });
    const schedule = { slack, deterministic, barriers };
    const modest = fronts.totalCost < MODEST_TILES * fronts.blockSize ** 3;
    const graphs = modest ? recordGraphs({ fronts, solve, schedule }) : undefined;
    let { slots, tasks } = { slots: graphs?.slots ?? 0, tasks: graphs?.factorization.tasks ?? 0 };
    if (!modest && 8 * factorSize <= request.hopeless) ({ slots, tasks } = countResources(fronts, slack));
    const workSize = Math.max(slots * slotSize, solve.height);
    const small = quick && threads === 1;
    const simplicial = small && plain && isSimplicial(fronts);
    const beside = bytesOutsideArena(fronts, request) + (simplicial ? simplicialBytes(fronts) : 0);
    const peakBytes = 8 * (arena.work + workSize) + TASK_BYTES * tasks + beside;
    return { fronts, solve, method, schedule, arena, threads, small, simplicial, workSize, peakBytes, graphs };
  };

  const worthwhile = quick ? 1 : Math.round(Math.sqrt(fronts.totalCost / WAKE_COST));
  const threads = request.flexible ? Math.min(worthwhile, request.threads) : request.threads;
  let plan = attempt(threads, (threads - 1) * slackPerThread(fronts));
  if (plan.peakBytes > memoryLimit && threads > 1) {
    // What the sequential peak leaves goes first to the workers' scratch, and then to slack.
    plan = attempt(1, 0);
    const spare = (memoryLimit - plan.peakBytes) / 8;
    const more = Math.min(threads - 1, Math.floor(spare / plan.arena.scratchSize));
    if (more > 0) plan = attempt(1 + more, Math.floor((spare - more * plan.arena.scratchSize) / slotSize));
  }

  const batch = Math.max(fronts.strip, Math.min(WIDEST_BATCH, roundUp(factorSize / 2 / solve.height, fronts.strip)));
  const room = plan.workSize + Math.max(0, Math.floor((memoryLimit - plan.peakBytes) / 8));
  if (fronts.n > 0) plan.workSize = Math.max(plan.workSize, Math.min(room, batch * solve.height));
  return plan;
}
