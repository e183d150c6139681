// The sparse factors that can stand for the augmented system. Each leaves out some columns of B, and solves for the others.
import {
  applyInverse,
  type FactorOptions,
  type LoadOptions,
  type Purpose,
  SquareSystem,
} from '@taskfront/multifrontal';
import type { Steps } from '@taskfront/runtime';
import {
  addProduct,
  addTransposed,
  type Description,
  type Fields,
  haveOnePattern,
  SparseMatrix,
} from '@taskfront/sparse';
import { unmatchedLines } from './structure';
import type { Pair } from './tall';

/** A pivot is the square of what its column adds to the earlier ones. Below this, round-off may be most of it. */
const TINY_PIVOT = 1e-10;
/** In place of such a pivot, this leaves its unknown zero. */
const HUGE_PIVOT = 1e100;
/** Leaves out only what is as good as exactly zero. */
const NO_PIVOT = 1e-130;
/**
 * δ² in the corner of [I B; Bᵀ −δ²I]. No solve then grows by more than 1 / δ, and a direction with a singular value under δ
 * stays in the error, where the test of rank sees it, even if no pivot is small.
 */
const SHIFT = 1e-26;
/** Rounding can lose that beside a sum of squares, and where all else is exact a solve then overflows. It keeps this. */
const ROUGH_SHIFT = 2e-15;

/** The options of one factorization. */
export type Call = Pick<FactorOptions, 'signal' | 'onProgress' | 'trace'>;

export interface Form {
  readonly name: 'normal' | 'augmented' | 'square';
  /** The columns that the factor leaves out. */
  readonly deferred: readonly number[];
  /** Replaces each residual by its correction. */
  solve(B: SparseMatrix, pairs: Pair[], signal: AbortSignal | undefined): Steps<void>;
}

/** A form that gives least squares. */
export abstract class OrthogonalForm implements Form {
  abstract readonly name: 'normal' | 'augmented';
  system: SquareSystem | undefined;
  deferred: number[] = [];
  /** δ². */
  protected shift = 0;

  constructor(
    readonly options: FactorOptions,
    private readonly sync: boolean,
  ) {}

  /** It leaves out the columns in `without`, and those whose pivots are tiny. */
  abstract factorize(B: SparseMatrix, without: readonly number[], call: Call): Steps<void>;

  abstract solve(B: SparseMatrix, pairs: Pair[], signal: AbortSignal | undefined): Steps<void>;

  /** For the next factorization, after a solve has overflowed. Returns whether it can help. */
  dampen(): boolean {
    if (this.shift === ROUGH_SHIFT) return false;
    this.shift = ROUGH_SHIFT;
    return true;
  }

  describe(purpose: Purpose): Description {
    const { name, shift, system, deferred } = this;
    return { name, shift, deferred: Int32Array.from(deferred), factor: system?.describe(purpose) };
  }

  /** Takes on what `describe` gave. */
  *restore(fields: Fields, options: LoadOptions): Steps<void> {
    this.shift = fields.number('shift', 0, ROUGH_SHIFT);
    this.deferred = Array.from(fields.integers('deferred', undefined, 0, 2 ** 31));
    fields.check('deferred', new Set(this.deferred).size === this.deferred.length);
    if (!fields.has('factor')) return;
    const factor = fields.part('factor');
    factor.word('method', [this.name === 'normal' ? 'signed' : 'ldl']);
    this.system = yield* SquareSystem.restore(factor, options);
    fields.check('factor', this.system.solver.exempt.length === 0);
  }

  release(): void {
    this.system?.release();
    this.system = undefined;
  }

  protected *run(matrix: SparseMatrix, method: FactorOptions, call: Call): Steps<SquareSystem> {
    const { regularization } = method;
    if (this.system && !haveOnePattern(this.system.solver.matrix, matrix)) this.release();
    if (this.system) yield* this.system.beginRefactorize(matrix, { ...call, regularization }, true);
    else this.system = yield* SquareSystem.start(matrix, { ...this.options, ...method, ...call }, this.sync);
    return this.system;
  }

  protected *invert(vectors: Float64Array[], signal: AbortSignal | undefined): Steps<void> {
    yield* applyInverse((this.system as SquareSystem).solver, vectors, { signal });
  }
}

/** Eliminating r first leaves BᵀB. That is the quick way, but squares the condition, and a dense row fills it. */
export class NormalForm extends OrthogonalForm {
  readonly name = 'normal';

  *factorize(B: SparseMatrix, without: readonly number[], call: Call): Steps<void> {
    const signs = new Int8Array(B.cols).fill(1);
    const threshold = new Float64Array(B.cols).fill(TINY_PIVOT);
    for (const j of without) threshold[j] = HUGE_PIVOT;
    const regularization = { static: this.shift, threshold, replacement: HUGE_PIVOT };
    const method = { kind: 'ldl', allowSingular: false, signs, regularization } as const;
    const { solver, stats } = yield* this.run(B.gram(), method, call);
    this.deferred = [];
    const shifts = stats.regularized > 0 ? solver.shifts() : [];
    for (let j = 0; j < shifts.length; j++) if (shifts[j] > 1) this.deferred.push(j);
  }

  *solve(B: SparseMatrix, pairs: Pair[], signal: AbortSignal | undefined): Steps<void> {
    for (const { r, x } of pairs) {
      for (let j = 0; j < x.length; j++) x[j] = -x[j];
      addTransposed(B, r, 1, x, x);
    }
    yield* this.invert(
      pairs.map(({ x }) => x),
      signal,
    );
    for (const { r, x } of pairs) {
      for (const j of this.deferred) x[j] = 0;
      addProduct(B, x, -1, r);
    }
  }
}

/** The lower triangle. A column in `without` keeps its pattern, and has only −1 on the diagonal. */
function augmented(B: SparseMatrix, without: readonly number[], shift: number): SparseMatrix {
  const border = SparseMatrix.wrap({ ...B, values: B.values.slice() });
  const corner = new Float64Array(B.cols).fill(-shift);
  for (const j of without) {
    border.values.fill(0, B.colPtr[j], B.colPtr[j + 1]);
    corner[j] = -1;
  }
  const blocks = [
    [SparseMatrix.identity(B.rows), null],
    [border.transpose(), SparseMatrix.fromDiagonal(corner)],
  ];
  return SparseMatrix.fromBlocks(blocks, { symmetric: true });
}

/** The pivoted LDLᵀ of the whole system. Its ordering puts a dense row last, and a heavy row joins a 2×2 pivot. */
export class AugmentedForm extends OrthogonalForm {
  readonly name = 'augmented';
  private dropBelow = TINY_PIVOT;

  /** Where the rank is known, weights may make a singular value as small as they like, so nothing is shifted. */
  constructor(
    options: FactorOptions,
    sync: boolean,
    private readonly seeksRank: boolean,
  ) {
    super(options, sync);
    if (seeksRank) this.shift = SHIFT;
  }

  *factorize(B: SparseMatrix, given: readonly number[], call: Call): Steps<void> {
    const { rows } = B;
    const without = this.seeksRank ? unmatchedLines(B, given).cols : given;
    const method = { kind: 'ldl', allowSingular: true, pivoting: { dropBelow: this.dropBelow } } as const;
    const { solver } = yield* this.run(augmented(B, without, this.shift), method, call);
    const zeros = Array.from(solver.zeros(0));
    this.deferred = [...without, ...zeros.filter((index) => index >= rows).map((index) => index - rows)];
    if (this.dropBelow === NO_PIVOT || zeros.every((index) => index >= rows)) return;
    // Heavy rows that repeat each other have tiny pivots too, and no row may be left out.
    this.dropBelow = NO_PIVOT;
    this.release();
    yield* this.factorize(B, this.deferred, call);
  }

  override describe(purpose: Purpose): Description {
    return { ...super.describe(purpose), dropBelow: this.dropBelow };
  }

  override *restore(fields: Fields, options: LoadOptions): Steps<void> {
    this.dropBelow = fields.number('dropBelow', NO_PIVOT, TINY_PIVOT);
    yield* super.restore(fields, options);
  }

  *solve(_B: SparseMatrix, pairs: Pair[], signal: AbortSignal | undefined): Steps<void> {
    yield* this.invert(
      pairs.map(({ stacked }) => stacked),
      signal,
    );
    for (const { x } of pairs) for (const j of this.deferred) x[j] = 0;
  }
}
