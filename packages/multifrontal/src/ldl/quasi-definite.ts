// A quasi-definite matrix has an LDLᵀ in any order, with the signs of its diagonal blocks. So nothing is interchanged,
// and a pivot that round-off has spoilt is replaced.
import { invalid } from '@taskfront/errors';
import { checkFinite } from '@taskfront/sparse';
import type { Analysis } from '../analysis';
import { explain, isFailedPivot } from '../driver/diagnosis';
import { Solver } from '../driver/solver';
import type { Steps } from '../driver/steps';
import type { Storage } from '../driver/storage';
import {
  checkOptions,
  type FactorOptions,
  REGULARIZATION_RULES,
  type RefactorizeOptions,
  type Regularization,
} from '../options';
import { checkVector } from '../solve/vectors';

/** The defaults, as shares of the diagonal entry. */
const THRESHOLD = 1e-15;
const REPLACEMENT = 1e-8;

export function copySigns(signs: ArrayLike<number>, n: number): Int8Array {
  checkVector(signs, n, 'signs');
  return Int8Array.from(signs, (sign, i) => {
    if (sign !== 1 && sign !== -1) throw invalid(`signs[${i}] is ${sign}, but must be 1 or -1.`, i);
    return sign;
  });
}

/** A checked copy. */
export function copyRegularization(given: Regularization, n: number): Regularization {
  checkOptions(given, REGULARIZATION_RULES);
  const copy = (name: 'threshold' | 'replacement', least: number): number | Float64Array | undefined => {
    const value = given[name];
    if (value === undefined) return undefined;
    if (typeof value !== 'number') checkVector(value, n, name);
    const numbers = new Float64Array(typeof value === 'number' ? [value] : value);
    for (const number of numbers) {
      if (number >= least && number <= Number.MAX_VALUE) continue;
      throw invalid(`${name} must be finite and ${least > 0 ? 'positive' : 'not negative'}, not ${number}.`);
    }
    return typeof value === 'number' ? value : numbers;
  };
  return { static: given.static, threshold: copy('threshold', 0), replacement: copy('replacement', 2 ** -1022) };
}

export class QuasiDefiniteSolver extends Solver {
  private readonly signs: ArrayLike<number>;
  private regularization: Regularization = {};

  constructor(analysis: Analysis, storage: Storage, options: FactorOptions) {
    super(analysis, storage, options);
    this.signs = options.signs as ArrayLike<number>;
  }

  *factorize(options: RefactorizeOptions): Steps<void> {
    const { storage, matrix, factorized } = this;
    const { view, arena, fronts } = storage;
    const exempt = fronts.perm.subarray(factorized);
    if (exempt.length > 0) checkFinite(matrix);
    this.regularization = options.regularization ?? this.regularization;
    this.settings.shift = this.regularization.static ?? 0;
    this.setGuards();
    try {
      this.run = yield* storage.factorize(this.settings, options);
    } catch (error) {
      if (!isFailedPivot(error)) throw error;
      const message = `The pivot of row ${error.index}, counting from 0, left the range of a double. Regularize more, or leave out signs to factorize with pivoting.`;
      throw explain(matrix, { code: 'SINGULAR', index: error.index, message, exempt });
    }
    this.regularized = 0;
    for (let k = 0; k < factorized; k++) if (view.doubles[arena.guards + 2 * k] !== 0) this.regularized++;
    // A guard would hide an infinite pivot of the wrong sign.
    if (this.regularized > 0) checkFinite(matrix);
  }

  /** What was added to each diagonal entry. */
  shifts(): Float64Array {
    const { view, arena, pivotOf } = this.storage;
    const { signs, factorized } = this;
    const { shift } = this.settings;
    return Float64Array.from(pivotOf, (k, i) =>
      k < factorized ? view.doubles[arena.guards + 2 * k] + shift * signs[i] : 0,
    );
  }

  private setGuards(): void {
    const { view, arena, fronts } = this.storage;
    const { n, perm } = fronts;
    const guards = view.doubles.subarray(arena.guards, arena.guards + 2 * n);
    const diagonal = view.integers.subarray(arena.diagonal, arena.diagonal + n);
    const { values } = this.matrix;
    const { threshold, replacement } = this.regularization;
    let largest = 0;
    for (let k = 0; k < n; k++) {
      const i = perm[k];
      const entry = diagonal[k] < 0 ? 0 : Math.abs(values[diagonal[k]]);
      if (entry === 0 && replacement === undefined && largest === 0) {
        largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
      }
      const size = typeof replacement === 'object' ? replacement[i] : (replacement ?? REPLACEMENT * (entry || largest));
      guards[2 * k] = typeof threshold === 'object' ? threshold[i] : (threshold ?? THRESHOLD * entry);
      guards[2 * k + 1] = this.signs[i] * size;
    }
  }
}
