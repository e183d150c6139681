// The two sparse factors that can stand for the augmented system. Each leaves out the columns of B whose pivots are tiny,
// and solves for the others.
import { applyInverse, type FactorOptions, SquareSystem } from '@taskfront/multifrontal';
import type { Steps } from '@taskfront/runtime';
import { addProduct, addTransposed, type SparseMatrix } from '@taskfront/sparse';
import type { Pair, Tall } from './tall';

/** A pivot is the square of what its column adds to the earlier ones. Below this, round-off may be most of it. */
const TINY_PIVOT = 1e-10;
/** In place of such a pivot, this leaves its unknown zero. */
const HUGE_PIVOT = 1e100;
/** Leaves out only what is as good as exactly zero. */
const NO_PIVOT = 1e-130;

/** The options of one factorization. */
export type Call = Pick<FactorOptions, 'signal' | 'onProgress' | 'trace'>;

export abstract class Form {
  abstract readonly name: 'normal' | 'augmented';
  system: SquareSystem | undefined;
  /** The columns that the factor leaves out. */
  deferred: number[] = [];

  constructor(
    readonly options: FactorOptions,
    private readonly sync: boolean,
  ) {}

  /** Replaces each residual by its correction. */
  abstract solve(tall: Tall, pairs: Pair[], signal: AbortSignal | undefined): Steps<void>;

  release(): void {
    this.system?.release();
    this.system = undefined;
  }

  /** The method's options count for the first factorization, after which the factor keeps them. */
  protected *run(matrix: SparseMatrix, method: FactorOptions, call: Call): Steps<SquareSystem> {
    if (this.system) yield* this.system.beginRefactorize(matrix, call, true);
    else this.system = yield* SquareSystem.start(matrix, { ...this.options, ...method, ...call }, this.sync);
    return this.system;
  }

  protected *invert(vectors: Float64Array[], signal: AbortSignal | undefined): Steps<void> {
    yield* applyInverse((this.system as SquareSystem).solver, vectors, { signal });
  }
}

/** Eliminating r first leaves BᵀB. That is the quick way, but squares the condition, and a dense row fills it. */
export class NormalForm extends Form {
  readonly name = 'normal';

  *factorize({ B }: Tall, call: Call): Steps<void> {
    const signs = new Int8Array(B.cols).fill(1);
    const regularization = { threshold: TINY_PIVOT, replacement: HUGE_PIVOT };
    const { solver, stats } = yield* this.run(B.gram(), { kind: 'ldl', signs, regularization }, call);
    this.deferred = [];
    const shifts = stats.regularized > 0 ? solver.shifts() : [];
    for (let j = 0; j < shifts.length; j++) if (shifts[j] !== 0) this.deferred.push(j);
  }

  *solve({ B }: Tall, pairs: Pair[], signal: AbortSignal | undefined): Steps<void> {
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

/** The pivoted LDLᵀ of the whole system. Its ordering puts a dense row last, and a heavy row joins a 2×2 pivot. */
export class AugmentedForm extends Form {
  readonly name = 'augmented';
  private dropBelow = TINY_PIVOT;

  /** The columns in `without` are left out whatever their pivots. */
  *factorize(tall: Tall, without: readonly number[], call: Call): Steps<void> {
    const { rows } = tall.B;
    const method = { kind: 'ldl', allowSingular: true, pivoting: { dropBelow: this.dropBelow } } as const;
    const zeros = Array.from((yield* this.run(tall.augmented(without), method, call)).solver.zeros(0));
    this.deferred = [...without, ...zeros.filter((index) => index >= rows).map((index) => index - rows)];
    if (this.dropBelow === NO_PIVOT || zeros.every((index) => index >= rows)) return;
    // Heavy rows that repeat each other have tiny pivots too, and no row may be left out.
    this.dropBelow = NO_PIVOT;
    this.release();
    yield* this.factorize(tall, this.deferred, call);
  }

  *solve(_tall: Tall, pairs: Pair[], signal: AbortSignal | undefined): Steps<void> {
    yield* this.invert(
      pairs.map(({ whole }) => whole),
      signal,
    );
    for (const { x } of pairs) for (const j of this.deferred) x[j] = 0;
  }
}
