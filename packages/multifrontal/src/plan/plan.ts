// Decides how a tree is factorized: tile size, threads and memory. It is cheap, and allocates nothing large.
import { roundUp } from '@taskfront/dense';
import { type Arena, layOutArena, type Method, WIDEST_BATCH } from './arena';
import { withCollectors } from './collectors';
import { countResources, type Schedule } from './factor-graph';
import { type Fronts, type Granularity, layOutFronts } from './fronts';
import { planSolve, type SolveRanges } from './solve-graph';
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

export interface Plan {
  fronts: Fronts;
  solve: SolveRanges;
  method: Method;
  schedule: Schedule;
  arena: Arena;
  threads: number;
  /** Whether it is too quick to be worth sending to a thread. */
  small: boolean;
  /** Doubles of `arena.work`, with room for batches of right-hand sides that stays untouched until they come. */
  workSize: number;
  peakBytes: number;
}

/** In flops: about a millisecond, against which waking threads no longer pays. */
const SMALL_COST = 3e7;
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

export function makePlan(tree: Tree, request: PlanRequest): Plan {
  const { method, entries, deterministic, barriers, memoryLimit } = request;
  const fronts = layOutFronts(withCollectors(tree), request);
  const solve = planSolve(fronts);
  const factorSize = fronts.factorAt[fronts.supernodes];
  const quick = fronts.totalCost < SMALL_COST;
  const slotSize = fronts.blockSize ** 2;
  const attempt = (threads: number, slack: number): Plan => {
    const arena = layOutArena({ fronts, solve, method, entries, workers: threads });
    const { slots, tasks } = 8 * factorSize > request.hopeless ? { slots: 0, tasks: 0 } : countResources(fronts, slack);
    const workSize = Math.max(slots * slotSize, solve.height);
    const peakBytes = 8 * (arena.work + workSize) + TASK_BYTES * tasks + bytesOutsideArena(fronts, request);
    const schedule = { slack, deterministic, barriers };
    return { fronts, solve, method, schedule, arena, threads, small: quick && threads === 1, workSize, peakBytes };
  };

  const threads = quick && request.flexible ? 1 : request.threads;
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
