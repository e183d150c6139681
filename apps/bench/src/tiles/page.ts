// Runs in Chromium: a refactorization by the browser build as users get it, in turn with the tile GEMM.
import { type Backend, chooseBackend } from '@taskfront/dense';
import type * as Taskfront from '../../../../entries/index';
import { gigaflops, timeKernel } from './tile-rates';

export interface PageRequest {
  threads: number;
  deterministic: boolean;
  repeats: number;
  /** Milliseconds for each timing of the GEMM. */
  window: number;
}

/** In GFLOP/s, of the refactorization and of one core's GEMM. */
export interface PageResult {
  set: Backend['instructionSet'];
  rate: number;
  tile: number;
  error: number;
}

export async function measure({ threads, deterministic, repeats, window }: PageRequest): Promise<PageResult> {
  const library = '/browser/index.js';
  const { backwardError, factorize, readMatrix }: typeof Taskfront = await import(library);
  const A = await readMatrix(await fetch('/A.mtx'));
  const factor = await factorize(A, { threads, deterministic });
  const backend = chooseBackend('wasm', deterministic);
  let [best, tile] = [Number.POSITIVE_INFINITY, 0];
  for (let repeat = 0; repeat < repeats; repeat++) {
    tile = Math.max(tile, gigaflops('GEMM', timeKernel(backend, 'GEMM', window)));
    const start = performance.now();
    await factor.refactorize(A);
    best = Math.min(best, performance.now() - start);
  }
  const b = new Float64Array(A.rows).fill(1);
  const error = backwardError(A, await factor.solve(b, { refine: false }), b);
  return { set: backend.instructionSet, rate: factor.stats.flops / best / 1e6, tile, error };
}
