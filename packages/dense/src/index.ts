export {
  ASK_THE_DOCTOR,
  addonFile,
  allBackends,
  type Backend,
  type BackendChoice,
  chooseBackend,
  LABELS,
} from './backend';
export { rowMajor } from './block';
export { copyInto, profileStreams, type Stream, sameIntegers } from './copy';
export { bufferOf, type HeapView, openHeap, type SharedHeap, WASM_CAPACITY } from './heap';
export { DEFAULT_PANEL_WIDTH, HybridCholesky } from './hybrid-cholesky';
export {
  GATHER,
  KERNEL_SCRATCH,
  type Kernels,
  LOWER,
  MAX_WIDTH,
  NONE,
  OVERWRITE,
  PLAIN,
  packedOffset,
  roundUp,
  SCATTER,
  SCATTER_ADD,
  wholeStrips,
} from './kernels';
export { extend, type Lease, lease, leaseAlone, release } from './lease';
export { atPageBoundary, discardPages, library as loadedAddon, preparePages, touchAhead } from './pages';
export { dgemm, dgetrf, dlaswp, dtrsm, gemm, potrf, syrk, type TileKernels, tileKernels, trsm } from './tiles';
