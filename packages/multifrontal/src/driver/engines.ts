// The engines that keep fronts in a store, and run their graphs on the pool's threads.

import type { Steps } from '@taskfront/runtime';
import type { RefactorizeOptions } from '../analysis/options';
import type { Symbolic } from '../analysis/symbolic';
import { Simplicial } from '../numeric/columns/simplicial';
import type { Extremes } from '../numeric/diagonal';
import {
  ALL_PASSES,
  type Ending,
  type Engine,
  type FixedFindings,
  type FixedSettings,
  type PivotedSettings,
  type SolveCall,
} from '../numeric/engine';
import { factorizeFixed } from '../numeric/fixed/factorize';
import { factorizePivoted } from '../numeric/pivoted/factorize';
import { planFor } from '../plan/cache';
import type { Shape } from '../plan/layout';
import type { Setup } from '../plan/setup';
import { substitute } from '../solve/substitute';
import { FactorReader } from '../store/factor-reader';
import { openStore } from '../store/open';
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
    return this.store.batch;
  }

  factorize(settings: Settings, options: RefactorizeOptions): Steps<Ending<Findings>> {
    return this.numeric(this.store, settings, options);
  }

  substitute(vectors: Float64Array[], passes: number, call: SolveCall): Steps<boolean> {
    return substitute(this.store, vectors, passes, call);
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
    this.wasTraced ||= Boolean(options.trace || options.profile);
    this.columns = this.wasTraced ? undefined : (this.columns ?? new Simplicial(this.store));
    return this.columns?.factorize() ?? (yield* super.factorize(settings, options));
  }

  override *substitute(vectors: Float64Array[], passes: number, call: SolveCall): Steps<boolean> {
    if (this.columns && vectors.length === 1 && passes === ALL_PASSES) return this.columns.solve(vectors[0]);
    return yield* super.substitute(vectors, passes, call);
  }
}

/** What an engine is made for. It copies the values before its first step that is sent, if the plan is known. */
export interface Problem {
  analysis: Symbolic;
  setup: Setup;
  shape: Shape;
  values: Float64Array;
}

function* planAndOpen({ analysis, setup, shape, values }: Problem): Steps<Store> {
  return yield* openStore(yield* planFor(analysis, shape, setup), setup, analysis, values);
}

export function* openFixedEngine(problem: Problem): Steps<Engine<FixedSettings, FixedFindings>> {
  const store = yield* planAndOpen(problem);
  // The tables for columns take longer to make than one factorization saves.
  const byColumns = store.plan.simplicial && !problem.setup.once;
  return new (byColumns ? SimplicialEngine : ThreadEngine<FixedSettings, FixedFindings>)(store, factorizeFixed);
}

export function* openPivotedEngine(problem: Problem): Steps<Engine<PivotedSettings, Extremes>> {
  return new ThreadEngine(yield* planAndOpen(problem), factorizePivoted);
}
