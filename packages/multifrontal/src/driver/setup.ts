// Turns the caller's options into what the planner and the pool are told.
import { type Backend, chooseBackend, physicalMemory, WASM_CAPACITY } from '@taskfront/dense';
import { formatBytes, TaskfrontError } from '@taskfront/errors';
import { callOnWorker, defaultThreads, type Policy, parallelism, type Runtime } from '@taskfront/runtime';
import type { AnalyzeOptions } from '../options';
import { makePlan, type Plan, type PlanRequest } from '../plan/plan';
import type { Tree } from '../plan/tree';
import { perform, type Steps } from './steps';

export interface Setup {
  backend: Backend;
  request: PlanRequest;
  maxMemory: number;
  runtime?: Runtime;
  policy?: Policy;
}

export function threadsFor({ threads, runtime }: AnalyzeOptions): number {
  if (!parallelism().available) return 1;
  return runtime ? Math.min(threads ?? runtime.threads, runtime.threads) : (threads ?? defaultThreads());
}

export function setUp(options: AnalyzeOptions, entries: number, sync: boolean): Setup {
  const { kind, signs, blockSize, runtime, experiment, maxMemory = Number.POSITIVE_INFINITY } = options;
  const backend = chooseBackend(options.backend);
  const capacity = Math.min(physicalMemory(), backend.name === 'wasm' ? 8 * WASM_CAPACITY : Number.POSITIVE_INFINITY);
  const request: PlanRequest = {
    method: kind !== 'ldl' ? 'cholesky' : signs ? 'signed' : 'pivoted',
    strip: backend.strip,
    blockSize,
    subtreeCost: experiment?.subtreeCost,
    entries,
    threads: sync ? 1 : threadsFor(options),
    flexible: options.threads === undefined,
    deterministic: options.deterministic ?? false,
    barriers: experiment?.barriers ?? false,
    memoryLimit: Math.min(maxMemory, capacity),
    hopeless: capacity,
  };
  return { backend, request, maxMemory, runtime, policy: experiment?.policy };
}

/** Up to these sizes, planning takes a few milliseconds. */
const QUICK_SUPERNODES = 20_000;
const QUICK_FLOPS = 1e11;

export function planOnWorker({ tree, request }: { tree: Tree; request: PlanRequest }): Plan {
  return makePlan(tree, request);
}

export function* planFor(tree: Tree, { request, runtime }: Setup): Steps<Plan> {
  const large = tree.supernodes > QUICK_SUPERNODES || tree.flops > QUICK_FLOPS;
  return yield* perform({
    here: () => makePlan(tree, request),
    elsewhere:
      large &&
      (() => callOnWorker<Plan>({ module: 'codelets', name: 'planOnWorker', argument: { tree, request }, runtime })),
  });
}

/** A kernel's table must lie in the first 8 GiB of its heap, which this leaves room for. */
const MOST_TABLE_DOUBLES = 2 ** 30 - 2 ** 23;

export function checkFits({ peakBytes: bytes, fronts, arena }: Plan, { backend, maxMemory, request }: Setup): void {
  if (bytes <= request.memoryLimit && arena.values <= MOST_TABLE_DOUBLES) return;
  const needs = `This factorization needs ${formatBytes(bytes)} (${bytes} bytes; L has ${fronts.nnzL} entries)`;
  const reorder = ['natural', 'given', 'rcm'].includes(fronts.ordering) ? " ordering: 'auto' may need far less." : '';
  let cause = `and this host has ${formatBytes(physicalMemory())}.`;
  if (backend.name === 'wasm' && bytes > 8 * WASM_CAPACITY) {
    cause =
      "and WebAssembly can address only 4 GiB. Use backend: 'native', under Node.js with a C compiler at install.";
  } else if (bytes > maxMemory) cause = `even on one thread, and maxMemory is ${maxMemory}. Raise maxMemory.`;
  else if (bytes <= request.memoryLimit) cause = 'and its index tables pass the limit of 8 GiB.';
  throw new TaskfrontError('TOO_LARGE', `${needs}, ${cause}${reorder}`, { bytes });
}
