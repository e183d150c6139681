import { SLICE_MILLISECONDS } from '@taskfront/errors';
import type { Program } from '../graph/program.js';
import { type Observation, observed, type RunStats } from '../graph/run-stats.js';
import { runGraphSync } from '../graph/run-sync.js';
import type { TaskGraph } from '../graph/task-graph.js';
import type { ReplayJob } from '../protocol/jobs.js';
import { fingerprint } from '../protocol/message.js';
import { Control, Tally } from '../schedule/control.js';
import type { Policy } from '../schedule/policy.js';
import { createReplayState, Replay, replayStateLength, underPolicy } from '../schedule/replay.js';
import { RUN_STOPPED } from '../schedule/spin-lock.js';
import { timelineOf, traceOf } from './graph-trace.js';
import type { Key } from './key.js';
import { expectWork } from './placement.js';
import { checkThreads, type Pool, poolOf } from './pool.js';
import { checkSignal, Run } from './run.js';
import { type StandIn, standIn, standsIn } from './stand-in.js';
import { perform, type Steps, yieldToEventLoop } from './steps.js';

export interface ReplayOptions extends Observation {
  signal?: AbortSignal;
  /** Called now and then with the share of the graph's cost that is done, and with 1 at the end. */
  onProgress?: (fraction: number) => void;
}

export interface RunOptions<Context = unknown, Own = never> extends ReplayOptions {
  program: Key<Program<Context, Own>>;
  /** Each worker gets it as it is now; shared memory goes by reference. */
  context: Context;
  /** The most workers to use. A runtime's pool may have fewer. */
  threads: number;
  /** A runtime from createRuntime, whose pool then serves in place of the default one. */
  runtime?: object;
  policy?: Policy;
  /** With this, the run waits for no thread to start. The program must be in the threads' library. */
  standIn?: StandIn;
}

/** For a graph of a user's codelets. */
interface UserRun {
  /** All the module's, as the threads number them. */
  codelets: string[];
  sendViews(threads: number): void;
}

const PROGRESS_INTERVAL_MS = 50;
/** Shared buffers are collected late, so a graph keeps a few run states for its next runs. */
const SPARE_STATES = 3;
const spareStates = new WeakMap<TaskGraph, Int32Array[]>();

/** Runs a graph on a pool. The promise settles only when no worker touches the context any more. */
export async function runGraph<Context>(graph: TaskGraph, options: RunOptions<Context>): Promise<RunStats> {
  const threads = checkThreads(options.threads);
  const pool = poolOf(options.runtime, threads);
  const program = { module: options.program.module, name: options.program.name, context: options.context };
  return await pool.makeWay(replay(pool, graph, Math.min(threads, pool.size), options, program));
}

export async function replay(
  pool: Pool,
  graph: TaskGraph,
  workers: number,
  options: ReplayOptions & Pick<RunOptions, 'policy' | 'standIn'> & Partial<UserRun>,
  program?: ReplayJob['program'],
): Promise<RunStats> {
  const { signal, onProgress, standIn: local } = options;
  checkSignal(signal);
  const threads = pool.choose(workers);
  signal?.throwIfAborted();
  // No more workers can ever be busy than there are tasks.
  const wanted = Math.min(workers, graph.tasks);
  if (local) pool.expect(local.milliseconds, threads.slice(0, wanted));
  const timeline = options.trace || options.profile ? timelineOf(graph, options.codelets !== undefined) : undefined;
  const run = runOf(pool, graph, threads, options.policy, { timeline, program });
  const job = run.job as ReplayJob;
  const abort = (): void => run.fail(signal?.reason);
  signal?.addEventListener('abort', abort);
  const timer = onProgress && setInterval(() => reportProgress(run, graph, onProgress), PROGRESS_INTERVAL_MS);
  const isHere = local !== undefined && standsIn(pool, run, local);
  function join(count: number): void {
    options.sendViews?.(count);
    for (let worker = isHere ? 1 : 0; worker < count; worker++) {
      if (run.joined.has(worker)) continue;
      if (!local || worker === 0 || pool.isReady(threads[worker])) run.join(worker);
      else run.joinWhenReady(worker);
    }
  }
  run.beginRound(() => join(workers));
  try {
    new Replay(job.graph, job.state).open(run.control);
    join(wanted);
    if (isHere) await standIn(pool, run, local);
  } catch (error) {
    if (error !== RUN_STOPPED) run.fail(error);
  }
  try {
    await run.watch(() => run.control.isAtTarget);
  } finally {
    clearInterval(timer);
    signal?.removeEventListener('abort', abort);
  }
  const stats = run.endRound();
  onProgress?.(1);
  return { ...stats, ...(timeline && observed(traceOf(graph, timeline, options.codelets), options)) };
}

/** The idle run that has all this already, or a new one. */
function runOf(
  pool: Pool,
  recorded: TaskGraph,
  threads: number[],
  policy: Policy | undefined,
  rest: Pick<ReplayJob, 'timeline' | 'program'>,
): Run {
  const key = [recorded, ...threads, ...fingerprint([policy, rest])];
  for (const run of pool.idleRuns) {
    if (!(run instanceof Run)) continue;
    if (run.key.length === key.length && key.every((item, k) => item === run.key[k]) && run.isIdle) return run;
  }
  const graph = underPolicy(recorded, policy);
  const spare = spareStates.get(recorded) ?? [];
  spareStates.set(recorded, spare);
  const fitting = spare.findIndex((state) => state.length === replayStateLength(graph, threads.length));
  const state = fitting < 0 ? createReplayState(graph, threads.length) : spare.splice(fitting, 1)[0];
  const control = new Control(new Replay(graph, state).controlWords, pool.parking);
  const job = { kind: 'replay', worker: 0, graph, state, locality: policy?.locality !== false, ...rest } as const;
  const run = new Run(pool, control, threads, job, key);
  run.onVacated = () => spare.push(state) > SPARE_STATES && spare.shift();
  return run;
}

/**
 * Runs a graph as a step: on the calling thread if the call is sync or the graph `stays`, or if it fits in a slice and
 * would have no thread to share it with. Otherwise it runs with the pool. On the calling thread, the program gets `own`.
 */
export function* graphSteps<Context, Own>(
  graph: TaskGraph,
  options: RunOptions<Context, Own>,
  { own, stays, milliseconds, longestTask }: Omit<StandIn, 'kernels'> & { own?: Own; stays: boolean },
): Steps<RunStats> {
  const { program, context, signal, threads, runtime } = options;
  signal?.throwIfAborted();
  const local: StandIn = { kernels: () => program.code(context, 0, own), milliseconds, longestTask };
  const here = (): RunStats => runGraphSync(graph, local.kernels, undefined, options);
  if (stays) return here();
  const isAlone = milliseconds <= SLICE_MILLISECONDS && (threads === 1 || !poolOf(runtime, 0).isAnyReady);
  if (isAlone) yield* expectWork(milliseconds, threads, runtime);
  // A brief graph may end without a turn, and threads that are starting need turns to get ready.
  yield* yieldToEventLoop(signal);
  if (isAlone) return here();
  const shares = { graph, threads, profile: () => runGraphSync(graph, local.kernels, undefined, { profile: true }) };
  const stats = yield* perform({ here, elsewhere: () => runGraph(graph, { ...options, standIn: local }), shares });
  // The workers may have been quicker than the abort.
  signal?.throwIfAborted();
  return stats;
}

function reportProgress(run: Run, graph: TaskGraph, onProgress: (fraction: number) => void): void {
  let cost = 0;
  for (let worker = 0; worker < run.control.workers; worker++) cost += run.control.tally(worker, Tally.Cost);
  try {
    if (cost < graph.totalCost) onProgress(cost / graph.totalCost);
  } catch (error) {
    run.fail(error);
  }
}
