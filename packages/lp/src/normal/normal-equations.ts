// biome-ignore-all lint/complexity/noArguments: a parameter for the arguments that are not taken would be public
import { BOOLEAN, checkFields, invalid, OBJECT, SIGNAL, TaskfrontError, warnOfExtraArguments } from '@taskfront/errors';
import { type AnalysisStats, Turns } from '@taskfront/multifrontal';
import { beginCall } from '@taskfront/runtime';
import type { SparseMatrix } from '@taskfront/sparse';
import { checkedColumns } from '../columns';
import { CheckedSolve } from './checked-solve';
import { type DenseMethod, type NormalOptions, SETTING_RULES } from './options';
import { NormalSystem, splitFor } from './system';

/** No lift, and a threshold above round-off, so that a singular system shows as one. */
const GUARDS = { lift: 0, dependent: 1e-14 };

export interface NormalStats extends Pick<AnalysisStats, 'nnzL' | 'flops' | 'peakBytes' | 'ordering'> {
  /** Ascending. */
  denseColumns: Int32Array<ArrayBuffer>;
  /** 'none' when no column is dense. */
  denseMethod: DenseMethod;
  /** The pivots that the last factorization replaced: dependent rows of the sparse part. */
  regularized: number;
  /** Of the last solve, if it was refined. */
  backwardError?: number;
  refinementSteps?: number;
}

/** A Θ Aᵀ y = b for one A and any diagonal Θ. Calls take turns, in the order in which they were made. */
export class NormalEquations {
  readonly stats: NormalStats;
  #system: NormalSystem | undefined;
  #checked: CheckedSolve | undefined;
  readonly #turns: Turns;

  /** @internal */
  constructor(system: NormalSystem, runtime: object | undefined) {
    const { nnzL, flops, peakBytes } = system.guarded.analysis.stats;
    const { ordering, method: denseMethod, split } = system;
    this.stats = { nnzL, flops, peakBytes, ordering, denseColumns: split.dense.slice(), denseMethod, regularized: 0 };
    this.#system = system;
    const release = (): void => {
      system.dispose();
      this.#system = this.#checked = undefined;
    };
    this.#turns = new Turns(release, 'These normal equations were disposed of. Call normalEquations again.', runtime);
  }

  /** Factorizes for these weights, one for each column of A. */
  async factorize(theta: ArrayLike<number>, options: { signal?: AbortSignal } = {}): Promise<void> {
    warnOfExtraArguments('NormalEquations.factorize', arguments, 2);
    checkFields('The options of factorize', options, { signal: SIGNAL });
    const weights = copyVector(theta, 'theta', this.#open().split.A.cols, 'column');
    const index = weights.findIndex((weight) => weight < 0);
    if (index >= 0) throw invalid(`theta[${index}] is ${weights[index]}, but a weight may not be negative.`, index);
    const { signal } = options;
    await this.#inTurn(signal, async (system) => {
      this.#checked = undefined;
      system.theta.set(weights);
      await system.factorize(signal);
      this.stats.regularized = system.guarded.factor.stats.regularized;
      this.#checked = new CheckedSolve(system);
    });
  }

  /** Solves, refines against the true system and checks the result, unless `refine` is false. */
  async solve(
    b: ArrayLike<number>,
    options: { refine?: boolean; signal?: AbortSignal } = {},
  ): Promise<Float64Array<ArrayBuffer>> {
    warnOfExtraArguments('NormalEquations.solve', arguments, 2);
    checkFields('The options of solve', options, { refine: BOOLEAN, signal: SIGNAL });
    const rhs = copyVector(b, 'b', this.#open().split.A.rows, 'row');
    const { refine = true, signal } = options;
    return await this.#inTurn(signal, async (system) => {
      if (!this.#checked)
        throw new TaskfrontError('NOT_FACTORIZED', 'There is no factor. Call factorize(theta) first.');
      const y = new Float64Array(rhs.length);
      await system.solve(rhs, y);
      const refined = refine ? await this.#checked.refine(rhs, y, signal) : undefined;
      this.stats.backwardError = refined?.backwardError;
      this.stats.refinementSteps = refined?.steps;
      return y;
    });
  }

  /** Frees the memory. A call in flight finishes first; those that wait behind it are refused. */
  dispose(): void {
    this.#turns.close();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #open(): NormalSystem {
    this.#turns.checkOpen();
    return this.#system as NormalSystem;
  }

  #inTurn<Result>(signal: AbortSignal | undefined, work: (system: NormalSystem) => Promise<Result>): Promise<Result> {
    signal?.throwIfAborted();
    return this.#turns.inTurn(() => work(this.#open()), { signal });
  }
}

/** Analyzes A Θ Aᵀ once, for any number of factorizations. A is copied. */
export async function normalEquations(A: SparseMatrix, options: NormalOptions = {}): Promise<NormalEquations> {
  warnOfExtraArguments('normalEquations', arguments, 2);
  checkFields('The options of normalEquations', options, { ...SETTING_RULES, denseColumns: OBJECT, signal: SIGNAL });
  const columns = checkedColumns(A);
  if (options.denseColumns) checkDenseColumns(options.denseColumns, columns.cols, options.denseMethod);
  const { denseColumns, ...settings } = options;
  const { runtime } = settings;
  const system = await beginCall(runtime, () => NormalSystem.analyze(splitFor(options, columns), settings, GUARDS));
  return new NormalEquations(system, runtime);
}

function checkDenseColumns(named: ArrayLike<number>, cols: number, method: DenseMethod | undefined): void {
  if (!Number.isInteger(named.length)) throw invalid('denseColumns must be an array of column indices.');
  if (named.length > 0 && method === 'none') throw invalid("denseColumns cannot go with denseMethod: 'none'.");
  const seen = new Set<number>();
  for (let k = 0; k < named.length; k++) {
    const j = named[k];
    if (!Number.isInteger(j) || j < 0 || j >= cols || seen.has(j)) {
      const rule = `each must be a different whole number from 0 to ${cols - 1}`;
      throw invalid(`denseColumns[${k}] is ${String(j)}, but ${rule}.`, k);
    }
    seen.add(j);
  }
}

function copyVector(vector: ArrayLike<number>, name: string, length: number, line: string): Float64Array<ArrayBuffer> {
  if (typeof vector !== 'object' || vector?.length !== length) {
    const found = typeof vector === 'object' && vector?.length !== undefined ? ` It has ${vector.length}.` : '';
    throw invalid(`${name} must be an array of ${length} numbers, one for each ${line} of A.${found}`);
  }
  for (let k = 0; k < length; k++) {
    if (Number.isFinite(vector[k])) continue;
    const found = typeof vector[k] === 'number' ? vector[k] : `of type ${typeof vector[k]}`;
    throw invalid(`${name}[${k}] is ${found}, but must be a finite number.`, k);
  }
  return new Float64Array(vector);
}
