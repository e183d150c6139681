import type { HeapView } from '@taskfront/dense';
import type { Kernel } from '@taskfront/runtime';
import { Grid } from '../../fronts/grid';
import type { FactorContext, Scheme } from '../../fronts/scheme';
import { Updates } from '../../fronts/updates';
import { Workspace } from '../../fronts/workspace';
import { BlockedFronts } from './blocked-front';
import { Elimination } from './elimination';
import { simplicialBytes } from './simplicial';
import { countBlocked, submitBlocked } from './tasks';
import { WholeFronts } from './whole-front';

export interface FixedSettings {
  panelWidth: number;
  /** The static regularization. */
  shift: number;
}

export function choleskyProgram(
  context: FactorContext<FixedSettings>,
  worker: number,
  view?: HeapView,
): Record<string, Kernel> {
  const { memory, places, settings } = context;
  const space = new Workspace(memory, worker, view);
  const updates = new Updates(space, places);
  const elimination = new Elimination(space, settings.panelWidth, settings.shift);
  const whole = new WholeFronts(space, updates, elimination);
  const blocked = new BlockedFronts(space, updates, elimination);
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

export const CHOLESKY: Scheme<FixedSettings> = {
  shape: { name: 'cholesky', sides: 1, unit: false, guarded: false, dynamic: false },
  submitBlocked,
  countBlocked,
  bytesByColumns: simplicialBytes,
  program: choleskyProgram,
};
