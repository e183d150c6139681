import { GATHER, NONE, PLAIN, roundUp, SCATTER } from '@taskfront/dense';
import type { Workspace } from '../numeric/workspace';
import { panelOffset, panelWidthOf } from '../plan/fronts';
import { pivotCount, updateCount } from '../plan/tree';
import type { Substitution } from './substitution';

/** Rows of a panel for one GEMM, which passes over them once for every few right-hand sides: they must stay in cache. */
const ROWS_A_PASS = 96;

/** For several right-hand sides. They are the rows of W, which has a column for each row of the front. */
export class BatchSubstitution implements Substitution {
  private width = 0;
  private pivots = 0;
  private padded = 0;
  private height = 0;
  private stride = 0;

  constructor(private readonly space: Workspace) {}

  forward(s: number, width: number): void {
    const { space } = this;
    const { kernels, fronts, stack } = space;
    const { strip } = fronts;
    this.gather(s, width);
    for (let j = 0, step = panelWidthOf(fronts, s); j * step < this.pivots; j++) {
      const done = j * step;
      const n = Math.min(step, this.pivots - done);
      const panel = this.panel(s, j);
      const solved = stack + done * strip;
      const pivot = fronts.first[s] + done;
      if (space.interchanged(pivot, n)) space.interchange(GATHER, solved, this.stride, width, pivot, n);
      kernels.trsm(solved, this.stride, width, panel, n * strip, n);
      for (let row = done + roundUp(n, strip); row < this.height; row += ROWS_A_PASS) {
        const rows = Math.min(ROWS_A_PASS, this.height - row);
        const l = panel + (row - done) * n;
        kernels.gemm(stack + row * strip, this.stride, solved, this.stride, l, n * strip, width, rows, n, 0, NONE, 0);
      }
    }
    this.movePivots(SCATTER, s);
    this.moveUpdateRows(SCATTER, s);
  }

  backward(s: number, width: number, divides: boolean, substitutes: boolean): void {
    const { space } = this;
    const { kernels, arena, fronts, stack } = space;
    const { strip } = fronts;
    if (pivotCount(fronts, s) === 0) return;
    this.gather(s, width);
    const { pivots, stride } = this;
    if (divides) kernels.divide(stack, stride, width, pivots, arena.pivots + 2 * fronts.first[s]);
    for (let step = panelWidthOf(fronts, s), j = Math.floor((pivots - 1) / step); substitutes && j >= 0; j--) {
      const done = j * step;
      const n = Math.min(step, pivots - done);
      const panel = this.panel(s, j);
      const solved = stack + done * strip;
      const row = done + roundUp(n, strip);
      const l = panel + (row - done) * n;
      const rows = this.height - row;
      if (rows > 0)
        kernels.gemm(solved, stride, stack + row * strip, stride, l, n * strip, width, n, rows, PLAIN, NONE, 0);
      kernels.trsmPlain(solved, stride, width, panel, n * strip, n);
      const pivot = fronts.first[s] + done;
      if (space.interchanged(pivot, n)) space.interchange(SCATTER, solved, stride, width, pivot, n);
    }
    this.movePivots(SCATTER, s);
  }

  private gather(s: number, width: number): void {
    const { doubles, fronts, stack } = this.space;
    const { strip } = fronts;
    this.width = width;
    this.pivots = pivotCount(fronts, s);
    this.padded = roundUp(this.pivots, strip);
    this.height = this.padded + updateCount(fronts, s);
    this.stride = this.height * strip;
    this.movePivots(GATHER, s);
    this.moveUpdateRows(GATHER, s);
    // Only earlier panels multiply the padding, by zeros; it must not hold a NaN.
    for (let row = 0; row < width && this.pivots > panelWidthOf(fronts, s); row += strip) {
      const at = stack + row * this.height;
      doubles.fill(0, at + this.pivots * strip, at + this.padded * strip);
    }
  }

  private panel(s: number, j: number): number {
    const { arena, fronts } = this.space;
    return arena.factor + fronts.factorAt[s] + panelOffset(roundUp(this.height, fronts.strip), fronts.blockSize, j);
  }

  private movePivots(mode: number, s: number): void {
    const { kernels, arena, fronts, stack } = this.space;
    const x = arena.work + fronts.first[s] * this.width;
    kernels.moveRows(mode, x, this.width, NONE, this.pivots, stack, this.stride, fronts.strip);
  }

  private moveUpdateRows(mode: number, s: number): void {
    const { kernels, arena, fronts, stack } = this.space;
    const table = arena.destination + fronts.rowPtr[s];
    const w = stack + this.padded * fronts.strip;
    kernels.moveRows(mode, arena.work, this.width, table, this.height - this.padded, w, this.stride, fronts.strip);
  }
}
