// The solvers in JavaScript, behind the interface that peers/contest.h gives those in C.
import { solve } from '@taskfront/linalg';
import {
  type Analysis,
  analyze,
  analyzeSync,
  type Factor,
  type FactorOptions,
  factorize,
  factorizeSync,
} from '@taskfront/multifrontal';
import { expandSymmetric, type SparseMatrix } from '@taskfront/sparse';
import type { Matrix } from 'mathjs';
import type { Facts } from './outcome';

export interface Solver {
  /** Left out by a solver that cannot use an analysis twice. Only its first factorization and solve are timed. */
  analyze?(): unknown;
  factorize(): unknown;
  solve(b: Float64Array[], x: Float64Array[]): unknown;
  /** Not timed, but its memory counts. */
  solveRefined?(b: Float64Array): Promise<Float64Array>;
  /** Frees the factor, so that the next factorization is a first one. */
  release?(): void;
  facts(): Facts;
}

export type Setting =
  | { solver: 'mathjs' }
  /** The one call `solve`. */
  | { solver: 'solve'; options: FactorOptions }
  | {
      solver: 'taskfront';
      options: FactorOptions;
      sync?: boolean;
      /** Takes `signs` from the diagonal. */
      signed?: boolean;
      /** Times the second and the hundredth refactorization and solve. */
      early?: boolean;
      /** Refines none of the timed solves, and one after them. Not with `sync`. */
      refinesOnce?: boolean;
    };

function taskfront(A: SparseMatrix, options: FactorOptions, sync: boolean, refinesOnce: boolean): Solver {
  let analysis: Analysis;
  let factor: Factor;
  let held = false;
  const release = (): void => {
    factor.dispose();
    held = false;
  };
  const hold = (made: Factor): void => {
    factor = made;
    held = true;
  };
  const facts = (): Facts => {
    const { nnzL, nnzU, flops, ordering, peakBytes } = factor.stats;
    if (nnzU !== undefined)
      return { nnzL: nnzL + nnzU - A.cols, flops, method: factor.stats.tasks > 0 ? 'fronts' : 'columns' };
    return { nnzL, flops, method: ordering, predictedBytes: peakBytes, negative: factor.inertia().negative };
  };
  if (sync) {
    const first = () => hold(factorizeSync(A, { ...options, analysis }));
    return {
      analyze: () => (analysis = analyzeSync(A, options)),
      factorize: () => (held ? factor.refactorizeSync(A) : first()),
      solve: (b, out) => factor.solveSync(b, { out }),
      release,
      facts,
    };
  }
  const first = async () => hold(await factorize(A, { ...options, analysis }));
  return {
    analyze: async () => (analysis = await analyze(A, options)),
    factorize: () => (held ? factor.refactorize(A) : first()),
    solve: (b, out) => factor.solve(b, refinesOnce ? { out, refine: false } : { out }),
    solveRefined: refinesOnce ? (b) => factor.solve(b, { refine: true }) : undefined,
    release,
    facts,
  };
}

function inOneCall(A: SparseMatrix, options: FactorOptions): Solver {
  const nothing = (): void => {};
  return {
    factorize: nothing,
    solve: async ([b], x) => (x[0] = await solve(A, b, options)),
    release: nothing,
    facts: () => ({}),
  };
}

/** Minimum degree on A + Aᵀ, and a threshold that keeps the pivots on the diagonal: its best for a definite matrix. */
const SLU_ORDER = 1;
const SLU_THRESHOLD = 1e-6;

async function mathjs(A: SparseMatrix): Promise<Solver> {
  const math = await import('mathjs');
  const { cols, colPtr, rowIdx, values } = expandSymmetric(A);
  const arrays = { values: [...values], index: [...rowIdx], ptr: [...colPtr] };
  // Its declarations lack the constructor that takes compressed columns.
  const { SparseMatrix: Columns } = math as unknown as { SparseMatrix: new (data: object) => Matrix };
  const matrix = new Columns({ ...arrays, size: [cols, cols], datatype: 'number' });
  let lu: ReturnType<typeof math.slu>;
  return {
    factorize: () => (lu = math.slu(matrix, SLU_ORDER, SLU_THRESHOLD)),
    solve: ([b], [x]) => x.set((math.lusolve(lu, [...b]).valueOf() as number[][]).flat()),
    facts: () => ({ method: 'slu' }),
  };
}

export async function adopt(A: SparseMatrix, setting: Setting): Promise<Solver> {
  if (setting.solver === 'mathjs') return await mathjs(A);
  if (setting.solver === 'solve') return inOneCall(A, setting.options);
  const { options, sync = false, refinesOnce = false, signed } = setting;
  const signs = signed ? Int8Array.from({ length: A.cols }, (_, i) => (A.get(i, i) > 0 ? 1 : -1)) : undefined;
  return taskfront(A, { ...options, signs }, sync, refinesOnce);
}
