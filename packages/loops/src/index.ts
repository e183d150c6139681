export { markUnset } from '#form';
export { fromBase64, RESERVES_FREELY } from '#host';
export { dropIdleHeap, type Host, isNative, KEPT_BYTES, maximaFor, openLoops, returnHeap, takeHeap } from './heap';
export { Idle } from './idle';
export { compiled, functionsOf, type Loop, Loops, numbersOf, resultOf } from './loops';
export { createMemory, isShortOfMemories, MOST_PAGES, PAGE_BYTES } from './memories';
export { BUILD, codeFor, type Exports, type Home, lacksWasm, openHome, type SharedLoops } from './module';
export type { NativeLoops } from './native';
export { type Stopped, stop, stopOf } from './stop';
export type { Copy, NumberArray } from './values';
export { compileWasm, hasWasm, type WasmLoad, wasmUnavailable } from './wasm-module';
export {
  borrow,
  giveBack,
  highWord,
  integer,
  integersFrom,
  mark,
  powerOfTwo,
  real,
  realScratch,
  realsFrom,
  release,
  reserve,
  STRETCH,
  scratch,
  shortened,
} from './words';
