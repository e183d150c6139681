import { invalid } from '@taskfront/errors';
import type { Pattern, SparseMatrix, SymbolicFactor } from '@taskfront/sparse';
import { copyPattern, lowerOf, type Matrix } from './driver/input';
import { planFor, type Setup, setUp } from './driver/setup';
import { perform, runAsync, runSync, type Steps } from './driver/steps';
import { alignPairs } from './ldl/delays';
import { pairWeakPivots } from './ldl/pairs';
import { type AnalyzeOptions, checkFactorOptions } from './options';
import { symbolicAsync, symbolicSync } from './ordering';
import type { Plan } from './plan/plan';
import { extended, type Tree } from './plan/tree';

export interface AnalysisStats {
  /** The entries of the exact factor, diagonal included, without the zeros that supernodes add. */
  nnzL: number;
  /** The sum of the exact factor's squared column counts. */
  flops: number;
  supernodes: number;
  /** The memory that a factorization with these options takes, the caller's matrix aside. */
  peakBytes: number;
  ordering: SymbolicFactor['ordering'];
}

/** A user seldom alternates between more sets of options than this. */
const PLANS_KEPT = 4;

/** The ordering and the structure of the factor. Any number of factors may share one. */
export class Analysis {
  readonly stats: AnalysisStats;
  /** @internal */
  readonly pattern: Pattern;
  /** @internal */
  readonly tree: Tree;
  /** @internal For each index, the one that it should form a 2×2 pivot with, or -1. */
  readonly mates: Int32Array | undefined;
  readonly #plans = new Map<string, Plan>();

  /** @internal */
  constructor(pattern: Pattern, tree: Tree, mates: Int32Array | undefined) {
    const { nnzL, flops, supernodes, ordering } = tree;
    this.stats = { nnzL, flops, supernodes, peakBytes: 0, ordering };
    this.pattern = pattern;
    this.tree = tree;
    this.mates = mates;
  }

  /** @internal */
  knownPlan(setup: Setup): Plan | undefined {
    return this.#plans.get(JSON.stringify(setup.request));
  }

  /** @internal */
  *plan(setup: Setup): Steps<Plan> {
    const plan = this.knownPlan(setup) ?? (yield* planFor(this.tree, setup));
    this.#plans.set(JSON.stringify(setup.request), plan);
    for (const key of [...this.#plans.keys()].slice(0, -PLANS_KEPT)) this.#plans.delete(key);
    return plan;
  }
}

function schurIndices(schur: ArrayLike<number> | undefined, n: number): Int32Array {
  const seen = new Set<number>();
  return Int32Array.from(schur ?? [], (index, k) => {
    if (!Number.isInteger(index) || index < 0 || index >= n || seen.has(index)) {
      throw invalid(
        `schur[${k}] is ${String(index)}, but each must be a different whole number from 0 to ${n - 1}.`,
        k,
      );
    }
    seen.add(index);
    return index;
  });
}

export function* analysisSteps(lower: SparseMatrix, options: AnalyzeOptions, setup: Setup): Steps<Analysis> {
  const { ordering, maxZeros, signal, onProgress } = options;
  const { runtime, request } = setup;
  const pattern = copyPattern(lower);
  const last = schurIndices(options.schur, pattern.cols);
  // Pairs would disturb an order that the caller chose.
  const free = ordering === undefined || ordering === 'auto' || ordering === 'amd' || ordering === 'nd';
  const mates = request.method === 'pivoted' && free && !lower.groups ? pairWeakPivots(lower, last) : undefined;
  const groups = lower.groups ?? mates?.map((mate, i) => (mate < 0 ? i : Math.min(mate, i)));
  const rules = { ordering, maxZeros, groups, last };
  onProgress?.({ phase: 'analyze', fraction: 0 });
  const symbolic = yield* perform({
    here: () => symbolicSync(pattern, rules),
    elsewhere: () => symbolicAsync(pattern, { ...rules, threads: request.threads, runtime, signal }),
  });
  const tree = extended(symbolic, { schur: last.length > 0 ? symbolic.supernodes - 1 : -1, tail: -1 });
  const analysis = new Analysis(pattern, mates ? alignPairs(tree, mates) : tree, mates);
  analysis.stats.peakBytes = (yield* analysis.plan(setup)).peakBytes;
  signal?.throwIfAborted();
  onProgress?.({ phase: 'analyze', fraction: 1 });
  return analysis;
}

function begin(A: Matrix, options: AnalyzeOptions, sync: boolean): Steps<Analysis> {
  checkFactorOptions(options);
  const lower = lowerOf(A);
  return analysisSteps(lower, options, setUp(options, lower.nnz, sync));
}

/** Orders a symmetric matrix and finds the structure of its factor. */
export async function analyze(A: Matrix, options: AnalyzeOptions = {}): Promise<Analysis> {
  return await runAsync(begin(A, options, false));
}

/** `analyze` on the calling thread. */
export function analyzeSync(A: Matrix, options: AnalyzeOptions = {}): Analysis {
  return runSync(begin(A, options, true));
}
