// Systems with known solutions, one for each way that a factor is stored, for programs that run the built package.

/** It needs `taskfront` in scope. Every matrix is a permuted diagonally dominant one, or holds one. */
export const SYSTEMS = `
  /** entry(i, j) on the diagonal and between the vertices that are one of these steps apart. */
  function banded(n, steps, entry, symmetric) {
    const entries = [];
    for (let v = 0; v < n; v++) {
      entries.push([v, v, entry(v, v)]);
      for (const step of steps.filter((step) => v + step < n)) {
        entries.push([v + step, v, entry(v + step, v)]);
        if (!symmetric) entries.push([v, v + step, entry(v, v + step)]);
      }
    }
    return taskfront.SparseMatrix.fromEntries({ rows: n, cols: n, entries, symmetric });
  }
  const cube = (side, entry, symmetric) => banded(side ** 3, [1, side, side ** 2], entry, symmetric);
  const dominant = (scale) => (i, j) => scale * (i === j ? 7 : Math.sin(i + 2 * j));
  // Each unknown must pivot with its neighbour. The analysis of other values may put that in a later front.
  const paired = (scale) => (i, j) => scale * (i === j ? 1e-6 : (i ^ 1) === j ? 7 : Math.sin(i + 2 * j));
  const unpaired = (A) => taskfront.analyzeSync(cube(Math.round(Math.cbrt(A.cols)), dominant(1), true), { kind: 'ldl' });
  function tall(A) {
    const entries = [];
    for (let j = 0; j < A.cols; j++) {
      for (let p = A.colPtr[j]; p < A.colPtr[j + 1]; p++) entries.push([A.rowIdx[p], j, A.values[p]]);
      entries.push([A.rows + (j >> 1), j, A.get(j, j)]);
    }
    return taskfront.SparseMatrix.fromEntries({ rows: A.rows + A.cols, cols: A.cols, entries });
  }

  /** For each name: the matrix of a side and a scale, the options, and whether a factor's stats deserve the name. */
  const SYSTEMS = {
    cholesky: [(side, scale) => cube(side, dominant(scale), true), {}, ({ kind }) => kind === 'cholesky'],
    ldl: [(side, scale) => cube(side, paired(scale), true), { kind: 'ldl' }, ({ delayed }) => delayed > 0],
    'lu on fronts': [(side, scale) => cube(side, dominant(scale), false), { kind: 'lu' }, ({ tasks }) => tasks > 0],
    'lu by columns': [(side, scale) => banded(side ** 3, [1], dominant(scale), false), { kind: 'lu' }, ({ tasks }) => tasks === 0],
    complex: [
      (side, scale) => taskfront.ComplexMatrix.fromParts(cube(side, dominant(scale), true), cube(side, paired(scale), true)),
      {},
      ({ kind }) => kind !== 'cholesky',
    ],
    'least squares': [(side, scale) => tall(cube(side, dominant(scale), false)), {}, ({ leastSquares }) => Boolean(leastSquares)],
  };
  const matrixOf = (name, side, scale = 1) => SYSTEMS[name][0](side, scale);
  async function factorOf(name, A, options, factorize = taskfront.factorize) {
    const factor = await factorize(A, { ...SYSTEMS[name][1], ...(name === 'ldl' && { analysis: unpaired(A) }), ...options });
    if (!SYSTEMS[name][2](factor.stats)) throw new Error('Not ' + name + ': ' + JSON.stringify(factor.stats));
    return factor;
  }

  /** No two seeds have the same x, so a solve that meets another's workspace is wrong. */
  function caseOf(A, seed = 0) {
    const wave = (phase) => new Float64Array(A.cols).map((_, v) => Math.sin((seed + 1) * v + phase));
    const x = A.re ? { re: wave(0), im: wave(1) } : wave(0);
    return { x, b: A.multiply(x) };
  }
  const isNear = (x, exact) =>
    exact.re ? isNear(x.re, exact.re) && isNear(x.im, exact.im) : exact.every((value, v) => Math.abs(value - x[v]) < 1e-5);
  // Refinement would hide a solve that went wrong once. Without it, the growth of the LDLᵀ leaves errors of 1e-8.
  const solves = async (factor, { x, b }) => isNear(await factor.solve(b, { refine: false }), x);
  const solvesSync = (factor, { x, b }) => isNear(factor.solveSync(b, { refine: false }), x);
  const codeOf = (call) => (async () => call())().then(() => 'no error', (error) => error.code ?? error.stack);
`;

export const NAMES = ['cholesky', 'ldl', 'lu on fronts', 'lu by columns', 'complex', 'least squares'];

/** A module for Node, which prints what `body` returns. */
export const nodeProgram = (body: string): string => `
  import * as taskfront from 'taskfront';
  ${SYSTEMS}
  console.log(JSON.stringify(await (async () => { ${body} })()));`;

/** An object with this value under each of the names. */
export const forEach = (names: string[], value: unknown): object =>
  Object.fromEntries(names.map((name) => [name, value]));
