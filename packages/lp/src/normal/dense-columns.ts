import type { Columns } from '../columns';

/** A shorter column makes a clique that the dense kernels finish sooner than any treatment would. */
const SHORTEST = 40;
/** A dense column holds this share of the rows, or this multiple of their square root if that is less. */
const SHARE_OF_ROWS = 0.1;
const ROOT_MULTIPLE = 5;
/** Forming a product in JavaScript costs this many flops of the kernels. */
const PRODUCT_COST = 20;
/** Treatment costs accuracy, so it must promise to divide the work by this. */
const LEAST_GAIN = 2;

/**
 * The columns worth keeping out of A Θ Aᵀ, ascending. Leaving in a column of c entries costs c²/2 products and a clique
 * of c³/3 flops, which the longest one decides; taking out k columns costs about m k² flops.
 */
export function findDenseColumns({ rows, cols, colPtr }: Columns): Int32Array {
  const lengthOf = (j: number): number => colPtr[j + 1] - colPtr[j];
  const shortest = Math.max(SHORTEST, Math.min(SHARE_OF_ROWS * rows, ROOT_MULTIPLE * Math.sqrt(rows)));
  const candidates: number[] = [];
  let products = 0;
  let longestSparse = 0;
  for (let j = 0; j < cols; j++) {
    const length = lengthOf(j);
    products += (length * length) / 2;
    if (length >= shortest) candidates.push(j);
    else longestSparse = Math.max(longestSparse, length);
  }
  candidates.sort((a, b) => lengthOf(b) - lengthOf(a));
  let count = 0;
  let leastWork = Infinity;
  for (let k = 0; k <= Math.min(candidates.length, rows / 2); k++) {
    const longest = k < candidates.length ? lengthOf(candidates[k]) : longestSparse;
    const work = (PRODUCT_COST * products + longest ** 3 / 3 + rows * k * k) / (k === 0 ? LEAST_GAIN : 1);
    if (work < leastWork) [count, leastWork] = [k, work];
    products -= (longest * longest) / 2;
  }
  return Int32Array.from(candidates.slice(0, count)).sort();
}
