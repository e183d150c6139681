// Turns the caller's options into what the planner and the pool are told.
import { ASK_THE_DOCTOR, type Backend, chooseBackend, WASM_CAPACITY } from '@taskfront/dense';
import { formatBytes, TaskfrontError, warn } from '@taskfront/errors';
import {
  callOnWorker,
  defaultThreads,
  hasStarted,
  isWorthSending,
  keepThreads,
  LONGER_ARRAYS,
  LONGEST_ARRAY,
  type Policy,
  parallelism,
  perform,
  physicalMemory,
  type Runtime,
  type Steps,
  THREAD_BYTES,
} from '@taskfront/runtime';
import type { AnalyzeOptions } from '../analysis/options';
import type { Symbolic } from '../analysis/symbolic';
import type { Tree } from '../analysis/tree';
import { MOST_ROOM } from './allocator';
import { couplingSize } from './coupling';
import { makePlan, type Plan, type PlanRequest } from './plan';
import { plannedLabels } from './records';
import type { Scheme } from './scheme';

export interface Setup {
  backend: Backend;
  request: Omit<PlanRequest, 'shape' | 'values' | 'entries' | 'coupling' | 'workspace'>;
  maxMemory: number;
  /** The threads before any gave way to memory. The ordering suits these, so that a limit does not change the factor's size. */
  threadsWanted: number;
  /** Whether one factorization is expected. */
  once: boolean;
  runtime?: Runtime;
  policy?: Policy;
}

/** In doubles. A factor is one array, in which a little more than the plan counts must find room. */
export const LONGEST_HEAP: number = LONGEST_ARRAY - 2 ** 24;

function threadsFor({ threads, runtime }: AnalyzeOptions): number {
  if (!parallelism().available) return 1;
  return runtime ? Math.min(threads ?? runtime.threads, runtime.threads) : (threads ?? defaultThreads());
}

export function setUp(options: AnalyzeOptions, sync: boolean): Setup {
  const { blockSize, runtime, experiment, maxMemory = Number.POSITIVE_INFINITY } = options;
  const backend = chooseBackend(options.backend, options.deterministic);
  const capacity = Math.min(physicalMemory(), 8 * (backend.name === 'wasm' ? WASM_CAPACITY : LONGEST_HEAP));
  const request = {
    strip: backend.strip,
    blockSize,
    subtreeCost: experiment?.subtreeCost,
    threads: sync ? 1 : threadsFor(options),
    flexible: options.threads === undefined,
    deterministic: options.deterministic ?? false,
    barriers: experiment?.barriers ?? false,
    memoryLimit: Math.min(maxMemory, capacity),
    capacity,
    // A runtime's threads are there already.
    threadBytes: runtime ? 0 : THREAD_BYTES,
  };
  return {
    backend,
    request,
    maxMemory,
    threadsWanted: request.threads,
    once: options.expectedFactorizations === 1,
    runtime,
    policy: experiment?.policy,
  };
}

/** Leaves the setup as many threads as fit beside an analysis with this workspace. Returns whether that fits at all. */
export function fitAnalysis({ request, maxMemory }: Setup, bytes: number): boolean {
  const left = Math.min(maxMemory, physicalMemory()) - bytes;
  if (request.threadBytes > 0)
    request.threads = Math.max(1, Math.min(request.threads, Math.floor(left / request.threadBytes)));
  return left >= 0;
}

/** From here on the factor is planned for one thread, and the default pool's other threads give their memory back. */
export function* giveUpThreads({ request, runtime }: Setup): Steps<void> {
  request.threads = 1;
  yield { here: () => {}, elsewhere: !runtime && (() => keepThreads(1)) };
}

export function analysisTooLarge(bytes: number, { maxMemory }: Setup): TaskfrontError {
  const cause =
    bytes > maxMemory ? `maxMemory is ${maxMemory}. Raise maxMemory` : `this host has ${formatBytes(physicalMemory())}`;
  const message = `Ordering this matrix needs ${formatBytes(bytes)} (${bytes} bytes), and ${cause}. Its factor may need more.`;
  return new TaskfrontError('TOO_LARGE', message, { bytes });
}

/** For a result that is copied out of a factor, and that the caller has asked for by name. */
export function warnIfPastLimit(result: string, bytes: number, { maxMemory }: Pick<Setup, 'maxMemory'>): void {
  if (bytes <= maxMemory) return;
  warn(`${result} and its factor take about ${formatBytes(bytes)}, which is more than maxMemory (${maxMemory} bytes).`);
}

/** About the time of a plan: for each front, and for the tasks of a modest graph. */
const planMilliseconds = ({ supernodes, flops }: Tree): number => 2e-4 * supernodes + Math.sqrt(flops) / 1e4;

/** A user seldom alternates between more sets of options than this. */
const PLANS_KEPT = 4;
/** Factors that share an analysis share its plans, by their requests. */
const plans = new WeakMap<Tree, Map<string, Plan>>();

function requestFor({ pattern, matched, workspace }: Symbolic, { shape }: Scheme, setup: Setup): PlanRequest {
  const [values, entries] = [pattern.rowIdx.length, (matched?.lower ?? pattern).rowIdx.length];
  const unprepared = setup.once && !hasStarted(setup.runtime);
  return {
    ...setup.request,
    shape,
    values,
    entries,
    coupling: matched ? couplingSize(matched) : 0,
    unprepared,
    workspace,
  };
}

export function isPlanned(analysis: Symbolic, scheme: Scheme, setup: Setup): boolean {
  return plans.get(analysis.tree)?.has(JSON.stringify(requestFor(analysis, scheme, setup))) ?? false;
}

export function* planFor(analysis: Symbolic, scheme: Scheme, setup: Setup): Steps<Plan> {
  const { tree } = analysis;
  const request = requestFor(analysis, scheme, setup);
  const known = plans.get(tree) ?? new Map<string, Plan>();
  plans.set(tree, known);
  const call = { name: 'planOnWorker', argument: { tree, request }, runtime: setup.runtime };
  const plan =
    known.get(JSON.stringify(request)) ??
    (yield* perform({
      here: () => makePlan(tree, request, scheme),
      elsewhere: isWorthSending(planMilliseconds(tree), setup.runtime) && (() => callOnWorker<Plan>(call)),
    }));
  known.set(JSON.stringify(request), plan);
  for (const key of [...known.keys()].slice(0, -PLANS_KEPT)) known.delete(key);
  return plan;
}

/** From about here on, WebAssembly costs the user a wait that can be felt. */
const LARGE_FLOPS = 1e9;
let hasWarned = false;

export function warnOfFallback({ flops }: Tree, { backend }: Setup): void {
  if (hasWarned || !backend.isFallback || flops < LARGE_FLOPS) return;
  hasWarned = true;
  warn(
    `Taskfront runs on ${backend.note}. The native kernels are about twice as fast, or more. ${ASK_THE_DOCTOR}, or pass backend: 'wasm' to do without them.`,
  );
}

/** A kernel's table must lie in the first 8 GiB of its heap, which this leaves room for. */
const MOST_TABLE_DOUBLES = 2 ** 30 - 2 ** 23;

export function checkFits({ peakBytes, fronts, arena, room }: Plan, setup: Setup): void {
  if (
    peakBytes > setup.request.memoryLimit ||
    arena.values + plannedLabels(fronts) > MOST_TABLE_DOUBLES ||
    room > MOST_ROOM
  )
    throw tooLarge(peakBytes, fronts, setup);
}

/** With delayed pivots, `bytes` is only the least that it needs, and `likely` is a limit that is worth trying. */
export function tooLarge(bytes: number, tree: Tree, setup: Setup, likely?: number): TaskfrontError {
  const { backend, maxMemory, request } = setup;
  const needs = likely ? 'has delayed pivots, and needs at least' : 'needs';
  const size = `This factorization ${needs} ${formatBytes(bytes)} (${bytes} bytes; L has ${tree.nnzL} entries)`;
  const guess = likely ? ` It is likely to fit in ${formatBytes(likely)} (${likely} bytes).` : '';
  const reorder = ['natural', 'given', 'rcm'].includes(tree.ordering) ? " ordering: 'auto' may need far less." : '';
  let cause = `and this host has ${formatBytes(physicalMemory())}.`;
  if (backend.name === 'wasm' && bytes > 8 * WASM_CAPACITY) {
    cause = "and WebAssembly can address only 4 GiB. Use backend: 'native', under Node.js.";
  } else if (bytes > maxMemory) cause = `even on one thread, and maxMemory is ${maxMemory}. Raise maxMemory.`;
  else if (bytes > 8 * LONGEST_HEAP) cause = `and a factor is one array, of at most 32 GiB here. ${LONGER_ARRAYS}`;
  else if (bytes <= request.memoryLimit)
    cause = 'and its index tables pass the limit of 8 GiB, or its pivoted fronts that of 126 GiB.';
  return new TaskfrontError('TOO_LARGE', `${size}, ${cause}${guess}${reorder}`, { bytes: likely ?? bytes });
}
