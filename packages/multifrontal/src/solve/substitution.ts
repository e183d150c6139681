import { GATHER, SCATTER } from '@taskfront/dense';
import type { Workspace } from '../numeric/workspace';
import { heightOf } from '../plan/addresses';
import { panelOffset, panelWidthOf } from '../plan/fronts';
import { pivotCount, updateCount } from '../plan/tree';

/**
 * One front's share of a solve. Pivoting interchanged the columns of each panel without touching the rows of earlier
 * ones, so each panel applies its own interchanges on the way up, and undoes them on the way down.
 */
export interface Substitution {
  forward(s: number, width: number): void;
  backward(s: number, width: number, divides: boolean, substitutes: boolean): void;
}

/** For one right-hand side, in place. */
export class VectorSubstitution implements Substitution {
  constructor(private readonly space: Workspace) {}

  forward(s: number): void {
    const { space } = this;
    const { kernels, arena, fronts } = space;
    const k = pivotCount(fronts, s);
    const m = updateCount(fronts, s);
    const step = panelWidthOf(fronts, s);
    const height = heightOf(fronts, s);
    const table = arena.destination + fronts.rowPtr[s];
    for (let done = 0, panel = arena.factor + fronts.factorAt[s]; done < k; done += step) {
      const pivot = fronts.first[s] + done;
      const n = Math.min(step, k - done);
      if (space.interchanged(pivot, n)) this.interchange(GATHER, pivot, n);
      kernels.forward(panel, n, k - done, m, arena.work + pivot, arena.work, table);
      panel += n * (height - done);
    }
  }

  backward(s: number, _width: number, divides: boolean, substitutes: boolean): void {
    const { space } = this;
    const { kernels, arena, fronts } = space;
    const k = pivotCount(fronts, s);
    const m = updateCount(fronts, s);
    if (divides) this.divide(fronts.first[s], fronts.first[s + 1]);
    if (!substitutes || k === 0) return;
    const step = panelWidthOf(fronts, s);
    const height = heightOf(fronts, s);
    const table = arena.destination + fronts.rowPtr[s];
    for (let j = k === step ? 0 : Math.floor((k - 1) / step); j >= 0; j--) {
      const pivot = fronts.first[s] + j * step;
      const left = k - j * step;
      const n = Math.min(step, left);
      const panel = arena.factor + fronts.factorAt[s] + panelOffset(height, step, j);
      kernels.backward(panel, n, left, m, arena.work + pivot, arena.work, table);
      if (space.interchanged(pivot, n)) this.interchange(SCATTER, pivot, n);
    }
  }

  private interchange(mode: number, pivot: number, n: number): void {
    const { doubles, integers, arena, spare } = this.space;
    const x = arena.work + pivot;
    const order = arena.order + pivot;
    for (let c = 0; c < n; c++) doubles[spare + c] = doubles[x + c];
    if (mode === GATHER) for (let c = 0; c < n; c++) doubles[x + c] = doubles[spare + integers[order + c]];
    else for (let c = 0; c < n; c++) doubles[x + integers[order + c]] = doubles[spare + c];
  }

  /** As Kernels.divide. */
  private divide(from: number, to: number): void {
    const { doubles, arena } = this.space;
    for (let k = from; k < to; k++) {
      const d = arena.pivots + 2 * k;
      const x = arena.work + k;
      const link = doubles[d + 1];
      if (link === 0) {
        doubles[x] = doubles[d] === 0 ? 0 : doubles[x] / doubles[d];
        continue;
      }
      const top = doubles[d] / link;
      const bottom = doubles[d + 2] / link;
      const scale = 1 / (link * (top * bottom - 1));
      const u = doubles[x];
      doubles[x] = (u * bottom - doubles[x + 1]) * scale;
      doubles[x + 1] = (doubles[x + 1] * top - u) * scale;
      k++;
    }
  }
}
