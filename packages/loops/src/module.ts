// Opens a memory for the compiled loops: the addon's, or else those of one WebAssembly module, which threads are sent.
import { LOOPS_BASE64, MAY_BE_NATIVE, SIGNATURES_JSON, trapsOf, Values } from '#form';
import { type KernelHeap, type NativeLoops, NativeValues, openNative } from './native';
import { stop } from './stop';
import type { Copy, Signature } from './values';
import { compileWasm, type WasmLoad } from './wasm-module';

/** What a thread needs to run loops in a memory. */
export interface SharedLoops {
  /** Left out for the addon's loops, which can work in any buffer. */
  module?: WebAssembly.Module;
  memory: WebAssembly.Memory | ArrayBufferLike;
}

export type Exports = Record<string, (...numbers: number[]) => number>;

/** A memory as one thread's loops reach it. */
export interface Home {
  shared: SharedLoops;
  exports: Exports;
  values: Values;
}

/** Tells builds apart. Every layout in shared memory is described in the loops, so a change of one changes this. */
export const BUILD: number = LOOPS_BASE64.length;

let built: WasmLoad | undefined;

/** Undefined where the host has no WebAssembly, or forbids it. */
export function loopsModule(): WebAssembly.Module | undefined {
  built ??= compileWasm(LOOPS_BASE64);
  return 'module' in built ? built.module : undefined;
}

export const lacksWasm = (): boolean => !loopsModule();

/** The code for a memory's SharedLoops; or undefined if the loops must run as their source. */
export function codeFor(
  native: NativeLoops | undefined,
  isWasmMemory: boolean,
): Omit<SharedLoops, 'memory'> | undefined {
  if (native && MAY_BE_NATIVE) return {};
  const module = isWasmMemory ? loopsModule() : undefined;
  return module && { module };
}

let parsed: Record<string, Signature> | undefined;

export function signatures(): Record<string, Signature> {
  parsed ??= JSON.parse(SIGNATURES_JSON) as Record<string, Signature>;
  return parsed;
}

export interface Imports {
  native: NativeLoops | undefined;
  copy(...copy: Copy): void;
  /** See assembly/memory.ts. */
  reach?(bytes: number): void;
  /** In a heap of kernels. The loops then take its arrays where they lie. */
  kernels?: KernelHeap & { dispatch(): void };
}

const nothing = (): void => {};

export function openHome(shared: SharedLoops, { native, copy, reach = nothing, kernels }: Imports): Home {
  const { module } = shared;
  const memory = 'buffer' in shared.memory ? shared.memory : { buffer: shared.memory };
  const inPlace = kernels?.doubles.buffer;
  if (module) {
    const loops = { dispatch: kernels?.dispatch ?? nothing, stop };
    const imports = {
      env: { memory: memory as WebAssembly.Memory },
      memory: { reach },
      loops,
      checked: trapsOf(module),
    };
    const exports = new WebAssembly.Instance(module, imports).exports as Exports;
    return { shared, exports, values: new Values(memory, exports.allocate, copy, inPlace) };
  }
  if (!native) throw new Error('This thread could not load the native addon that the calling thread uses.');
  const names = ['enter', 'enterAt', 'allocate', ...Object.keys(signatures())];
  const exports = openNative(native, names, memory.buffer, reach, kernels);
  return { shared, exports, values: new NativeValues(native, memory, exports.allocate, copy, inPlace) };
}
