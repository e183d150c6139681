import { WASM_BASE64 } from './generated/wasm';
import { type Kernels, MAX_WIDTH, type Packer } from './kernels';

/** Doubles that each thread sets aside for its kernels: see assembly/strips.ts. */
export const KERNEL_SCRATCH = 16 + 4 * MAX_WIDTH;

interface Exports extends Kernels {
  setScratch(address: number): void;
  pack(x: number, source: number, m: number, n: number): void;
  unpack(x: number, target: number, m: number, n: number, flags: number): void;
}

export function compileWasm(base64: string): WebAssembly.Module {
  if (typeof Buffer === 'function') return new WebAssembly.Module(Buffer.from(base64, 'base64'));
  return new WebAssembly.Module(Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)));
}

let compiled: WebAssembly.Module | undefined;

export function openWasm(memory: WebAssembly.Memory, heap: Float64Array, scratch: number): Kernels & Packer {
  compiled ??= compileWasm(WASM_BASE64);
  const exports = new WebAssembly.Instance(compiled, { env: { memory } }).exports as unknown as Exports;
  exports.setScratch(scratch);
  return {
    ...exports,
    pack(x, tile, m, n, staging) {
      heap.set(tile.subarray(0, m * n), staging);
      exports.pack(x, staging, m, n);
    },
    unpack(x, tile, m, n, flags, staging) {
      heap.set(tile.subarray(0, m * n), staging);
      exports.unpack(x, staging, m, n, flags);
      tile.set(heap.subarray(staging, staging + m * n));
    },
  };
}
