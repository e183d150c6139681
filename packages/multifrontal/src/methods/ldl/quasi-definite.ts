// A quasi-definite matrix has an LDLᵀ in any order, with the signs of its diagonal blocks. So nothing is interchanged,
// and a pivot that round-off has spoilt is replaced.

import { DEFAULT_PANEL_WIDTH } from '@taskfront/dense';
import { CHECKED_LATER, checkFields, invalid, numberRule, type Rule, TaskfrontError } from '@taskfront/errors';
import type { Steps } from '@taskfront/runtime';
import { checkFinite, type Scaling } from '@taskfront/sparse';
import { checkVector } from '../../analysis/input';
import type { RefactorizeOptions, Regularization } from '../../analysis/options';
import { scaleByEquilibration, serves } from '../../analysis/rescale';
import type { Scheme } from '../../fronts/scheme';
import type { Storage } from '../../fronts/storage';
import { choleskyProgram, type FixedSettings } from '../cholesky/program';
import { countBlocked, submitBlocked } from '../cholesky/tasks';
import { explain, isFailedPivot } from '../diagnosis';
import { type Job, type Outcome, Solver, type Verdict } from '../solver';

/** Cholesky's tasks serve, since the order is fixed. */
export const SIGNED: Scheme<FixedSettings> = {
  shape: { name: 'signed', sides: 1, unit: true, guarded: true, dynamic: false },
  submitBlocked,
  countBlocked,
  program: choleskyProgram,
};

const REGULARIZATION_RULES: Record<keyof Regularization, Rule> = {
  static: numberRule('a number from 0 up', (value) => Number.isFinite(value) && value >= 0),
  threshold: CHECKED_LATER,
  replacement: CHECKED_LATER,
};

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
  checkFields('The option regularization', given, REGULARIZATION_RULES);
  const copy = (name: 'threshold' | 'replacement', least: number): number | Float64Array | undefined => {
    const value = given[name];
    if (value === undefined) return undefined;
    if (typeof value !== 'number') checkVector(value, n, name);
    const numbers = new Float64Array(typeof value === 'number' ? [value] : value);
    const i = firstOutside(numbers, least);
    if (i >= 0)
      throw invalid(`${name} must be finite and ${least > 0 ? 'positive' : 'not negative'}, not ${numbers[i]}.`);
    return typeof value === 'number' ? value : numbers;
  };
  return { static: given.static, threshold: copy('threshold', 0), replacement: copy('replacement', 2 ** -1022) };
}

function firstOutside(numbers: Float64Array, least: number): number {
  for (let i = 0; i < numbers.length; i++) if (!(numbers[i] >= least && numbers[i] <= Number.MAX_VALUE)) return i;
  return -1;
}

export class QuasiDefiniteSolver extends Solver {
  readonly kind = 'ldl';
  override readonly advice =
    'The signs may be wrong or the regularization too strong: leave out signs to factorize with pivoting, or ' +
    'pass refine: false for the solution of the regularized system.';
  declare storage: Storage<FixedSettings>;
  private readonly signs: ArrayLike<number>;
  private readonly settings: FixedSettings;
  private regularization: Regularization = {};
  private regularized = 0;
  /** And the factorization whose values it was last checked for. */
  private equilibrium: Scaling | undefined;
  private equilibrated = 0;

  constructor(job: Job) {
    super(job);
    this.signs = job.options.signs as ArrayLike<number>;
    this.settings = { panelWidth: job.options.panelWidth ?? DEFAULT_PANEL_WIDTH, shift: 0 };
  }

  *factorize(options: RefactorizeOptions): Steps<Verdict> {
    if (!this.storage) yield* this.allocate(SIGNED);
    const { storage, matrix, factorized, exempt } = this;
    const { view, arena } = storage;
    if (exempt.length > 0) checkFinite(matrix);
    this.regularization = options.regularization ?? this.regularization;
    this.settings.shift = this.regularization.static ?? 0;
    this.setGuards();
    try {
      this.run = yield* storage.factorize(this.settings, options);
    } catch (error) {
      if (!isFailedPivot(error)) throw error;
      const index = storage.fronts.perm[error.index];
      const message = `The pivot of row ${index}, counting from 0, left the range of a double. Regularize more, or leave out signs to factorize with pivoting.`;
      throw explain(matrix, { code: 'SINGULAR', index, message, exempt });
    }
    this.regularized = 0;
    for (let k = 0; k < factorized; k++) if (view.doubles[arena.guards + 2 * k] !== 0) this.regularized++;
    // A guard would hide an infinite pivot of the wrong sign.
    if (this.regularized > 0) checkFinite(matrix);
    // The factor is that of a regularized matrix, so it cannot tell whether A is singular.
    this.proven = true;
    return 'sound';
  }

  refusal(): Error {
    return new TaskfrontError('SINGULAR', this.advice);
  }

  equilibration(): Scaling {
    const { equilibrium, matrix } = this;
    if (equilibrium && this.equilibrated === this.factorizations) return equilibrium;
    this.equilibrated = this.factorizations;
    this.equilibrium = equilibrium && serves(equilibrium, matrix) ? equilibrium : scaleByEquilibration(matrix);
    return this.equilibrium;
  }

  override outcome(): Outcome {
    return { ...super.outcome(), regularized: this.regularized };
  }

  override shifts(): Float64Array<ArrayBuffer> {
    const { view, arena, pivotOf } = this.storage;
    const { signs, factorized } = this;
    const { shift } = this.settings;
    const shifts = new Float64Array(pivotOf.length);
    for (let i = 0; i < shifts.length; i++) {
      if (pivotOf[i] < factorized) shifts[i] = view.doubles[arena.guards + 2 * pivotOf[i]] + shift * signs[i];
    }
    return shifts;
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
