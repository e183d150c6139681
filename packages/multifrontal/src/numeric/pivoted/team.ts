// The factorization of a wide panel, a block of columns at a time. The lead decides, and shares out rounds of tiles.
//
// A block's pivots are first sought in its diagonal tile alone. The tiles below are then solved, and checked afterwards.
// If a multiplier is too large, the block is restored from a copy, and searched at its full height.
//
// The lead may run on any thread, so all that it knows is in `state`. Members only take parts from NEXT, and set FAILED.

import { packedOffset, wholeStrips } from '@taskfront/dense';
import { integer, real } from '@taskfront/loops';
import { backupSize } from '../../plan/layout';
import { eigenvalueOf } from '../diagonal';
import type { PivotSettings } from '../engine';
import type { Assembly } from './assembly';
import type { Panel } from './panel';
import type { PivotSearch } from './search';

const PHASE = 0;
/** The round's next part, and how many it has. */
const NEXT = 1;
const PARTS = 2;
/** The block's pivots are [FROM, DONE), and its candidates end at END. Those from LIMIT on are not to be tried. */
const FROM = 3;
const DONE = 4;
const END = 5;
const LIMIT = 6;
const FAILED = 7;
/** Blocks to search at full height before a diagonal tile is trusted again, and how many after its next failure. */
const WAIT = 8;
const PENALTY = 9;
/** The copy's offset in the room, in cache lines. */
const COPY = 10;
/** Whether the candidates are in the last factorization's order, and none has failed yet. */
const REPLAYS = 11;

/** What the present round does. */
const NEW = 0;
const ASSEMBLE = 1;
const SOLVE = 2;
const UPDATE = 3;
const CLOSE = 4;

/** New candidates in a block that is searched at full height. More make a failure dearer; fewer make the updates thin. */
const SEARCHED_BLOCK = 48;

export class PanelTeam {
  private readonly blockSize: number;
  private state!: Int32Array;

  constructor(
    private readonly panel: Panel,
    private readonly assembly: Assembly,
    private readonly search: PivotSearch,
    private readonly settings: PivotSettings,
  ) {
    this.blockSize = panel.space.fronts.blockSize;
  }

  /** Takes front s to its next round, and returns that round's parts; or to its end, and returns 0. `state` starts as zeros. */
  lead(s: number, state: Int32Array): number {
    const { panel } = this;
    this.state = state;
    if (state[PHASE] === NEW) this.begin(s);
    panel.open(s);
    while (state[NEXT] >= state[PARTS]) {
      if (state[PHASE] === CLOSE) {
        const { candidates, height } = panel.front;
        panel.close(state[DONE]);
        panel.allocator.give(8 * real(state[COPY]), backupSize(panel.sides, this.blockSize, candidates, height));
        return 0;
      }
      if (state[PHASE] === SOLVE) this.judgeSolves();
      else if (state[PHASE] === UPDATE) this.nextBlock();
      else this.afterAssembly();
    }
    return state[PARTS] - state[NEXT];
  }

  /** Does parts of the round until none is left. */
  work(s: number, state: Int32Array): void {
    const { panel, blockSize } = this;
    this.state = state;
    panel.open(s);
    const { candidates, height } = panel.front;
    for (let part = Atomics.add(state, NEXT, 1); part < state[PARTS]; part = Atomics.add(state, NEXT, 1)) {
      if (state[PHASE] === ASSEMBLE) {
        this.assembly.assemble(part * blockSize, Math.min(candidates, (part + 1) * blockSize));
      } else if (state[PHASE] === SOLVE) {
        const row = this.tileEnd + part * blockSize;
        this.solveTile(row, Math.min(height, row + blockSize));
      } else {
        const down = this.blocksTo(height);
        const left = (state[DONE] & -panel.front.strip) + Math.floor(part / down) * blockSize;
        const top = (state[DONE] & -panel.front.strip) + (part % down) * blockSize;
        const to = Math.min(candidates, left + blockSize);
        // A search at full height has kept its own columns up to date.
        const from = Math.max(left, state[WAIT] > 0 ? state[END] : state[DONE]);
        const bottom = Math.min(height, top + blockSize);
        if (top >= left) panel.update(state[FROM], state[DONE], from, to, top, bottom);
      }
    }
  }

  private begin(s: number): void {
    const { panel, state } = this;
    panel.create(s, panel.candidatesOf(s));
    // Nothing may be refused in the middle of a block.
    panel.label();
    const { candidates, height } = panel.front;
    state[COPY] = integer(panel.allocator.take(backupSize(panel.sides, this.blockSize, candidates, height)) / 8);
    state[PENALTY] = 1;
    this.round(ASSEMBLE, Math.ceil(candidates / this.blockSize));
  }

  private afterAssembly(): void {
    const { panel, state } = this;
    if (panel.front.index === panel.space.fronts.schur) state[DONE] = panel.front.candidates;
    else state[LIMIT] = panel.replay();
    state[REPLAYS] = +panel.replays;
    this.nextBlock();
  }

  private round(phase: number, parts: number): void {
    const { state } = this;
    state[PHASE] = phase;
    state[NEXT] = 0;
    state[PARTS] = parts;
  }

  private nextBlock(): void {
    const { panel, state, search, blockSize } = this;
    const { strip, height, candidates } = panel.front;
    const from = state[DONE];
    const before = state[END];
    state[FROM] = from;
    if (from >= state[LIMIT] || (before === candidates && state[WAIT] > 0)) {
      this.round(CLOSE, 0);
      return;
    }
    state[WAIT] = Math.max(0, state[WAIT] - 1);
    state[END] = Math.min(state[LIMIT], before + blockSize);
    const corner = from & -strip;
    if (state[WAIT] > 0 || state[END] === before || state[END] - corner > 2 * blockSize) {
      this.searchBlock(Math.min(state[LIMIT], before + Math.min(blockSize, SEARCHED_BLOCK)));
      return;
    }
    this.move(true, corner, this.tileEnd, corner, state[END]);
    state[DONE] = search.inDiagonalTile(from, state[END], this.copy, state[REPLAYS] === 1);
    state[FAILED] = +(state[END] - from > 2 * (state[DONE] - from) || this.hasZeroPivot());
    this.move(false, corner, this.tileEnd, state[DONE], state[END]);
    if (state[FAILED]) this.fallBack(this.tileEnd);
    else this.round(SOLVE, Math.ceil((height - this.tileEnd) / blockSize));
  }

  private judgeSolves(): void {
    if (this.state[FAILED]) this.fallBack(this.panel.front.height);
    else this.updateRest();
  }

  /** Restores the block's pivot columns down to this row, and searches it at full height. */
  private fallBack(rowEnd: number): void {
    const { state } = this;
    this.move(false, state[FROM] & -this.panel.front.strip, rowEnd, state[FROM], state[DONE]);
    state[PENALTY] = Math.min(2 * state[PENALTY], 1 << 16);
    state[WAIT] = state[PENALTY];
    this.searchBlock(state[END]);
  }

  private searchBlock(end: number): void {
    const { state, search } = this;
    state[WAIT] = Math.max(1, state[WAIT]);
    state[END] = end;
    search.searched = false;
    state[DONE] = search.inPanel(state[FROM], end);
    if (search.searched || (end === state[LIMIT] && state[DONE] < end)) {
      state[LIMIT] = this.panel.front.candidates;
      state[REPLAYS] = 0;
    }
    this.updateRest();
  }

  private updateRest(): void {
    const { state } = this;
    const { candidates, height } = this.panel.front;
    const needed = state[DONE] > state[FROM] && (state[WAIT] > 0 ? state[END] : state[DONE]) < candidates;
    this.round(UPDATE, needed ? this.blocksTo(candidates) * this.blocksTo(height) : 0);
  }

  /** L(i,j) = A(i,j) U(j,j)⁻¹ D⁻¹ for these rows, and likewise the other side. */
  private solveTile(row: number, rowEnd: number): void {
    const { panel, state } = this;
    const { kernels, fronts } = panel.space;
    const { stride, front } = panel;
    const from = state[FROM];
    const done = state[DONE];
    const m = rowEnd - row;
    const corner = from & -front.strip;
    this.move(true, row, rowEnd, from, done);
    for (let side = 0; side < panel.sides; side++) {
      const own = panel.sideAt(side);
      const solved = own + panel.offset(row, from);
      const diagonal = panel.sideAt(1 - side) + panel.offset(corner, corner);
      kernels.trsm(own + panel.offset(row, corner), stride, m, diagonal, stride, done - corner, from - corner);
      kernels.divide(solved, stride, m, done - from, front.diagonal + 2 * from);
      const tested = front.index === fronts.tail ? Math.min(m, front.padded - row) : m;
      if (tested > 0 && !(this.settings.threshold * kernels.largest(solved, stride, tested, done - from) <= 1))
        state[FAILED] = 1;
    }
  }

  /** The tile alone cannot tell that a column is negligible. */
  private hasZeroPivot(): boolean {
    const { panel, state } = this;
    const { doubles } = panel.space;
    for (let k = state[FROM]; k < state[DONE]; k++)
      if (eigenvalueOf(doubles, k, panel.front.diagonal) === 0) return true;
    return false;
  }

  /** Copies rows [row, rowEnd) of the columns [from, to) of the block to its copy, or back. */
  private move(saves: boolean, row: number, rowEnd: number, from: number, to: number): void {
    const { panel, state } = this;
    const { strip, height } = panel.front;
    const corner = state[FROM] & -strip;
    const width = state[END] - corner;
    for (let side = 0; side < panel.sides && from < to; side++) {
      const here = panel.sideAt(side) + panel.offset(row, from);
      const there = this.copy + side * height * width + packedOffset(row - corner, from - corner, width, strip);
      if (saves) panel.space.kernels.copy(there, width * strip, here, panel.stride, rowEnd - row, to - from);
      else panel.space.kernels.copy(here, panel.stride, there, width * strip, rowEnd - row, to - from);
    }
  }

  private get copy(): number {
    return this.panel.space.inRoom(8 * real(this.state[COPY]));
  }

  /** The row after the diagonal tile's last strip. */
  private get tileEnd(): number {
    return wholeStrips(this.state[END], this.panel.front.strip);
  }

  /** The tiles from the strip of the first candidate that is left, to this row or column. */
  private blocksTo(end: number): number {
    return Math.ceil((end - (this.state[DONE] & -this.panel.front.strip)) / this.blockSize);
  }
}
