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
import { copyOut } from './copy-out';
import { pass, withLoopsNow } from './pooled-loops';

const matchBothTriangles = (A: Scalable, asGiven: boolean): Matching => weightedMatching(A, bothTriangles(A), asGiven);

const LOOPS = compiled({ matchBothTriangles, equilibrate, canReuseScaling });

export function scaleByMatching(A: Scalable, asGiven: boolean): Omit<Matching, 'rowOf'> {
  return withLoopsNow(A.cols + A.values.length, (loops) => {
    const { scaling, unmatched } = loops.call(LOOPS.matchBothTriangles, A, asGiven);
    return copyOut({ scaling, unmatched });
  });
}

export function scaleByEquilibration(A: Scalable): Scaling {
  return withLoopsNow(A.cols + A.values.length, (loops) => copyOut(loops.call(LOOPS.equilibrate, A, false)));
}

export const stillEquilibrates = (scaling: Scaling, A: Scalable): boolean =>
  pass(A.cols + A.values.length, LOOPS.canReuseScaling, scaling, A);
