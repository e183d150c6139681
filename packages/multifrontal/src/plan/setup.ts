// Turns the caller's options into what the planner and the pool are told.
import { ASK_THE_DOCTOR, type Backend, chooseBackend, WASM_CAPACITY } from '@taskfront/dense';
import { warn } from '@taskfront/errors';
import {
  defaultThreads,
  keepThreads,
  LONGEST_ARRAY,
  type Policy,
  parallelism,
  physicalMemory,
  type Runtime,
  type Steps,
  THREAD_BYTES,
} from '@taskfront/runtime';
import { HAS_DISK } from '#disk';
import type { AnalyzeOptions, OutOfCore } from '../analysis/options';
import type { Tree } from '../analysis/tree';
import type { PlanRequest } from './plan';
import type { Entries } from './sizes';

export interface Setup {
  backend: Backend;
  request: Omit<PlanRequest, 'shape' | 'workspace' | keyof Entries>;
  maxMemory: number;
  /** The threads before any gave way to memory. The ordering suits these, so that a limit does not change the factor's size. */
  threadsWanted: number;
  /** Whether one factorization is expected. */
  once: boolean;
  /** See PlanRequest. The first plan settles it, so that threads that start meanwhile do not call for a second. */
  unprepared?: boolean;
  runtime?: Runtime;
  policy?: Policy;
  /** Set if the panels go to a file. */
  outOfCore?: OutOfCore;
  /** Whether the caller could ask for that, and has said neither yes nor no. */
  offersOutOfCore: boolean;
}

/** In doubles. A factor is one array, in which a little more than the plan counts must find room. */
export const LONGEST_HEAP: number = LONGEST_ARRAY - 2 ** 24;

function threadsFor({ threads, runtime }: AnalyzeOptions): number {
  if (!parallelism().available) return 1;
  return runtime ? Math.min(threads ?? runtime.threads, runtime.threads) : (threads ?? defaultThreads());
}

export function setUp(options: AnalyzeOptions, sync: boolean): Setup {
  const { blockSize, runtime, experiment, outOfCore, maxMemory = Number.POSITIVE_INFINITY } = options;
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
    isPaged: Boolean(outOfCore),
  };
  return {
    backend,
    request,
    maxMemory,
    threadsWanted: request.threads,
    once: options.expectedFactorizations === 1,
    runtime,
    policy: experiment?.policy,
    offersOutOfCore: HAS_DISK && outOfCore === undefined,
    outOfCore: outOfCore ? { directory: (outOfCore as OutOfCore).directory } : undefined,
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
