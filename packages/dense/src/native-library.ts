import type { NativeLoops } from '@taskfront/loops';
import type { Kernels, Packer } from './kernels';

type Numbers = Float64Array | Int32Array;

export type NativeSet = 'avx512' | 'avx2' | 'neon';

/** Rows a strip: see kernels.ts. */
export const STRIPS: Record<NativeSet, number> = { avx512: 8, avx2: 4, neon: 4 };

/** The pointers, rows and values of a sparse matrix. */
type Arrays = [Int32Array, Int32Array, Float64Array];
type Operands = [...A: Arrays, ...B: Arrays, ...C: Arrays];

/** See native/columns.h. */
export interface SparseKernels {
  add(...given: [...Operands, factors: Float64Array]): number;
  multiply(...given: [...Operands, met: Int32Array, from: number, lower: boolean]): number;
  addTransposed(
    ...given: [...Arrays, v: Float64Array, base: Float64Array, out: Float64Array, number: Float64Array]
  ): number;
  refillGram(...given: [...Operands, places: Int32Array, weights: Float64Array, sums: Float64Array]): number;
}

/** The addon, as the rest of the package sees it. */
export interface NativeLibrary extends SparseKernels, NativeLoops {
  file: string;
  /** What this processor can run, the fastest first. */
  instructionSets: NativeSet[];
  /** Whether `ulimit -v` is set. */
  hasAddressLimit: boolean;
  open(set: NativeSet, heap: Float64Array, scratch: number): Kernels & Packer;
  /** Copies or compares arrays of one type and length, on so many threads of the system's. Returns whether they differed. */
  stream(target: Numbers, source: Numbers, threads: number, compares: boolean): boolean;
  /** See native/checksum.h. */
  checksum(words: Int32Array, seed: number): number;
  haveChecksums(blocks: Int32Array, seed: number): boolean;
  /** Before use, also after `discard`: asks for huge pages, and returns the first address on a boundary of 4 KiB. */
  prepare(heap: Float64Array): number;
  /** Returns the pages to the system now, since a dropped SharedArrayBuffer is collected late. */
  discard(heap: Float64Array): void;
  /** Returns at once. A thread of libuv's then faults the pages in. */
  populate(heap: Float64Array): void;
  /** On Linux: see native/transfer.h and native/addon.c. */
  beginTransfer?(data: Float64Array, numbers: Float64Array): void;
  endTransfer?(ticket: number): number;
}

/** `isFinal` says that nothing the user installs or builds would help. */
export type NativeLoad = NativeLibrary | { unavailable: string; isFinal: boolean };
