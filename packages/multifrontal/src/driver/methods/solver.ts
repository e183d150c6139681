import { copyInto, discardPages } from '@taskfront/dense';
import type { TaskfrontError } from '@taskfront/errors';
import type { Steps } from '@taskfront/runtime';
import type { Description, Fields, Scaling, SparseMatrix } from '@taskfront/sparse';
import { withValues } from '../../analysis/input';
import type { Kind, MethodOptions, RefactorizeOptions } from '../../analysis/options';
import type { Symbolic } from '../../analysis/symbolic';
import { countFactorized } from '../../analysis/tree';
import type { Ending, Engine, Figures } from '../../numeric/engine';
import { isPlanned } from '../../plan/cache';
import type { Shape } from '../../plan/layout';
import type { Setup } from '../../plan/setup';
import { withWayOut } from '../../plan/way-out';
import type { Factorization } from '../../solve/factorization';
import { openFronts } from '../engines';
import { notFactorized } from './diagnosis';

/** What a solver starts from. */
export interface Job<Analyzed extends Symbolic = Symbolic> {
  analysis: Analyzed;
  setup: Setup;
  options: MethodOptions;
  values: Float64Array;
  /** Whether those are the caller's, which may change once a step is sent; and whether they are the ones analyzed. */
  borrowed: boolean;
  analyzed: boolean;
}

/**
 * What a method makes of its pivots. Doubtful ones are for the test of singularity to judge. Unstable ones have grown
 * under a threshold that can be raised.
 */
export type Verdict = 'sound' | 'doubtful' | 'unstable' | 'singular';

/** Values. The allocator would soon use the pages of fewer again, and then have to fault them in. */
const WORTH_DISCARDING = 2 ** 21;

const NOTHING = new Int32Array(0);

/** One method's part in the loop of loop.ts, and the matrix and the engine that it holds between factorizations. */
export abstract class Solver<Settings = never, Findings = unknown> implements Factorization {
  abstract readonly kind: Kind;
  /** Of its fronts. */
  abstract readonly shape: Shape;
  analysis: Symbolic;
  scaling: Scaling | undefined;
  /** Of the last factorization that ran to its end. */
  figures!: Figures;
  /** Whether a solve is refined unless the caller says otherwise. */
  readonly refines: boolean = true;
  /** The way out when refinement fails. */
  readonly advice: string = 'The matrix is too close to singular: regularize it.';
  /** Whether the factor is finished and has been accepted, and whether it needs no test for singularity any more. */
  finished = false;
  proven = false;
  isNearlySingular = false;
  allowSingular = false;
  readonly known = [0, 1].map(() => ({ norm: 0, longestRow: 0 }));
  factorizations = 0;
  /** Whether its factor is another solver's, which has shared it. */
  isReader = false;
  readonly setup: Setup;
  /** From the first factorization on. */
  protected opened: Engine<Settings, Findings> | undefined;
  private held: SparseMatrix;
  private borrowed: boolean;

  constructor({ analysis, setup, values, borrowed }: Job) {
    this.analysis = analysis;
    this.setup = setup;
    this.held = withValues(analysis.pattern, values);
    this.borrowed = borrowed;
  }

  /** One try. It opens an engine if there is none. */
  abstract factorize(options: RefactorizeOptions): Steps<Ending<Findings>>;

  abstract judge(findings: Findings): Verdict;

  /** The error for a matrix that was found singular; with the index, if no pivot could be found for one. */
  abstract refusal(failed?: number): TaskfrontError;

  abstract equilibration(): Pick<Scaling, 'rows' | 'cols'> | undefined;

  /** Makes the next try more careful, after the pivots or a refinement have failed. Returns whether it can. */
  increaseQuality(_isSingular: boolean): boolean {
    return false;
  }

  /** Whether `increaseQuality` may have something left to try. It changes nothing. */
  mayIncreaseQuality(_isSingular: boolean): boolean {
    return false;
  }

  /** Drops what earlier values have left, after a refactorization lacked memory. Returns whether to try again. */
  startAfresh(): boolean {
    return false;
  }

  load(values: Float64Array): void {
    this.closeIfReadOnly();
    for (const side of this.known) side.norm = 0;
    copyInto(this.matrix.values, values, 0, this.setup.request.threads);
  }

  zeros(_side: number): ArrayLike<number> {
    return NOTHING;
  }

  /** What was added to each diagonal entry. */
  shifts(): Float64Array<ArrayBuffer> {
    return new Float64Array(this.matrix.cols);
  }

  /** Whether new values are factorized as they are. */
  get isExact(): boolean {
    return true;
  }

  get engine(): Engine<Settings, Findings> {
    if (this.opened) return this.opened;
    throw notFactorized();
  }

  /** Its values are the engine's, where there is one. */
  get matrix(): SparseMatrix {
    const values = this.opened?.values;
    if (values && values !== this.held.values) this.held = withValues(this.analysis.pattern, values);
    return this.held;
  }

  get factorized(): number {
    return countFactorized(this.analysis.tree);
  }

  get exempt(): Int32Array {
    return this.analysis.tree.perm.subarray(this.factorized);
  }

  release(): void {
    this.opened?.release();
  }

  /** Before the factor changes: one that is shared stays as it is for its readers, and the next takes new memory. */
  closeIfReadOnly(): void {
    if (this.opened?.isReadOnly) this.closeEngine();
  }

  /** Frees the factor, and keeps the values. */
  closeEngine(): void {
    this.ownValues();
    this.release();
    this.opened = undefined;
  }

  /** What it has found and been told, beside its engine's numbers: see docs/factor-file.md. */
  describe(): Description {
    return { proven: this.proven, nearlySingular: this.isNearlySingular };
  }

  /** Takes on what `describe` gave. It comes before `resume`. */
  restore(fields: Fields): void {
    this.proven = fields.flag('proven');
    this.isNearlySingular = fields.flag('nearlySingular');
  }

  /** Takes on an engine that holds a finished factor, and its values. */
  resume(engine: Engine, figures: Figures): void {
    this.opened = engine as Engine<Settings, Findings>;
    this.borrowed = false;
    this.figures = figures;
    this.finished = true;
  }

  protected *openEngine(): Steps<void> {
    const { analysis, setup, shape } = this;
    if (!isPlanned(analysis, shape, setup)) this.ownValues();
    const problem = { analysis, setup, values: this.held.values, borrowed: this.borrowed };
    this.adopt((yield* withWayOut(analysis, shape, setup, openFronts(problem, shape))) as Engine<Settings, Findings>);
  }

  /** Takes on a new engine, which has copied the values. */
  protected adopt(engine: Engine<Settings, Findings>): void {
    // A copy of its own would otherwise wait for the collector, beside the factor.
    if (!this.borrowed && this.held.nnz >= WORTH_DISCARDING) discardPages(this.held.values);
    this.opened = engine;
    this.borrowed = false;
  }

  /** Makes the values safe from the caller, and from the release of the engine. */
  private ownValues(): void {
    if (this.borrowed || this.opened) this.held = withValues(this.analysis.pattern, this.matrix.values.slice());
    this.borrowed = false;
  }
}
