export { gemm } from './gemm';
export { assemble, copy, extendAdd, largest, moveRows, pack, unpack } from './move';
export { eliminate, interchange, largestRow } from './pivot';
export { setScratch } from './strips';
export { backward, forward } from './substitute';
export { divide, factorColumns, trsm, trsmPlain } from './triangular';
