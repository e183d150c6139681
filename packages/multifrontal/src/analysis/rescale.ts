// A scaling for values other than those that were analyzed.

import { compiled } from '@taskfront/loops';
import {
  bothTriangles,
  canReuseScaling,
  equilibrate,
  type Matching,
  type Scalable,
  type Scaling,
  weightedMatching,
} from '@taskfront/sparse';
import { keep } from './keep';
import { pass, withLoopsNow } from './pooled-loops';

const matchWhole = (A: Scalable, asGiven: boolean): Matching => weightedMatching(A, bothTriangles(A), asGiven);

const LOOPS = compiled({ matchWhole, equilibrate, canReuseScaling });

export function scaleByMatching(A: Scalable, asGiven: boolean): Omit<Matching, 'rowOf'> {
  return withLoopsNow(A.cols + A.values.length, (loops) => {
    const { scaling, unmatched } = loops.call(LOOPS.matchWhole, A, asGiven);
    return keep({ scaling, unmatched });
  });
}

export function scaleByEquilibration(A: Scalable): Scaling {
  return withLoopsNow(A.cols + A.values.length, (loops) => keep(loops.call(LOOPS.equilibrate, A, false)));
}

export const serves = (scaling: Scaling, A: Scalable): boolean =>
  pass(A.cols + A.values.length, LOOPS.canReuseScaling, scaling, A);
