import * as dense from 'taskfront/dense';

export const potrf = ([a], [n]) => dense.potrf(a, n);
export const trsm = ([l, b], [m, n]) => dense.trsm(l, b, m, n);
export const syrk = ([a, c], [n, k]) => dense.syrk(a, c, n, k);
export const gemm = ([a, b, c], [m, n, k]) => dense.gemm(a, b, c, m, n, k);
