import { DOUBTFUL, type Extremes, eigenvalueOf } from '../../numeric/diagonal';

/** The pivots of a factorization, by their positions. */
export interface Survey {
  zeros: number[];
  /** The smallest of the others, and the magnitudes of that and of the largest. */
  weakest: number;
  least: number;
  largest: number;
  /** Pairs: each doubtful one, and its magnitude. */
  doubtful: number[];
}

/** For a factorization that did not finish. */
export const NO_SURVEY: Survey = { zeros: [], weakest: 0, least: 0, largest: Number.POSITIVE_INFINITY, doubtful: [] };

/** The survey, if no pivot is doubtful. It leaves `weakest` out. */
export function quickSurvey({ least, largest }: Extremes): Survey | undefined {
  return least < DOUBTFUL ? undefined : { zeros: [], weakest: -1, least, largest, doubtful: [] };
}

export function surveyPivots(d: Float64Array, count: number): Survey {
  const zeros: number[] = [];
  const doubtful: number[] = [];
  let weakest = 0;
  let least = Number.POSITIVE_INFINITY;
  let largest = 0;
  for (let k = 0; k < count; k++) {
    const size = Math.abs(eigenvalueOf(d, k));
    if (size > largest) largest = size;
    if (size >= least && size >= DOUBTFUL) continue;
    if (size === 0) {
      zeros.push(k);
      continue;
    }
    if (!(size >= DOUBTFUL)) doubtful.push(k, size);
    if (size >= least) continue;
    least = size || 0;
    weakest = k;
  }
  return { zeros, weakest, least, largest, doubtful };
}

/** Pivots that were proven to be more than round-off may shrink by this factor before they need another proof. */
const MOST_SHRINKING = 2;

/** Whether the same pivots, in the same order, are doubtful as in an earlier factorization, and are hardly smaller. */
export function isNoWeaker({ doubtful }: Survey, earlier: Survey): boolean {
  const passes = (value: number, k: number): boolean =>
    k % 2 === 0 ? value === earlier.doubtful[k] : MOST_SHRINKING * value >= earlier.doubtful[k];
  return doubtful.length === earlier.doubtful.length && doubtful.every(passes);
}
