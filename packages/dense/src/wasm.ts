import { compileWasm, fromBase64, hasWasm, type WasmLoad, wasmUnavailable } from '@taskfront/loops';
import type { Block } from './block';
import { KERNELS_BASE64 } from './generated/wasm';
import { Kernels, NONE, type Packer } from './kernels';
import { pack, unpack } from './wasm-pack';

interface Exports {
  setScratch(address: number): void;
  dispatch(): void;
}

/** One source, built twice: the second fuses each multiplication with its addition where the processor can. */
export type WasmSet = 'simd128' | 'relaxed';
export const WASM_STRIP = 4;

let isRelaxed: boolean | undefined;

export function hasRelaxedSimd(): boolean {
  isRelaxed ??= hasWasm() && WebAssembly.validate(fromBase64(KERNELS_BASE64.relaxed));
  return isRelaxed;
}

const compiled: Partial<Record<WasmSet, WasmLoad>> = {};

export function loadWasm(set: WasmSet): WasmLoad {
  compiled[set] ??= compileWasm(KERNELS_BASE64[set]);
  return compiled[set];
}

/** Without a module only the first call of a kernel fails, so work that needs none goes on. */
function instantiate(load: WasmLoad, memory: WebAssembly.Memory): Exports {
  if ('module' in load) return new WebAssembly.Instance(load.module, { env: { memory } }).exports as unknown as Exports;
  return {
    setScratch() {},
    dispatch() {
      throw wasmUnavailable(load.unavailable);
    },
  };
}

export class WasmKernels extends Kernels implements Packer {
  readonly nativeSet = NONE;
  private readonly exports: Exports;

  constructor(
    load: WasmLoad,
    memory: WebAssembly.Memory,
    private readonly heap: Float64Array,
    scratch: number,
  ) {
    super(heap.subarray(scratch));
    this.exports = instantiate(load, memory);
    this.exports.setScratch(scratch);
  }

  dispatch(): void {
    this.exports.dispatch();
  }

  pack(x: number, block: Block): void {
    pack(this.heap, x, block);
  }

  unpack(x: number, block: Block, flags: number, alpha = 1, beta = 1): void {
    unpack(this.heap, x, block, flags, alpha, beta);
  }
}
