// Times the kernels on one tile, in the packed form that fronts keep their tiles in.
import {
  type Backend,
  DEFAULT_PANEL_WIDTH,
  type HeapView,
  HybridCholesky,
  LOWER,
  lease,
  NONE,
  OVERWRITE,
  release,
  rowMajor,
} from '@taskfront/dense';
import { Bench } from 'tinybench';
import { javascriptGemm } from './javascript-gemm';

export const TILE = 192;
export const FLOPS = { GEMM: 2 * TILE ** 3, SYRK: TILE ** 3, TRSM: TILE ** 3, POTRF: TILE ** 3 / 3 };
export type KernelName = keyof typeof FLOPS;

export interface Timing {
  /** The best, in milliseconds. */
  time: number;
  /** Of the result's lower triangle, by which implementations are compared. */
  sum: number;
}

const AREA = TILE * TILE;
/** Every operand starts as this positive definite matrix. */
const OPERAND = Float64Array.from({ length: AREA }, (_, k) => {
  const distance = Math.abs(Math.floor(k / TILE) - (k % TILE));
  return distance === 0 ? 3 : 1 / (1 + distance);
});

export const gigaflops = (kernel: KernelName, { time }: Timing): number => FLOPS[kernel] / time / 1e6;

function measure(call: () => unknown, restore: () => unknown, result: () => Float64Array, time: number): Timing {
  const bench = new Bench({ time, iterations: 3, warmup: false, throws: true });
  const [task] = bench.add('kernel', call, { async: false, beforeEach: () => void restore() }).runSync();
  if (task.result.state !== 'completed') throw new Error(`The benchmark ended as ${task.result.state}.`);
  const sum = result().reduce((total, value, k) => (k % TILE <= k / TILE ? total + value : total), 0);
  return { time: task.result.latency.min, sum };
}

/** The doubles that `timeKernelIn` works in. */
export const ROOM = 4 * AREA;

export function timeKernel(backend: Backend, kernel: KernelName, milliseconds: number, packing = false): Timing {
  const leased = lease(backend, ROOM);
  const timing = timeKernelIn(
    { ...leased.heap, start: leased.start, strip: backend.strip },
    kernel,
    milliseconds,
    packing,
  );
  release(leased);
  return timing;
}

export interface Place extends Pick<HeapView, 'kernels' | 'doubles'> {
  start: number;
  strip: number;
}

/** With `packing`, a GEMM's time includes packing its two factors, as OpenBLAS's does. */
export function timeKernelIn(place: Place, kernel: KernelName, milliseconds: number, packing = false): Timing {
  const { kernels, doubles, start, strip } = place;
  const [a, b, c, pivots] = [0, 1, 2, 3].map((k) => start + k * AREA);
  const [n, stride] = [TILE, TILE * strip];
  const cholesky = new HybridCholesky(kernels, strip, DEFAULT_PANEL_WIDTH, false);
  const pack = (): void => {
    kernels.pack(a, rowMajor(OPERAND, n, n));
    kernels.pack(b, rowMajor(OPERAND, n, n));
  };
  const calls = {
    GEMM() {
      if (packing) pack();
      kernels.gemm(c, stride, a, stride, b, stride, n, n, n, 0, NONE, 0);
    },
    SYRK: () => kernels.gemm(c, stride, a, stride, a, stride, n, n, n, LOWER, NONE, 0),
    TRSM: () => kernels.trsm(c, stride, n, a, stride, n),
    POTRF: () => cholesky.factorize(c, stride, n, n, pivots, NONE),
  };
  const unpack = (): Float64Array => {
    const tile = new Float64Array(AREA);
    kernels.unpack(c, rowMajor(tile, n, n), OVERWRITE);
    return tile;
  };
  pack();
  return measure(calls[kernel], () => doubles.copyWithin(c, a, a + AREA), unpack, milliseconds);
}

export function timeJavascriptGemm(milliseconds: number): Timing {
  const [b, c] = [OPERAND.slice(), OPERAND.slice()];
  const call = (): void => javascriptGemm(OPERAND, b, c, TILE);
  return measure(
    call,
    () => c.set(OPERAND),
    () => c,
    milliseconds,
  );
}
