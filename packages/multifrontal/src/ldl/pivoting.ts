// Threshold pivoting on a fixed task graph. A block is first factorized in its planned order, at full speed, and
// checked afterwards; only if that fails are pivots sought within it. A pivot that fails anyway is noted in
// `arena.delays` and left out, so that one pass finds them all. The driver then moves them up the tree (delays.ts).
import { GATHER, HybridCholesky, MAX_WIDTH, NONE, roundUp } from '@taskfront/dense';
import type { Block, Elimination } from '../numeric/elimination';
import type { Workspace } from '../numeric/workspace';
import { pivotCount } from '../plan/tree';
import { PivotSearch } from './pivot-search';

export interface PivotRules {
  /** A pivot is delayed if it makes an entry of L larger than 1 / threshold. */
  threshold: number;
  /** A column of the scaled remainder with no entry above this is zero. */
  zero: number;
}

export class ThresholdPivoting implements Elimination {
  private readonly hybrid: HybridCholesky;
  private readonly search: PivotSearch;

  constructor(
    private readonly space: Workspace,
    panelWidth: number,
    private readonly rules: PivotRules,
  ) {
    this.hybrid = new HybridCholesky(space.kernels, space.fronts.strip, panelWidth, true);
    this.search = new PivotSearch(space, rules.zero);
  }

  factorize(block: Block): void {
    const { search, rules } = this;
    const { integers, arena, fronts } = this.space;
    const { pivot, m, n } = block;
    for (let c = 0; c < n; c++) integers[arena.order + pivot + c] = c;
    if (n <= MAX_WIDTH && this.inPlannedOrder(block)) return;
    // The rows below the tail are a Schur complement's, and no pivot may wait for them.
    search.begin(block, block.front === fronts.tail ? n : m);
    while (search.done < n) if (!search.step(rules.threshold)) break;
    while (search.done < n) {
      this.delay(block, search.done, n);
      search.drop();
    }
  }

  solve(block: Block, diagonal: number): void {
    const { space, search } = this;
    const { kernels, doubles, fronts } = space;
    const { pivot, at, m, n } = block;
    const stride = n * fronts.strip;
    const d = this.pivotsFrom(pivot);
    if (space.interchanged(pivot, n)) space.interchange(GATHER, at, stride, m, pivot, n);
    kernels.trsm(at, stride, m, diagonal, stride, n);
    search.begin(block, m);
    for (let c = 0; c < n; c++) {
      if (isZeroPivot(doubles, d, c) && search.largestIn(c, 0, m) > this.rules.zero) {
        this.delay(block, c, 0);
      }
    }
    kernels.divide(at, stride, m, n, d);
    const largest = kernels.largest(at, stride, m, n);
    for (let c = 0; c < n && !(this.rules.threshold * largest <= 1); c++) {
      if (this.rules.threshold * search.largestIn(c, 0, m) <= 1) continue;
      this.delay(block, c, 0);
      // Its entries would only make sound pivots further up fail too.
      for (let row = 0; row < m; row += fronts.strip) {
        const column = at + row * n + c * fronts.strip;
        doubles.fill(0, column, column + fronts.strip);
      }
    }
  }

  pivotsFrom(pivot: number): number {
    return this.space.arena.pivots + 2 * pivot;
  }

  /** Leaves the block as it was if this fails. */
  private inPlannedOrder({ pivot, at, m, n }: Block): boolean {
    const { kernels, doubles, spare, fronts } = this.space;
    const stride = n * fronts.strip;
    const d = this.pivotsFrom(pivot);
    kernels.copy(spare, stride, at, stride, m, n);
    let sound = this.hybrid.factorize(at, stride, m, n, d, NONE) < 0;
    for (let c = 0; sound && c < n; c++) sound = Math.abs(doubles[d + 2 * c]) > this.rules.zero;
    if (sound && this.rules.threshold * kernels.largest(at, stride, m, n) <= 1) return true;
    kernels.copy(at, stride, spare, stride, m, n);
    return false;
  }

  /** Notes that column c must wait for the row of its largest entry from `from` down. */
  private delay(block: Block, c: number, from: number): void {
    const { integers, arena, fronts } = this.space;
    const { front, pivot } = block;
    let awaited = pivot + c;
    if (this.search.largestIn(c, from, block.m) > 0) {
      const row = block.row + this.search.row;
      const below = row - roundUp(pivotCount(fronts, front), fronts.strip);
      awaited = below < 0 ? fronts.first[front] + row : fronts.rows[fronts.rowPtr[front] + below];
    }
    // Several tiles may report one column. The latest row wins, whichever comes first.
    const cell = arena.delays + pivot + integers[arena.order + pivot + c];
    for (let seen = 0; seen <= awaited; ) {
      const found = Atomics.compareExchange(integers, cell, seen, awaited + 1);
      seen = found === seen ? awaited + 1 : found;
    }
    integers[arena.signal] = 1;
  }
}

/** Whether the k-th of these pivots is a 1×1 zero. */
export function isZeroPivot(doubles: Float64Array, pivots: number, k: number): boolean {
  const d = pivots + 2 * k;
  return doubles[d] === 0 && doubles[d + 1] === 0 && (k === 0 || doubles[d - 1] === 0);
}
