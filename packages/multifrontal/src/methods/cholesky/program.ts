import type { HeapView } from '@taskfront/dense';
import { compiled, functionsOf, type real } from '@taskfront/loops';
import type { Kernel } from '@taskfront/runtime';
import { Grid } from '../../fronts/grid';
import type { FactorContext, Scheme } from '../../fronts/scheme';
import { Updates } from '../../fronts/updates';
import { openWorkspace, type Workspace } from '../../fronts/workspace';
import { BlockedFronts } from './blocked-front';
import { Elimination } from './elimination';
import { simplicialBytes } from './simplicial';
import { countBlocked, submitBlocked } from './tasks';
import { WholeFronts } from './whole-front';

export interface FixedSettings {
  panelWidth: number;
  /** The static regularization. */
  shift: real;
}

class Codelets {
  readonly whole: WholeFronts;
  readonly blocked: BlockedFronts;
  readonly grid: Grid;

  constructor(space: Workspace, { panelWidth, shift }: FixedSettings) {
    const updates = new Updates(space, 0);
    const elimination = new Elimination(space, panelWidth, shift);
    this.whole = new WholeFronts(space, updates, elimination);
    this.blocked = new BlockedFronts(space, updates, elimination);
    this.grid = new Grid(space.fronts);
  }
}

enum TileTask {
  ExtendAdd,
  Factorize,
  Solve,
  Update,
  Rearrange,
  BorderFactorize,
  BorderSolve,
}

const openCholesky = (space: Workspace, settings: FixedSettings): Codelets => new Codelets(space, settings);

function choleskySubtree(codelets: Codelets, from: number, to: number): void {
  codelets.whole.subtree(from, to);
}

// biome-ignore format: a table
function choleskyTile(codelets: Codelets, task: TileTask, front: number, a: number, b: number, c: number, d: number): void {
  const { blocked } = codelets;
  const grid = codelets.grid.open(front);
  switch (task) {
    case TileTask.ExtendAdd: blocked.extendAdd(grid, a, b, c, d); break;
    case TileTask.Factorize: blocked.factorize(grid, a); break;
    case TileTask.Solve: blocked.solve(grid, a, b); break;
    case TileTask.Update: blocked.update(grid, a, b, c); break;
    case TileTask.Rearrange: blocked.rearrange(grid, a); break;
    case TileTask.BorderFactorize: blocked.borderFactorize(grid, a); break;
    case TileTask.BorderSolve: blocked.borderSolve(grid, a, b); break;
  }
}

const LOOPS = compiled({ openCholesky, choleskySubtree, choleskyTile });

export function choleskyProgram(
  { memory, settings }: FactorContext<FixedSettings>,
  worker: number,
  view?: HeapView,
): Record<string, Kernel> {
  const [loops, space] = openWorkspace(memory, worker, view);
  const codelets = loops.call(LOOPS.openCholesky, space, settings);
  const { choleskySubtree, choleskyTile } = functionsOf(LOOPS, loops.exports);
  // A task with fewer arguments ignores the rest.
  const tile =
    (task: TileTask): Kernel =>
    (a, at) =>
      choleskyTile(codelets, task, a[at] | 0, a[at + 1] | 0, a[at + 2] | 0, a[at + 3] | 0, a[at + 4] | 0);
  return {
    subtree: (a, at) => choleskySubtree(codelets, a[at] | 0, a[at + 1] | 0),
    extendAdd: tile(TileTask.ExtendAdd),
    factorize: tile(TileTask.Factorize),
    solve: tile(TileTask.Solve),
    update: tile(TileTask.Update),
    rearrange: tile(TileTask.Rearrange),
    borderFactorize: tile(TileTask.BorderFactorize),
    borderSolve: tile(TileTask.BorderSolve),
    borderUpdate: tile(TileTask.Update),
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
