// A quasi-definite matrix has an LDLᵀ in any order, with the signs of its diagonal blocks. So nothing is interchanged,
// and a pivot that round-off has spoilt is replaced.

import { DEFAULT_PANEL_WIDTH } from '@taskfront/dense';
import { CHECKED_LATER, checkFields, invalid, numberRule, type Rule, type TaskfrontError } from '@taskfront/errors';
import type { Steps } from '@taskfront/runtime';
import { checkFinite, type Description, type Fields, type Scaling } from '@taskfront/sparse';
import { checkVector } from '../../analysis/input';
import type { RefactorizeOptions, Regularization } from '../../analysis/options';
import { scaleByEquilibration, stillEquilibrates } from '../../analysis/rescale';
import type { Ending, Engine, Figures, FixedFindings, FixedSettings } from '../../numeric/engine';
import { SHAPES } from '../../plan/layout';
import { explain } from './diagnosis';
import { type Job, Solver, type Verdict } from './solver';

const REGULARIZATION_RULES: Record<keyof Regularization, Rule> = {
  static: numberRule('a number from 0 up', (value) => Number.isFinite(value) && value >= 0),
  threshold: CHECKED_LATER,
  replacement: CHECKED_LATER,
};

const LEAST_NORMAL = 2 ** -1022;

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
  return { static: given.static, threshold: copy('threshold', 0), replacement: copy('replacement', LEAST_NORMAL) };
}

function firstOutside(numbers: Float64Array, least: number): number {
  for (let i = 0; i < numbers.length; i++) if (!(numbers[i] >= least && numbers[i] <= Number.MAX_VALUE)) return i;
  return -1;
}

export class QuasiDefiniteSolver extends Solver<FixedSettings, FixedFindings> {
  readonly kind = 'ldl';
  readonly shape = SHAPES.signed;
  override readonly advice =
    'The signs may be wrong or the regularization too strong: leave out signs to factorize with pivoting, or ' +
    'pass refine: false for the solution of the regularized system.';
  private readonly signs: ArrayLike<number>;
  private readonly panelWidth: number;
  private regularization: Regularization = {};
  private replacements: Float64Array = new Float64Array(0);
  /** And the factorization whose values it was last checked for. */
  private equilibrium: Scaling | undefined;
  private equilibrated = 0;

  constructor(job: Job) {
    super(job);
    this.signs = job.options.signs as ArrayLike<number>;
    this.panelWidth = job.options.panelWidth ?? DEFAULT_PANEL_WIDTH;
  }

  *factorize(options: RefactorizeOptions): Steps<Ending<FixedFindings>> {
    if (!this.opened) yield* this.openEngine();
    if (this.analysis.tree.schur >= 0) checkFinite(this.matrix);
    this.regularization = options.regularization ?? this.regularization;
    const { panelWidth, signs, regularization } = this;
    return yield* this.engine.factorize({ panelWidth, signs, regularization }, options);
  }

  judge({ replacements }: FixedFindings): Verdict {
    this.replacements = replacements;
    // A guard would hide an infinite pivot of the wrong sign.
    if (this.figures.regularized > 0) checkFinite(this.matrix);
    // The factor is that of a regularized matrix, so it cannot tell whether A is singular.
    this.proven = true;
    return 'sound';
  }

  /** It is refused only for a pivot that failed. */
  refusal(index: number): TaskfrontError {
    const message = `The pivot of row ${index}, counting from 0, left the range of a double. Regularize more, or leave out signs to factorize with pivoting.`;
    return explain(this.matrix, { code: 'SINGULAR', index, message, exempt: this.exempt });
  }

  equilibration(): Scaling {
    const { equilibrium, matrix } = this;
    if (equilibrium && this.equilibrated === this.factorizations) return equilibrium;
    this.equilibrated = this.factorizations;
    this.equilibrium =
      equilibrium && stillEquilibrates(equilibrium, matrix) ? equilibrium : scaleByEquilibration(matrix);
    return this.equilibrium;
  }

  override describe(): Description {
    const { replacements, factorized, regularization } = this;
    const added = new Float64Array(factorized).map((_, k) => replacements[2 * k] ?? 0);
    return { ...super.describe(), regularization: { ...regularization }, added };
  }

  override restore(fields: Fields): void {
    super.restore(fields);
    const part = fields.part('regularization');
    const n = this.matrix.cols;
    const read = (name: string, least: number): number | Float64Array | undefined => {
      if (!part.isArray(name)) return part.optional(name, () => part.number(name, least));
      part.check(name, firstOutside(part.reals(name, n), least) < 0);
      return part.reals(name, n);
    };
    const shift = part.optional('static', (name) => part.number(name));
    this.regularization = {
      static: shift,
      threshold: read('threshold', 0),
      replacement: read('replacement', LEAST_NORMAL),
    };
    const added = fields.reals('added', this.factorized);
    this.replacements = new Float64Array(2 * added.length).map((_, k) => (k % 2 ? 0 : added[k / 2]));
  }

  override resume(engine: Engine, figures: Figures): void {
    const { replacements, factorized } = this;
    const regularized = replacements.subarray(0, 2 * factorized).reduce((count, added) => count + +(added !== 0), 0);
    super.resume(engine, { ...figures, regularized });
  }

  override get isExact(): boolean {
    return this.figures.regularized === 0 && Object.values(this.regularization).every((value) => value === undefined);
  }

  override shifts(): Float64Array<ArrayBuffer> {
    const { signs, factorized, replacements } = this;
    const { perm } = this.analysis.tree;
    const shift = this.regularization.static ?? 0;
    const shifts = new Float64Array(perm.length);
    for (let k = 0; k < factorized; k++) shifts[perm[k]] = (replacements[2 * k] ?? 0) + shift * signs[perm[k]];
    return shifts;
  }
}
