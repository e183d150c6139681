// The codelets of a factorization with pivoting.
import { type HeapView, roundUp } from '@taskfront/dense';
import type { Kernel } from '@taskfront/runtime';
import { pivotCount, updateCount } from '../../analysis/tree';
import { updateExtent, updateTile } from '../../fronts/grid';
import { type Records, TEAM_STATE } from '../../fronts/records';
import type { FactorContext, Scheme } from '../../fronts/scheme';
import { Updates } from '../../fronts/updates';
import { Workspace } from '../../fronts/workspace';
import { Assembly } from './assembly';
import { Panel, type PivotSettings } from './panel';
import { type PartnerRule, PivotSearch } from './search';
import { submitBlocked } from './tasks';
import { Team } from './team';

/** Up to this many candidates are one block, searched at full height. */
const NARROW_PANEL = 48;
/** In multiply-adds: the lead does a smaller round sooner than it would wake a member. */
const SMALL_ROUND = 1e6;

class PivotingFronts {
  private readonly updates: Updates[];
  private readonly panel: Panel;
  private readonly assembly: Assembly;
  private readonly search: PivotSearch;
  private readonly team: Team;
  /** For a team of one, within a subtree. */
  private readonly state = new Int32Array(TEAM_STATE);

  constructor(
    private readonly space: Workspace,
    { places, settings }: FactorContext<PivotSettings>,
    rule: PartnerRule,
  ) {
    this.updates = Array.from({ length: space.fronts.sides }, (_, side) => new Updates(space, places, side));
    this.panel = new Panel(space, settings);
    this.assembly = new Assembly(space, this.panel, this.updates);
    this.search = new PivotSearch(this.panel, settings, rule);
    this.team = new Team(this.panel, this.assembly, this.search, settings);
  }

  subtree(from: number, to: number): void {
    const { panel } = this;
    const { lowest } = this.space.fronts;
    for (let s = from; s < to; s++) {
      this.factorizeWhole(s);
      panel.freeDelayed(s, from, to);
    }
    // Only now is it sure that the task will not run again, and read these once more.
    for (let s = from; s < to; s++) if (lowest[s] < from) panel.freeDelayed(s, 0, from);
  }

  /** Returns the members that the next round can use. */
  lead(s: number, range: number): number {
    const { team, panel } = this;
    const state = this.stateOf(range);
    for (let parts = team.lead(s, state); parts > 0; parts = team.lead(s, state)) {
      const { candidates, height } = panel.front;
      if (parts > 1 && height * candidates * candidates > Math.min(SMALL_ROUND, this.space.fronts.blockSize ** 3))
        return parts;
      team.work(s, state);
    }
    panel.freeDelayed(s, 0, s);
    return 0;
  }

  help(s: number, range: number): void {
    this.team.work(s, this.stateOf(range));
  }

  /** Writes tile (i, j) of the update, and adds pieces[first..end] of the children's. */
  update(s: number, i: number, j: number, first: number, end: number): void {
    const { fronts } = this.space;
    const { blockSize, strip } = fronts;
    const width = updateExtent(fronts, s, j);
    const origin = roundUp(pivotCount(fronts, s), strip);
    this.panel.open(s);
    for (const [side, updates] of this.updates.entries()) {
      const target = updates.tile(updateTile(fronts, s, i, j));
      this.panel.writeUpdate(side, target, i * blockSize, j * blockSize, updateExtent(fronts, s, i), width);
      updates.addPieces(target, width, origin + i * blockSize, origin + j * blockSize, first, end);
    }
  }

  private stateOf(range: number): Int32Array {
    return (this.space.records as Records).teams.subarray(range * TEAM_STATE, (range + 1) * TEAM_STATE);
  }

  private factorizeWhole(s: number): void {
    const { panel, team, state } = this;
    const candidates = panel.candidatesOf(s);
    if (candidates <= NARROW_PANEL) this.factorizeNarrow(s, candidates);
    else for (state.fill(0); team.lead(s, state) > 0; ) team.work(s, state);
    const m = updateCount(this.space.fronts, s);
    for (let side = 0; side < panel.sides && m > 0; side++) {
      panel.writeUpdate(side, this.updates[side].onStack(s), 0, 0, m, m);
      this.updates[side].finish(s);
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

export function pivotingScheme(name: 'ldl' | 'lu', sides: number, rule: PartnerRule): Scheme<PivotSettings> {
  function program(context: FactorContext<PivotSettings>, worker: number, view?: HeapView): Record<string, Kernel> {
    const space = new Workspace(context.memory, worker, view);
    const fronts = new PivotingFronts(space, context, rule);
    const { finished } = space.records as Records;
    const once =
      (kernel: Kernel): Kernel =>
      (a, at) => {
        const members = finished[at] ? 0 : kernel(a, at);
        if (!members) finished[at] = 1;
        return members;
      };
    return {
      subtree: once((a, at) => fronts.subtree(a[at] | 0, a[at + 1] | 0)),
      pivot: once((a, at) => fronts.lead(a[at] | 0, a[at + 1] | 0)),
      panelTiles: (a, at) => fronts.help(a[at] | 0, a[at + 1] | 0),
      update: once((a, at) => fronts.update(a[at] | 0, a[at + 1] | 0, a[at + 2] | 0, a[at + 3] | 0, a[at + 4] | 0)),
    };
  }
  return { shape: { name, sides, unit: true, guarded: false, dynamic: true }, submitBlocked, program };
}
