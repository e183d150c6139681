export { dgemm, dgetrf, dlaswp, dtrsm, gemm, potrf, syrk, type TileKernels, tileKernels, trsm } from '@taskfront/dense';
export { type ErrorCode, TaskfrontError } from '@taskfront/errors';
