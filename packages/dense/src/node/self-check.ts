import { KERNEL_SCRATCH, LOWER, NONE, packedOffset } from '../kernels';
import { type NativeLibrary, type NativeSet, STRIPS } from '../native-library';

/** Three strips of the tallest kind, which is a whole register tile; and the columns of the first panel. */
const ORDER = 24;
const FIRST = 8;

/**
 * Whether the kernels factorize A(i, j) = 4 (1 + min(i, j)), whose factor is 2 throughout its triangle. Every number on
 * the way is exact. It goes through POTRF, TRSM and SYRK, as a front does.
 */
export function passesSelfCheck(library: NativeLibrary, set: NativeSet): boolean {
  const strip = STRIPS[set];
  const stride = ORDER * strip;
  const heap = new Float64Array(KERNEL_SCRATCH + ORDER * (ORDER + 2));
  const kernels = library.open(set, heap, 0);
  const at = (i: number, j: number): number => KERNEL_SCRATCH + packedOffset(i, j, ORDER, strip);
  const [corner, below, rest, pivots] = [at(0, 0), at(FIRST, 0), at(FIRST, FIRST), at(ORDER, 0)];
  const others = ORDER - FIRST;
  for (let j = 0; j < ORDER; j++) for (let i = j; i < ORDER; i++) heap[at(i, j)] = 4 * (1 + j);
  kernels.factorColumns(corner, stride, FIRST, 0, FIRST, pivots, NONE, 0);
  kernels.trsm(below, stride, others, corner, stride, FIRST);
  kernels.gemm(rest, stride, below, stride, below, stride, others, others, FIRST, LOWER, NONE, 0);
  kernels.factorColumns(rest, stride, others, 0, others, pivots, NONE, 0);
  for (let j = 0; j < ORDER; j++) for (let i = j; i < ORDER; i++) if (heap[at(i, j)] !== 2) return false;
  return true;
}
