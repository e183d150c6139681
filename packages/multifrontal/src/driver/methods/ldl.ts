// LDLᵀ of any symmetric matrix, with 1×1 and 2×2 threshold pivots.

import type { Steps } from '@taskfront/runtime';
import type { RefactorizeOptions } from '../../analysis/options';
import type { Extremes } from '../../numeric/diagonal';
import type { Ending } from '../../numeric/engine';
import { SHAPES } from '../../plan/layout';
import { PivotingSolver } from './pivoting';

export class LdlSolver extends PivotingSolver {
  readonly kind = 'ldl';
  readonly shape = SHAPES.ldl;

  *factorize(options: RefactorizeOptions): Steps<Ending<Extremes>> {
    this.checkScaling();
    if (this.isStructurallySingular()) return { is: 'failed', index: this.unmatched };
    if (!this.opened) yield* this.openEngine();
    return yield* this.runEngine(options);
  }
}
