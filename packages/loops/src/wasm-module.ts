// Compiles WebAssembly, where the host allows it.
import { TaskfrontError } from '@taskfront/errors';
import { fromBase64 } from '#host';

/** A module, or why there is none. It can be posted to another thread. */
export type WasmLoad = { module: WebAssembly.Module } | { unavailable: string };

export const hasWasm = (): boolean => typeof WebAssembly === 'object';

const refusal = (error: unknown): string =>
  `this host refuses to compile it. A Content Security Policy must allow "script-src 'wasm-unsafe-eval'", for the page ` +
  `and for its workers. The host says: ${(error as Error).message}`;

export function compileWasm(base64: string): WasmLoad {
  if (!hasWasm()) return { unavailable: "this host has none. Turn the engine's JIT compiler on." };
  try {
    return { module: new WebAssembly.Module(fromBase64(base64)) };
  } catch (error) {
    return { unavailable: refusal(error) };
  }
}

export const wasmUnavailable = (reason: string): TaskfrontError =>
  new TaskfrontError('BACKEND_UNAVAILABLE', `This needs WebAssembly, and ${reason}`);
