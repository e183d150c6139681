// Threshold pivoting among a block of a panel's candidates. The kernel takes them in their order while they pass. One
// that fails is tried with its largest entry among the candidates, and otherwise goes to the back.

import { NONE, packedOffset, wholeStrips } from '@taskfront/dense';
import type { real } from '@taskfront/loops';
import type { PivotSettings } from '../engine';
import type { Panel } from './panel';

/** The columns for one call of the kernel. The rest of the block waits for a GEMM. */
const WINDOW = 24;
/** A block up to this wide is one window. */
const NARROW = 32;
/** Passes over the candidates that failed, where they can be delayed. More would delay slightly fewer. */
const PASSES = 2;

export class PivotSearch {
  /** Whether a candidate has failed since this was cleared. A block's last one does not count: see `search`. */
  searched = false;
  private readonly threshold: real;
  private readonly zero: real;
  /** The rows that are updated, and those of them whose multipliers are tested. */
  private rows = 0;
  private tested = 0;
  /** A copy of the block's own rows, which is interchanged with them; or NONE. */
  private copy = NONE;
  private corner = 0;
  private end = 0;

  constructor(
    private readonly panel: Panel,
    settings: PivotSettings,
  ) {
    this.threshold = settings.threshold;
    this.zero = settings.zero;
  }

  /** Seeks pivots among the columns [from, end), which are up to date, and keeps them so. Returns the end of the pivots. */
  inPanel(from: number, end: number): number {
    const { front, space } = this.panel;
    const { index, candidates } = front;
    // The rows below the tail are a Schur complement's, and no pivot may wait for them.
    const tail = index === space.fronts.tail;
    this.rows = front.height;
    this.tested = tail ? candidates : front.height;
    this.copy = NONE;
    const last = tail || space.fronts.parent[index] < 0;
    return this.search(from, end, end < candidates ? 1 : last ? candidates : PASSES);
  }

  /**
   * The same in the block's own rows alone. `copy` holds both sides of them, each of `front.height` rows, from the
   * block's first strip. With `inOrder` it stops at the first failure.
   */
  inDiagonalTile(from: number, end: number, copy: number, inOrder: boolean): number {
    const { strip } = this.panel.front;
    this.rows = this.tested = wholeStrips(end, strip);
    this.copy = copy;
    this.corner = from & -strip;
    return this.search(from, end, 1, inOrder);
  }

  /**
   * The one thing in which LDLᵀ and LU differ: how the entry in row `partner` of the failed column c becomes a pivot. With
   * two sides its row becomes the pivot row; with one it moves next to the column, for a 2×2 pivot. A second call undoes
   * that. Returns false if the kernel has tried it already.
   */
  private tryPartner(c: number, partner: number): boolean {
    const place = this.panel.sides === 1 ? c + 1 : c;
    if (partner > place) this.interchange(0, place, partner);
    return partner > place;
  }

  private interchange(side: number, p: number, q: number): void {
    const { panel, copy, corner } = this;
    panel.interchange(side, p, q);
    if (copy === NONE) return;
    const width = this.end - corner;
    const other = copy + (panel.sides - 1) * panel.front.height * width;
    const stride = packedOffset(panel.front.strip, 0, width, panel.front.strip);
    panel.space.kernels.interchange(
      side ? other : copy,
      side ? copy : other,
      copy,
      stride,
      this.rows - corner,
      p - corner,
      q - corner,
    );
  }

  private search(from: number, end: number, passes: number, inOrder = false): number {
    this.end = end;
    let done = from;
    for (let pass = 0, firstFailure = -1; pass < passes && done < end && done > firstFailure; pass++) {
      firstFailure = end;
      // The candidates [limit, end) have failed in this pass.
      for (let limit = end; done < limit; ) {
        const to = end - done <= NARROW ? end : done + WINDOW;
        const before = done;
        done = this.eliminate(done, to);
        // The last column of a window or block may only lack the other half of its 2×2 pivot.
        if (done >= limit || (done > before && to < end && done >= to - 1)) continue;
        if (done === end - 1 || inOrder) return done;
        this.searched = true;
        const next = this.withPartner(done, to);
        if (next > done) {
          done = next;
          continue;
        }
        firstFailure = Math.min(firstFailure, done);
        limit--;
        for (let side = 0; done < limit && side < this.panel.sides; side++) this.interchange(side, done, limit);
      }
    }
    return done;
  }

  private eliminate(from: number, to: number): number {
    const { panel, rows } = this;
    const { l, u, stride, front } = panel;
    const { kernels } = panel.space;
    const done = kernels.eliminate(
      l,
      u,
      stride,
      rows,
      this.tested,
      from,
      to,
      front.diagonal,
      this.threshold,
      this.zero,
    );
    panel.update(from, done, to, this.end, 0, rows);
    return done;
  }

  private withPartner(c: number, to: number): number {
    const { panel, end } = this;
    const { kernels, doubles } = panel.space;
    if (c + 1 === end) return c;
    const column = panel.l + panel.offset(0, c);
    const partner = kernels.largestRow(column, panel.stride, c + 1, end);
    const link = Math.abs(doubles[column + panel.offset(partner, 0)]);
    if (link === 0) return c;
    const below = end < this.tested ? kernels.largestRow(column, panel.stride, end, this.tested) : partner;
    if (link < this.threshold * Math.abs(doubles[column + panel.offset(below, 0)])) return c;
    if (!this.tryPartner(c, partner)) return c;
    const done = this.eliminate(c, to);
    if (done === c) this.tryPartner(c, partner);
    return done;
  }
}
