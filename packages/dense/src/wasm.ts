import { fromBase64 } from '#host';
import { KERNELS_BASE64 } from './generated/wasm';
import { Kernels, Operation, type Packer } from './kernels';

interface Exports {
  setScratch(address: number): void;
  dispatch(): void;
}

/** One source, built twice: the second fuses each multiplication with its addition where the processor can. */
export type WasmSet = 'simd128' | 'relaxed';
export const WASM_STRIP = 4;

export const compileWasm = (base64: string): WebAssembly.Module => new WebAssembly.Module(fromBase64(base64));

let isRelaxed: boolean | undefined;

export function hasRelaxedSimd(): boolean {
  isRelaxed ??= typeof WebAssembly === 'object' && WebAssembly.validate(fromBase64(KERNELS_BASE64.relaxed));
  return isRelaxed;
}

const compiled: Partial<Record<WasmSet, WebAssembly.Module>> = {};

export class WasmKernels extends Kernels implements Packer {
  private readonly exports: Exports;

  constructor(
    set: WasmSet,
    memory: WebAssembly.Memory,
    private readonly heap: Float64Array,
    scratch: number,
  ) {
    super(heap.subarray(scratch));
    compiled[set] ??= compileWasm(KERNELS_BASE64[set]);
    this.exports = new WebAssembly.Instance(compiled[set], { env: { memory } }).exports as unknown as Exports;
    this.exports.setScratch(scratch);
  }

  dispatch(): void {
    this.exports.dispatch();
  }

  pack(x: number, tile: Float64Array, m: number, n: number, staging: number): void {
    this.heap.set(tile.subarray(0, m * n), staging);
    this.load(Operation.Pack, x, staging, m, n, 0, 0);
    this.run();
  }

  unpack(x: number, tile: Float64Array, m: number, n: number, flags: number, staging: number): void {
    this.heap.set(tile.subarray(0, m * n), staging);
    this.load(Operation.Unpack, x, staging, m, n, flags, 0);
    this.run();
    tile.set(this.heap.subarray(staging, staging + m * n));
  }
}
