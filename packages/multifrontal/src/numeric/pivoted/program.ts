// The codelets of a factorization with pivoting.

import { type HeapView, roundUp } from '@taskfront/dense';
import { compiled, functionsOf, integersFrom, real } from '@taskfront/loops';
import { type Kernel, keysOf } from '@taskfront/runtime';
import { pivotCount, updateCount } from '../../analysis/tree';
import { updateExtent, updateTile } from '../../plan/grid';
import { PLACES, TEAM_STATE } from '../../plan/sizes';
import { openPager } from '../../store/pager';
import { STORAGE } from '../../store/records';
import { openWorkspace, type Workspace } from '../../store/workspace';
import type { PivotSettings } from '../engine';
import type { FactorContext } from '../run';
import { Assembly } from './assembly';
import { Panel } from './panel';
import { PivotSearch } from './search';
import { PanelTeam } from './team';

/** Up to this many candidates are one block, searched at full height. */
const NARROW_PANEL = 48;
/** In multiply-adds: the lead does a smaller round sooner than it would wake a member. */
const SMALL_ROUND = 1e6;

class PivotingFronts {
  private readonly panel: Panel;
  private readonly assembly: Assembly;
  private readonly search: PivotSearch;
  private readonly team: PanelTeam;
  /** For a team of one, within a subtree. */
  private readonly state: Int32Array = new Int32Array(TEAM_STATE);

  constructor(
    private readonly space: Workspace,
    settings: PivotSettings,
  ) {
    const panel = new Panel(space, settings);
    const assembly = new Assembly(space, panel);
    const search = new PivotSearch(panel, settings);
    this.panel = panel;
    this.assembly = assembly;
    this.search = search;
    this.team = new PanelTeam(panel, assembly, search, settings);
  }

  subtree(from: number, to: number): void {
    const { panel } = this;
    const { lowest } = this.space.fronts;
    panel.allocator.useOwnPart(true);
    for (let s = from; s < to; s++) {
      this.factorizeWhole(s);
      panel.freeDelayed(s, from, to);
    }
    // Only now is it sure that the task will not run again, and read these once more.
    for (let s = from; s < to; s++) if (lowest[s] < from) panel.freeDelayed(s, 0, from);
  }

  /** Returns the members that the next round can use. */
  lead(s: number): number {
    const { team, panel } = this;
    const { blockSize } = this.space.fronts;
    const small = Math.min(real(blockSize) * blockSize * blockSize, SMALL_ROUND);
    const state = this.stateOf(s);
    panel.allocator.useOwnPart(false);
    for (let parts = team.lead(s, state); parts > 0; parts = team.lead(s, state)) {
      const { candidates, height } = panel.front;
      if (parts > 1 && real(height) * candidates * candidates > small) return parts;
      team.work(s, state);
    }
    panel.freeDelayed(s, 0, s);
    return 0;
  }

  help(s: number): void {
    this.team.work(s, this.stateOf(s));
  }

  /** Writes tile (i, j) of the update, and adds pieces[first..end] of the children's. */
  update(s: number, i: number, j: number, first: number, end: number): void {
    const { fronts } = this.space;
    const { blockSize, strip } = fronts;
    const width = updateExtent(fronts, s, j);
    const origin = roundUp(pivotCount(fronts, s), strip);
    this.panel.open(s);
    for (let side = 0; side < fronts.sides; side++) {
      const updates = this.panel.updatesOf(side);
      const target = updates.tile(updateTile(fronts, s, i, j));
      this.panel.writeUpdate(side, target, i * blockSize, j * blockSize, updateExtent(fronts, s, i), width);
      updates.addPieces(target, width, origin + i * blockSize, origin + j * blockSize, first, end);
    }
  }

  /** Gives back the storage of a range that has gone to the file. */
  free(range: number): void {
    const { front, allocator } = this.panel;
    const { fronts, records } = this.space;
    for (let s = fronts.rangeStart[range]; s < fronts.rangeStart[range + 1]; s++)
      allocator.give(records.places[PLACES * s + STORAGE], front.open(s).size);
  }

  private stateOf(s: number): Int32Array {
    return integersFrom(this.space.records.teams, this.space.fronts.rangeOf[s] * TEAM_STATE);
  }

  private factorizeWhole(s: number): void {
    const { panel, team, state } = this;
    const candidates = panel.candidatesOf(s);
    if (candidates <= NARROW_PANEL) this.factorizeNarrow(s, candidates);
    else for (state.fill(0); team.lead(s, state) > 0; ) team.work(s, state);
    const m = updateCount(this.space.fronts, s);
    for (let side = 0; side < panel.sides && m > 0; side++) {
      panel.writeUpdate(side, panel.updatesOf(side).onStack(s), 0, 0, m, m);
      panel.updatesOf(side).finish(s);
    }
  }

  private factorizeNarrow(s: number, candidates: number): void {
    const { panel } = this;
    panel.create(s, candidates);
    this.assembly.assemble(0, candidates);
    panel.close(s === this.space.fronts.schur ? candidates : this.searchNarrow(candidates));
  }

  private searchNarrow(candidates: number): number {
    const { panel, search } = this;
    const wanted = panel.replay();
    const done = search.inPanel(0, wanted);
    panel.update(0, done, wanted, candidates, 0, panel.front.height);
    return done < wanted && wanted < candidates ? search.inPanel(done, candidates) : done;
  }
}

const openPivoting = (space: Workspace, settings: PivotSettings): PivotingFronts => new PivotingFronts(space, settings);

function pivotSubtree(fronts: PivotingFronts, from: number, to: number): void {
  fronts.subtree(from, to);
}

const leadPanel = (fronts: PivotingFronts, s: number): number => fronts.lead(s);

function helpPanel(fronts: PivotingFronts, s: number): void {
  fronts.help(s);
}

function writeTile(fronts: PivotingFronts, s: number, i: number, j: number, first: number, end: number): void {
  fronts.update(s, i, j, first, end);
}
function freeRange(fronts: PivotingFronts, range: number): void {
  fronts.free(range);
}

const LOOPS = compiled({ openPivoting, pivotSubtree, leadPanel, helpPanel, writeTile, freeRange });

interface PivotRun extends PivotSettings {
  /** By the start of a task's arguments: whether it has finished. A run that ran out of room resumes with the rest. */
  finished: Uint8Array;
}

export function pivotedProgram(
  { memory, settings }: FactorContext<PivotRun>,
  worker: number,
  view?: HeapView,
): Record<string, Kernel> {
  const [loops, space] = openWorkspace(memory, worker, view);
  const fronts = loops.call(LOOPS.openPivoting, space, settings);
  const { pivotSubtree, leadPanel, helpPanel, writeTile, freeRange } = functionsOf(LOOPS, loops.exports);
  const pager = openPager(memory, worker, view, [loops, space]);
  function spill(range: number): void {
    pager?.append(range);
    if (pager) freeRange(fronts, range);
  }
  const { finished } = settings;
  const once =
    (kernel: Kernel): Kernel =>
    (a, at) => {
      const members = finished[at] ? 0 : kernel(a, at);
      if (!members) finished[at] = 1;
      return members;
    };
  return {
    subtree: once((a, at) => {
      pivotSubtree(fronts, a[at] | 0, a[at + 1] | 0);
      spill(a[at + 2] | 0);
    }),
    // It only holds the front back, which finds its own place.
    claim: () => {},
    spill: once((a, at) => spill(a[at] | 0)),
    pivot: once((a, at) => leadPanel(fronts, a[at] | 0)),
    panelTiles: (a, at) => helpPanel(fronts, a[at] | 0),
    update: once((a, at) => writeTile(fronts, a[at] | 0, a[at + 1] | 0, a[at + 2] | 0, a[at + 3] | 0, a[at + 4] | 0)),
  };
}

export const PIVOTED_PROGRAM = keysOf({ pivotedProgram }).pivotedProgram;
