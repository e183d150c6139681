// The codelets of a factorization whose pivots keep their planned order.

import type { HeapView } from '@taskfront/dense';
import { compiled, functionsOf, type real } from '@taskfront/loops';
import { type Kernel, keysOf } from '@taskfront/runtime';
import { Grid } from '../../plan/grid';
import { openPager } from '../../store/pager';
import { openWorkspace, type Workspace } from '../../store/workspace';
import type { FactorContext } from '../run';
import { Updates } from '../updates';
import { BlockedFronts } from './blocked-front';
import { Elimination } from './elimination';
import { WholeFronts } from './whole-front';

interface BlockSettings {
  panelWidth: number;
  /** The static regularization. */
  shift: real;
}

class Codelets {
  readonly wholeFronts: WholeFronts;
  readonly blocked: BlockedFronts;
  readonly grid: Grid;

  constructor(space: Workspace, { panelWidth, shift }: BlockSettings) {
    const updates = new Updates(space, 0);
    const elimination = new Elimination(space, panelWidth, shift);
    this.wholeFronts = new WholeFronts(space, updates, elimination);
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

const openFixed = (space: Workspace, settings: BlockSettings): Codelets => new Codelets(space, settings);

function fixedSubtree(codelets: Codelets, from: number, to: number): void {
  codelets.wholeFronts.subtree(from, to);
}

// biome-ignore format: a table
function fixedTile(codelets: Codelets, task: TileTask, front: number, a: number, b: number, c: number, d: number): void {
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

const LOOPS = compiled({ openFixed, fixedSubtree, fixedTile });

export function fixedProgram(
  { memory, settings }: FactorContext<BlockSettings>,
  worker: number,
  view?: HeapView,
): Record<string, Kernel> {
  const [loops, space] = openWorkspace(memory, worker, view);
  const pager = openPager(memory, worker, view, [loops, space]);
  const codelets = loops.call(LOOPS.openFixed, space, settings);
  const { fixedSubtree, fixedTile } = functionsOf(LOOPS, loops.exports);
  // A task with fewer arguments ignores the rest.
  const tile =
    (task: TileTask): Kernel =>
    (a, at) =>
      fixedTile(codelets, task, a[at] | 0, a[at + 1] | 0, a[at + 2] | 0, a[at + 3] | 0, a[at + 4] | 0);
  return {
    subtree(a, at) {
      pager?.placeOwn(a[at + 2] | 0);
      fixedSubtree(codelets, a[at] | 0, a[at + 1] | 0);
      pager?.write(a[at + 2] | 0);
    },
    extendAdd: tile(TileTask.ExtendAdd),
    factorize: tile(TileTask.Factorize),
    solve: tile(TileTask.Solve),
    update: tile(TileTask.Update),
    rearrange: tile(TileTask.Rearrange),
    borderFactorize: tile(TileTask.BorderFactorize),
    borderSolve: tile(TileTask.BorderSolve),
    borderUpdate: tile(TileTask.Update),
    barrier: () => {},
    claim: (a, at) => pager?.placeInRing(a[at] | 0, a[at + 1]),
    spill: (a, at) => pager?.write(a[at] | 0, a[at + 1], a[at + 2]),
  };
}

export const FIXED_PROGRAM = keysOf({ fixedProgram }).fixedProgram;
