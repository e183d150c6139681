import { WASM_BASE64 } from './generated/wasm';
import { Kernels, Operation, type Packer } from './kernels';

interface Exports {
  setScratch(address: number): void;
  dispatch(): void;
}

export function compileWasm(base64: string): WebAssembly.Module {
  if (typeof Buffer === 'function') return new WebAssembly.Module(Buffer.from(base64, 'base64'));
  return new WebAssembly.Module(Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)));
}

let compiled: WebAssembly.Module | undefined;

export class WasmKernels extends Kernels implements Packer {
  private readonly exports: Exports;

  constructor(
    memory: WebAssembly.Memory,
    private readonly heap: Float64Array,
    scratch: number,
  ) {
    super(heap.subarray(scratch));
    compiled ??= compileWasm(WASM_BASE64);
    this.exports = new WebAssembly.Instance(compiled, { env: { memory } }).exports as unknown as Exports;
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
