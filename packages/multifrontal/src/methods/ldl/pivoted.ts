// LDLᵀ of any symmetric matrix, with 1×1 and 2×2 threshold pivots.

import type { Steps } from '@taskfront/runtime';
import type { RefactorizeOptions } from '../../analysis/options';
import { pivotingScheme } from '../pivoting/program';
import { PivotingSolver } from '../pivoting/solver';
import type { Job, Verdict } from '../solver';

export const LDL = pivotingScheme('ldl', 1);

export class LdlSolver extends PivotingSolver {
  readonly kind = 'ldl';

  constructor(job: Job) {
    super(job, LDL);
  }

  *factorize(options: RefactorizeOptions): Steps<Verdict> {
    this.checkScaling();
    return this.isStructurallySingular() ? 'singular' : yield* this.factorizeFronts(options);
  }
}
