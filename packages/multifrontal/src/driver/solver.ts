import { DEFAULT_PANEL_WIDTH } from '@taskfront/dense';
import type { RunStats } from '@taskfront/runtime';
import { SparseMatrix } from '@taskfront/sparse';
import type { Analysis } from '../analysis';
import { equilibrate } from '../ldl/scaling';
import type { FactorSettings } from '../numeric/factor-program';
import type { FactorOptions, RefactorizeOptions } from '../options';
import { ALL_PASSES } from '../solve/solve-program';
import { type Placement, sweep } from '../solve/vectors';
import type { Steps } from './steps';
import type { Storage } from './storage';

/** A matrix and its factor. A subclass for each method says how a factorization starts, and what it makes of the end. */
export abstract class Solver {
  /** The lower triangle, as the caller gave it. */
  readonly matrix: SparseMatrix;
  /** The factor is of S A S. */
  scale: Float64Array | undefined;
  run: RunStats | undefined;
  /** Pivots that the last factorization changed, and pivots that have moved up the tree. */
  regularized = 0;
  delayed = 0;
  protected readonly settings: FactorSettings;
  private equilibrium: Float64Array | undefined;
  private spare: Float64Array[] | undefined;

  /** `values` is where A's values are kept, if not in the arena. */
  constructor(
    readonly analysis: Analysis,
    public storage: Storage,
    { panelWidth = DEFAULT_PANEL_WIDTH }: FactorOptions,
    values?: Float64Array,
  ) {
    const { pattern } = analysis;
    const { view, arena } = storage;
    values ??= view.doubles.subarray(arena.values, arena.values + pattern.rowIdx.length);
    this.matrix = SparseMatrix.wrap({ ...pattern, rows: pattern.cols, values, symmetric: true });
    this.settings = { panelWidth, shift: 0, threshold: 0, zero: 0 };
  }

  load(values: Float64Array): void {
    this.matrix.values.set(values);
    this.equilibrium = undefined;
  }

  abstract factorize(options: RefactorizeOptions): Steps<void>;

  /** The pivots before a Schur complement. */
  get factorized(): number {
    const { schur, first, n } = this.storage.fronts;
    return schur < 0 ? n : first[schur];
  }

  /** A scaling under which no entry of A is much above 1, and each row has one near it. */
  equilibration(): Float64Array {
    this.equilibrium ??= this.scale ?? this.findEquilibration();
    return this.equilibrium;
  }

  protected findEquilibration(): Float64Array {
    return equilibrate(this.matrix);
  }

  spareVectors(): Float64Array[] {
    this.spare ??= [0, 1, 2].map(() => new Float64Array(this.matrix.cols));
    return this.spare;
  }

  /** Of the caller's vectors in X. */
  get placement(): Placement {
    return { rows: this.storage.pivotOf, scale: this.scale };
  }

  /** Multiplies each vector by the factor's inverse. Returns whether all results are finite. */
  applyInverse(vectors: Float64Array[], signal?: AbortSignal): Steps<boolean> {
    const { placement } = this;
    return sweep(this.storage, vectors, { passes: ALL_PASSES, from: placement, to: placement }, signal);
  }
}
