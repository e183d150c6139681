// The WebAssembly module of all compiled loops. It is compiled once, and sent to the threads.
import { compileWasm } from '@taskfront/dense';
import { LOOPS_BASE64 } from '../generated/loops';
import { failPivot, runOutOfRoom } from './stops';

/** What a thread needs to run loops in a memory. */
export interface SharedLoops {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
}

export type Exports = Record<string, (...numbers: number[]) => number>;

let built: WebAssembly.Module | false | undefined;

/** Undefined where the host has no WebAssembly, or forbids it. */
export function loopsModule(): WebAssembly.Module | undefined {
  try {
    built ??= compileWasm(LOOPS_BASE64);
  } catch {
    built = false;
  }
  return built || undefined;
}

interface Host {
  /** See assembly/memory.ts, and Kernels. */
  reach?(bytes: number): void;
  dispatch?(): void;
}

const nothing = (): void => {};

export function instantiate({ module, memory }: SharedLoops, { reach = nothing, dispatch = nothing }: Host): Exports {
  const imports = { env: { memory }, memory: { reach }, loops: { dispatch, failPivot, runOutOfRoom } };
  return new WebAssembly.Instance(module, imports).exports as Exports;
}
