// Conjugate gradients on a cube, with `reduce` for the inner products.   node examples/conjugate-gradients/main.js
import assert from 'node:assert';
import { SparseMatrix } from 'taskfront';
import { createRuntime } from 'taskfront/runtime';
import { cg, codelets, registerBlocks, sequentialCg } from './cg.js';

const side = 20;
const I = SparseMatrix.identity(side);
const above = SparseMatrix.fromDiagonal(new Float64Array(side - 1).fill(1), 1);
const T = I.scale(2).subtract(above).subtract(above.transpose());
const A = T.kron(I).add(I.kron(T)).kron(I).add(I.kron(I).kron(T));
const b = new Float64Array(A.rows).fill(1);

const runtime = await createRuntime({ codelets });
const { x, iterations } = await cg(runtime, registerBlocks(runtime, A), b, 1e-10);
await runtime.close();

const expected = sequentialCg(A, b, 1e-10).x;
assert(x.every((value, i) => Math.abs(value - expected[i]) < 1e-9));
assert(A.multiply(x).every((value, i) => Math.abs(value - b[i]) < 1e-9));
console.log(`${A.rows} unknowns in ${iterations} iterations: within 1e-9 of the sequential result`);
