// The WebAssembly module of all compiled loops. It is compiled once, and sent to the threads.
import { LOOPS_BASE64, trapsOf } from '#form';
import { stop } from './stop';
import { compileWasm, type WasmLoad } from './wasm-module';

/** What a thread needs to run loops in a memory. */
export interface SharedLoops {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
}

export type Exports = Record<string, (...numbers: number[]) => number>;

/** Tells builds apart. Every layout in shared memory is described in the loops, so a change of one changes this. */
export const BUILD: number = LOOPS_BASE64.length;

let built: WasmLoad | undefined;

/** Undefined where the host has no WebAssembly, or forbids it. */
export function loopsModule(): WebAssembly.Module | undefined {
  built ??= compileWasm(LOOPS_BASE64);
  return 'module' in built ? built.module : undefined;
}

interface Imports {
  /** See assembly/memory.ts, and Kernels. */
  reach?(bytes: number): void;
  dispatch?(): void;
}

const nothing = (): void => {};

export function instantiate(
  { module, memory }: SharedLoops,
  { reach = nothing, dispatch = nothing }: Imports,
): Exports {
  const imports = { env: { memory }, memory: { reach }, loops: { dispatch, stop }, checked: trapsOf(module) };
  return new WebAssembly.Instance(module, imports).exports as Exports;
}
