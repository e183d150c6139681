// The engines that keep fronts in a store, and run their graphs on the pool's threads.

import { touchAhead } from '@taskfront/dense';
import type { Steps } from '@taskfront/runtime';
import type { Description, Fields, Scaling } from '@taskfront/sparse';
import type { RefactorizeOptions } from '../analysis/options';
import type { Symbolic } from '../analysis/symbolic';
import { needsColumns, Simplicial } from '../numeric/columns/simplicial';
import {
  ALL_PASSES,
  type Ending,
  type Engine,
  type Figures,
  type FixedFindings,
  type FixedSettings,
  type SolveCall,
} from '../numeric/engine';
import { factorizeFixed } from '../numeric/fixed/factorize';
import { factorizePivoted, finishPivoted, loadScaling } from '../numeric/pivoted/factorize';
import { plannedFigures } from '../numeric/run';
import { planFor } from '../plan/cache';
import type { Shape } from '../plan/layout';
import type { Setup } from '../plan/setup';
import { substitute } from '../solve/substitute';
import { FactorReader } from '../store/factor-reader';
import { refusalToGrow } from '../store/growth';
import { openStore, type Problem } from '../store/open';
import { withTransfers } from '../store/range-file';
import { describeFronts, SavedFronts } from '../store/saved-fronts';
import { SeatedStore, type SharedStore, shareStore } from '../store/seats';
import type { Store } from '../store/store';

type Factorize<Settings, Findings> = (
  store: Store,
  settings: Settings,
  options: RefactorizeOptions,
) => Steps<Ending<Findings>>;

class ThreadEngine<Settings, Findings> extends FactorReader implements Engine<Settings, Findings> {
  constructor(
    store: Store,
    private readonly numeric: Factorize<Settings, Findings>,
  ) {
    super(store);
  }

  get values(): Float64Array {
    return this.store.values;
  }

  get batch(): number {
    return Math.min(this.store.batch, this.store.plan.refined);
  }

  get stages(): boolean {
    return true;
  }

  get isReadOnly(): boolean {
    return this.store.isShared || this.store.plan.onlySolves;
  }

  factorize(settings: Settings, options: RefactorizeOptions): Steps<Ending<Findings>> {
    return this.numeric(this.store, settings, options);
  }

  *substitute(vectors: Float64Array[], passes: number, call: SolveCall): Steps<boolean> {
    const leave = this.store.takeSeat();
    try {
      return yield* substitute(this.store, vectors, passes, call);
    } finally {
      leave();
    }
  }

  describe(): Description {
    return describeFronts(this.store);
  }

  share(): SharedStore {
    return shareStore(this.store);
  }

  release(): void {
    this.store.release();
  }
}

class SimplicialEngine extends ThreadEngine<FixedSettings, FixedFindings> {
  private columns: Simplicial | undefined;

  override get stages(): boolean {
    return false;
  }

  override *factorize(settings: FixedSettings, options: RefactorizeOptions): Steps<Ending<FixedFindings>> {
    // Only tasks can be traced.
    if (options.trace || options.profile) return yield* super.factorize(settings, options);
    this.columns ??= new Simplicial(this.store);
    return this.columns.factorize();
  }

  override *substitute(vectors: Float64Array[], passes: number, call: SolveCall): Steps<boolean> {
    if (this.columns && vectors.length === 1 && passes === ALL_PASSES) return this.columns.solve(vectors[0]);
    return yield* super.substitute(vectors, passes, call);
  }
}

function engineOn(store: Store): Engine {
  if (store.fronts.dynamic) return new ThreadEngine(store, factorizePivoted);
  return new (needsColumns(store) ? SimplicialEngine : ThreadEngine<FixedSettings, FixedFindings>)(
    store,
    factorizeFixed,
  );
}

/** It copies borrowed values before its first step that is sent, if the plan is known. */
export function* openFronts(problem: Problem, shape: Shape): Steps<Engine> {
  return engineOn(yield* openStore(yield* planFor(problem.analysis, shape, problem.setup), problem));
}

/** Reads the values of A into an array, and checks them. */
export type SavedValues = (target: Float64Array) => Steps<void>;

interface Unloaded extends Pick<Problem, 'analysis' | 'setup'> {
  shape: Shape;
  scaling: Scaling | undefined;
}

/** From what `describe` gave, which follows the values of A. The solver has the scaling, if it pivots. */
export function* loadFronts(
  fields: Fields,
  values: SavedValues,
  solver: Unloaded,
  signal?: AbortSignal,
): Steps<[Engine, Figures]> {
  const { analysis, setup, shape, scaling } = solver;
  const saved = new SavedFronts(fields, analysis.tree, shape);
  const plan = yield* planFor(analysis, shape, { ...setup, request: { ...setup.request, onlySolves: true } });
  const store = yield* openStore(plan, { analysis, setup }, saved.roomsFor(plan));
  try {
    touchAhead(store.values);
    yield* values(store.values);
    if (scaling) yield* loadScaling(store, scaling);
    yield* withTransfers(store.file, saved.readInto(store, signal));
    const ending = shape.dynamic ? finishPivoted(store) : undefined;
    if (shape.dynamic && ending?.is !== 'finished') throw refusalToGrow(store);
    return [engineOn(store), ending?.is === 'finished' ? ending.figures : plannedFigures(store)];
  } catch (error) {
    store.release();
    throw error;
  }
}

/** From what `share` gave. */
export const readFronts = (shared: SharedStore, setup: Setup, analysis: Symbolic): Engine =>
  engineOn(new SeatedStore(shared, setup, analysis));
