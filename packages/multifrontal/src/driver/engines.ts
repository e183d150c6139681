// The engines that keep fronts in a store, and run their graphs on the pool's threads.

import type { Steps } from '@taskfront/runtime';
import type { Description, Fields, Scaling } from '@taskfront/sparse';
import { discardCopy } from '../analysis/input';
import type { RefactorizeOptions } from '../analysis/options';
import type { Symbolic } from '../analysis/symbolic';
import { Simplicial } from '../numeric/columns/simplicial';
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
import { checkFits } from '../plan/limits';
import type { Setup } from '../plan/setup';
import { substitute } from '../solve/substitute';
import { FactorReader } from '../store/factor-reader';
import { refusalToGrow } from '../store/growth';
import { completeTables, openStore, type Problem } from '../store/open';
import { withTransfers } from '../store/range-file';
import { FOR_PANELS } from '../store/room';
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

  get isShared(): boolean {
    return this.store.isShared;
  }

  *factorize(settings: Settings, options: RefactorizeOptions): Steps<Ending<Findings>> {
    if (!this.store.canAssemble) yield* completeTables(this.store);
    return yield* this.numeric(this.store, settings, options);
  }

  substitute(vectors: Float64Array[], passes: number, call: SolveCall): Steps<boolean> {
    const { store } = this;
    const steps = substitute(store, vectors, passes, call);
    return store instanceof SeatedStore ? store.inSeat(steps) : steps;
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

/** Factorizes, and solves for one vector, by columns. Only tasks can be traced, so that ends with the first trace. */
class SimplicialEngine extends ThreadEngine<FixedSettings, FixedFindings> {
  private columns: Simplicial | undefined;
  private wasTraced = false;

  override *factorize(settings: FixedSettings, options: RefactorizeOptions): Steps<Ending<FixedFindings>> {
    if (!this.store.canAssemble) yield* completeTables(this.store);
    this.wasTraced ||= Boolean(options.trace || options.profile);
    this.columns = this.wasTraced ? undefined : (this.columns ?? new Simplicial(this.store));
    return this.columns?.factorize() ?? (yield* super.factorize(settings, options));
  }

  override *substitute(vectors: Float64Array[], passes: number, call: SolveCall): Steps<boolean> {
    if (this.columns && vectors.length === 1 && passes === ALL_PASSES) return this.columns.solve(vectors[0]);
    return yield* super.substitute(vectors, passes, call);
  }
}

function engineOn(store: Store): Engine {
  if (store.fronts.dynamic) return new ThreadEngine(store, factorizePivoted);
  // The tables for columns take longer to make than one factorization saves.
  const byColumns = store.plan.simplicial && !store.setup.once;
  return new (byColumns ? SimplicialEngine : ThreadEngine<FixedSettings, FixedFindings>)(store, factorizeFixed);
}

/** It copies borrowed values before its first step that is sent, if the plan is known. */
export function* openFronts(problem: Problem, shape: Shape): Steps<Engine> {
  return engineOn(yield* openStore(yield* planFor(problem.analysis, shape, problem.setup), problem));
}

/** From what `describe` gave. `scaling` is that of a factor that pivots. */
export function* loadFronts(
  fields: Fields,
  problem: Problem,
  { shape, scaling, signal }: { shape: Shape; scaling: Scaling | undefined; signal: AbortSignal | undefined },
): Steps<[Engine, Figures]> {
  const { analysis, setup } = problem;
  const saved = new SavedFronts(fields, analysis.tree, shape);
  const plan = yield* planFor(analysis, shape, setup);
  const rooms = saved.roomsFor(plan);
  checkFits(plan, setup, rooms[FOR_PANELS]);
  const store = yield* openStore(plan, problem, rooms);
  try {
    discardCopy(problem.values);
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
