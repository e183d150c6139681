import type { HeapView } from '@taskfront/dense';
import type { Kernel } from '@taskfront/runtime';
import { type PivotRules, ThresholdPivoting } from '../ldl/pivoting';
import type { TilePlaces } from '../plan/factor-graph';
import { Grid } from '../plan/grid';
import { BlockedFronts } from './blocked-front';
import { FixedOrder } from './elimination';
import { Updates } from './updates';
import { WholeFronts } from './whole-front';
import { type FactorMemory, Workspace } from './workspace';

/** What may change from one factorization to the next. */
export interface FactorSettings extends PivotRules {
  panelWidth: number;
  /** The static regularization. */
  shift: number;
}

export interface FactorContext {
  memory: FactorMemory;
  places: TilePlaces;
  settings: FactorSettings;
}

export function factorProgram(context: FactorContext, worker: number, view?: HeapView): Record<string, Kernel> {
  const { memory, places, settings } = context;
  const space = new Workspace(memory, worker, view);
  const updates = new Updates(space, places.tileAt);
  const elimination =
    memory.method === 'pivoted'
      ? new ThresholdPivoting(space, settings.panelWidth, settings)
      : new FixedOrder(space, settings.panelWidth, settings.shift);
  const whole = new WholeFronts(space, updates, elimination);
  const blocked = new BlockedFronts(space, updates, elimination, places.pieces);
  const grid = (front: number): Grid => new Grid(space.fronts, front | 0);
  const update: Kernel = (a, at) => blocked.update(grid(a[at]), a[at + 1], a[at + 2], a[at + 3]);
  return {
    subtree: (a, at) => whole.subtree(a[at] | 0, a[at + 1] | 0),
    extendAdd: (a, at) => blocked.extendAdd(grid(a[at]), a[at + 1], a[at + 2], a[at + 3], a[at + 4]),
    factorize: (a, at) => blocked.factorize(grid(a[at]), a[at + 1]),
    solve: (a, at) => blocked.solve(grid(a[at]), a[at + 1], a[at + 2]),
    update,
    rearrange: (a, at) => blocked.rearrange(grid(a[at]), a[at + 1]),
    borderFactorize: (a, at) => blocked.borderFactorize(grid(a[at]), a[at + 1]),
    borderSolve: (a, at) => blocked.borderSolve(grid(a[at]), a[at + 1], a[at + 2]),
    borderUpdate: update,
    barrier: () => {},
  };
}
