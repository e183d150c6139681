import { LOWER, OVERWRITE, wholeStrips } from '@taskfront/dense';
import { childBefore, lastChild, pivotCount, updateCount } from '../../analysis/tree';
import type { Workspace } from '../../store/workspace';
import type { Updates } from '../updates';
import { Block, type Elimination } from './elimination';

/** The classic multifrontal method, on a stack. */
export class WholeFronts {
  private readonly block: Block = new Block();

  constructor(
    private readonly space: Workspace,
    private readonly updates: Updates,
    private readonly elimination: Elimination,
  ) {}

  subtree(from: number, to: number): void {
    for (let s = from; s < to; s++) this.factorize(s);
  }

  /** The pivot columns are assembled first. The update is then written by its GEMM, so that nothing zeroes it. */
  private factorize(s: number): void {
    const { updates, elimination, block } = this;
    const { kernels, integers, arena, fronts } = this.space;
    const { strip, lowest } = fronts;
    const k = pivotCount(fronts, s);
    const m = updateCount(fronts, s);
    const padded = wholeStrips(k, strip);
    const panel = this.space.panelsOf(s);
    const stride = k * strip;
    updates.assemble(panel, k * wholeStrips(padded + m, strip), fronts.firstPart[s]);
    for (let child = lastChild(lowest, s); child >= 0; child = childBefore(lowest, s, child)) {
      const split = integers[arena.split + child];
      if (split > 0) updates.extendAdd(panel, stride, child, 0, updateCount(fronts, child), 0, split);
    }
    if (s === fronts.schur) return;
    block.pivot = fronts.first[s];
    block.at = panel;
    block.m = padded + m;
    block.n = k;
    elimination.factorize(block);
    if (m === 0) return;

    const update = updates.onStack(s);
    const below = panel + padded * k;
    const d = elimination.pivotsFrom(block.pivot);
    kernels.gemm(update, m * strip, below, stride, below, stride, m, m, k, LOWER | OVERWRITE, d, 0);
    updates.finish(s);
  }
}
