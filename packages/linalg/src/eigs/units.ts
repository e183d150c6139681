// How stiff each row of a pencil is beside its mass. No ratio here depends on the units of the unknowns.
import { type SparseMatrix, unitFor } from '@taskfront/sparse';

/**
 * The unit of the eigenvalues is the median ratio of a row of A to its mass. But most rows may hold a penalty or a token
 * mass, so it is at most this multiple of the least ratio, as far as that other share of the median allows.
 */
const MOST_OVER_LEAST = 1e3;
const LEAST_OF_MEDIAN = 1e-100;
/** The median of this many rows serves. */
const SAMPLES = 4096;
/** A bound must leave room for its multiples. */
const FARTHEST = 1e270;

/** Entry i is Σ |aᵢⱼ| weights[j], over j ≠ i; or with `squared` Σ (aᵢⱼ weights[j])². */
function sumBeside(
  { cols, colPtr, rowIdx, values }: SparseMatrix,
  weights: Float64Array,
  squared = false,
): Float64Array {
  const sums = new Float64Array(cols);
  for (let j = 0; j < cols; j++) {
    const weight = weights[j];
    let sum = 0;
    for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
      const i = rowIdx[p];
      if (i === j) continue;
      const magnitude = Math.abs(values[p]);
      const below = magnitude * weight;
      const above = magnitude * weights[i];
      sums[i] += squared ? below * below : below;
      sum += squared ? above * above : above;
    }
    sums[j] += sum;
  }
  return sums;
}

/** 1 / √size, or 0 where the size is not positive. */
export function inverseRoots(sizes: Float64Array): Float64Array {
  const roots = new Float64Array(sizes.length);
  for (let i = 0; i < sizes.length; i++) roots[i] = sizes[i] > 0 ? 1 / Math.sqrt(sizes[i]) : 0;
  return roots;
}

/** The row sums of |A| in the units that make `sizes` 1, and then in those of each row's diagonal. */
export function scaledRowSums(A: SparseMatrix, sizes: Float64Array, diagonal = A.diagonal()): Float64Array {
  const sums = sumBeside(A, inverseRoots(sizes));
  for (let i = 0; i < sums.length; i++) sums[i] = Math.abs(diagonal[i]) + sums[i] * Math.sqrt(sizes[i]);
  return sums;
}

export interface Units {
  /** Of the eigenvalues: a power of two. */
  unit: number;
  /** Gershgorin's bounds, in that unit, and at least 1 from zero. With a definite, diagonal M, they hold every eigenvalue. */
  bounds: [low: number, high: number];
  /** The size of each row of A, in the units of its diagonal entry. */
  stiffness: Float64Array;
}

function ratiosOf(stiffness: Float64Array, masses: Float64Array): Float64Array {
  const ratios = new Float64Array(masses.length);
  let count = 0;
  for (let i = 0; i < masses.length; i++) {
    ratios[count] = stiffness[i] / masses[i];
    if (ratios[count] > 0 && ratios[count] < Number.POSITIVE_INFINITY) count++;
  }
  return ratios.subarray(0, count);
}

function unitOf(ratios: Float64Array): number {
  const step = Math.ceil(ratios.length / SAMPLES) | 1;
  const sample = new Float64Array(Math.ceil(ratios.length / step)).map((_, k) => ratios[k * step]).sort();
  const median = sample[sample.length >> 1] ?? 1;
  let least = median;
  for (let i = 0; i < ratios.length; i++) if (ratios[i] < least) least = ratios[i];
  return 1 / unitFor(Math.max(Math.min(median, MOST_OVER_LEAST * least), LEAST_OF_MEDIAN * median));
}

function boundsOf(diagonal: Float64Array, sums: Float64Array, masses: Float64Array, unit: number): Units['bounds'] {
  let [low, high] = [-1, 1];
  for (let i = 0; i < sums.length; i++) {
    const beside = sums[i] - Math.abs(diagonal[i]);
    if (masses[i] === 0) continue;
    low = Math.min(low, (diagonal[i] - beside) / masses[i] / unit);
    high = Math.max(high, (diagonal[i] + beside) / masses[i] / unit);
  }
  return [Math.max(low, -FARTHEST), Math.min(high, FARTHEST)];
}

/** `masses` are not negative. If they are all 1, `areEqual` saves some passes over A. */
export function unitsOf(A: SparseMatrix, masses: Float64Array, areEqual: boolean): Units {
  const entries = A.diagonal();
  const sums = scaledRowSums(A, masses, entries);
  if (areEqual) {
    const unit = unitOf(ratiosOf(sums, masses));
    return { unit, bounds: boundsOf(entries, sums, masses, unit), stiffness: sums };
  }
  // A stiff neighbour passes on only aᵢⱼ² / aⱼⱼ, however light it is.
  const diagonal = entries.map(Math.abs);
  const passed = (sizes: Float64Array): Float64Array => sumBeside(A, inverseRoots(sizes), true);
  const withMass = passed(sums.map((sum, j) => (masses[j] > 0 ? sum : 0)));
  const massless = passed(diagonal.map((entry, j) => (masses[j] > 0 ? 0 : entry)));
  const own = diagonal.map((entry, i) => entry + withMass[i] || massless[i]);
  const unit = unitOf(ratiosOf(own, masses));
  const bounds = boundsOf(
    entries,
    sums.map((sum, i) => sum + massless[i]),
    masses,
    unit,
  );
  // A constraint has no size but that of the unknowns which it ties.
  const tied = passed(own.map((size, j) => size + unit * masses[j]));
  return { unit, bounds, stiffness: diagonal.map((entry, i) => entry + tied[i]) };
}
