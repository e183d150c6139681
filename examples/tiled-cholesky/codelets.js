import { tileKernels } from 'taskfront/dense';

const { packed } = tileKernels();

export const pack = ([a], [m, n]) => packed.pack(a, m, n);
export const unpack = ([a], [m, n]) => packed.unpack(a, m, n);
export const potrf = ([a], [n]) => packed.potrf(a, n);
export const trsm = ([l, b], [m, n]) => packed.trsm(l, b, m, n);
export const syrk = ([a, c], [n, k]) => packed.syrk(a, c, n, k);
export const gemm = ([a, b, c], [m, n, k]) => packed.gemm(a, b, c, m, n, k);
