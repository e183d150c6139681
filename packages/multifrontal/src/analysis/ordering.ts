import { sweepUp } from '@taskfront/dense';
import { type CallOptions, callOnWorker, parallelism, runGraph } from '@taskfront/runtime';
import {
  analyzePattern,
  checkOrderingOptions,
  type OrderingOptions,
  type Pattern,
  type PendingAnalysis,
  type SymbolicFactor,
  sharedPattern,
} from '@taskfront/sparse';
import { planDissection } from './dissection-tasks';

export type { OrderingOptions };

export const symbolicSync = analyzePattern;

export const wholeAnalysis = ({ pattern, options }: { pattern: Pattern; options: OrderingOptions }): SymbolicFactor =>
  analyzePattern(pattern, options);

/** Up to this many columns and entries, an analysis is over before a thread would have started. */
export const SMALL_PATTERN = 50_000;
/** Above this, the scratch that a dissection leaves behind is worth a collection. */
const LARGE_PATTERN = 1_000_000;

/** The result of `symbolicSync`, computed on the pool. A pattern in shared memory must not change meanwhile. */
export async function symbolicAsync(
  pattern: Pattern,
  options: OrderingOptions & { threads: number; runtime?: object; signal?: AbortSignal },
): Promise<SymbolicFactor> {
  const { threads, runtime, signal } = options;
  signal?.throwIfAborted();
  const size = pattern.cols + pattern.colPtr[pattern.cols];
  if (size <= SMALL_PATTERN) return symbolicSync(pattern, options);

  const pool = { module: 'codelets', runtime, signal };
  const request = { options: checkOrderingOptions(pattern.cols, options), pattern: sharedPattern(pattern) };
  // Without shared memory the worker does it all, so that the page stays free.
  if (!parallelism().available) return await callOnWorker({ ...pool, name: 'wholeAnalysis', argument: request });
  const { symbolic, dissected } = await analyzeOnPool(request, pool, threads);
  if (dissected && size > LARGE_PATTERN) {
    // Calls made together go to different threads. This one holds the shared scratch too.
    const sweeps = Array.from({ length: threads }, () => callOnWorker({ ...pool, name: 'sweepUp', argument: null }));
    sweepUp();
    await Promise.all(sweeps);
  }
  return symbolic;
}

async function analyzeOnPool(
  request: object,
  pool: Pick<CallOptions, 'module' | 'runtime' | 'signal'>,
  threads: number,
): Promise<{ symbolic: SymbolicFactor; dissected: boolean }> {
  const begun = await callOnWorker<SymbolicFactor | PendingAnalysis>({
    ...pool,
    name: 'beginAnalysis',
    argument: request,
  });
  if (!('dissection' in begun)) return { symbolic: begun, dissected: false };
  const { graph, context } = planDissection(begun.dissection, threads);
  await runGraph(graph, { ...pool, program: 'dissectionProgram', context, threads });
  return { symbolic: await callOnWorker({ ...pool, name: 'endAnalysis', argument: begun }), dissected: true };
}
