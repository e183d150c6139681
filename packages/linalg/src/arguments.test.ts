import { dgemm, dgetrf, dlaswp, dtrsm, gemm, potrf, syrk, tileKernels, trsm } from '@taskfront/dense';
import { analyze, analyzeSync } from '@taskfront/multifrontal';
import { createRuntime } from '@taskfront/runtime';
import { Assembler, BlockMatrix, backwardError, ComplexMatrix, SparseMatrix } from '@taskfront/sparse';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { warn } from '../../errors/src/warning';
import { BasisLu, factorizeLu, normalEquations, SparseVector } from '../../lp/src/index';
import { eigs, eigsSync } from './eigs/eigs';
import { factorize, factorizeSync } from './factorize';
import { solve, solveSync } from './solve';

// The real one gives each message once, which would hide a wrong one in a later test.
vi.mock('../../errors/src/warning', () => ({ warn: vi.fn() }));
beforeEach(() => {
  warn.mockClear();
});
const warnings = () => warn.mock.calls.splice(0).map(([message]) => message);
const oneWarning = (words) => [expect.stringContaining(words)];

const { fromDense, identity } = SparseMatrix;
// biome-ignore format: matrices
const [FULL, LOWER, UNEVEN] = [[[4, 1], [1, 3]], [[4, 0], [1, 3]], [[4, 2], [1, 3]]];
const [A, U] = [fromDense(FULL, { symmetric: true }), fromDense(UNEVEN)];
const Z = ComplexMatrix.fromParts(A, identity(2).scale(0), { symmetry: 'hermitian' });
const z = { re: [1, 2], im: [3, 4] };

function formsOf(rows) {
  const entries = rows.flatMap((row, i) => row.flatMap((value, j) => (value ? [[i, j, value]] : [])));
  const [i, j, values] = [0, 1, 2].map((k) => entries.map((entry) => entry[k]));
  const [csc, csr, shape] = [fromDense(rows), fromDense(rows).transpose(), { rows: 2, cols: 2 }];
  return {
    fromTriplets: { ...shape, i, j, values },
    fromEntries: { ...shape, entries },
    fromCsc: csc,
    fromCsr: { ...shape, rowPtr: csr.colPtr, colIdx: csr.rowIdx, values: csr.values },
    complex: { ...shape, i, j, re: values, im: values },
    mathjs: { mathjs: 'DenseMatrix', data: rows },
  };
}
const FORMS = formsOf(FULL);

function blocks() {
  const K = new BlockMatrix([1, 1]);
  for (const [i, j] of FORMS.fromEntries.entries) K.set(i, j, [FULL[i][j]]);
  return K;
}

function assembled(options = { symmetric: true }, element = FULL) {
  const assembler = new Assembler({ order: 2, ...options });
  assembler.add([0, 1], element);
  return assembler;
}

const tile = () => Float64Array.from(FULL.flat());
const KERNELS = {
  potrf: () => [tile(), 2],
  trsm: () => [tile(), tile(), 2, 2],
  syrk: () => [tile(), tile(), 2, 2],
  gemm: () => [tile(), tile(), tile(), 2, 2, 2],
};
const ROW_MAJOR_KERNELS = {
  ...KERNELS,
  dgemm: () => [tile(), tile(), tile(), 2, 2, 2, {}],
  dtrsm: () => [tile(), tile(), 2, 2, {}],
  dgetrf: () => [tile(), 2, 2, new Int32Array(2)],
  dlaswp: () => [tile(), 2, 2, Int32Array.of(1), 1, {}],
};
const unit = () => new SparseVector(2).add(0, 1);
const SCHUR_CALLS = {
  schurComplement: [],
  reduce: [[1, 2]],
  reduceSync: [[1, 2]],
  expand: [[1, 2], [3]],
  expandSync: [[1, 2], [3]],
};
const methodsOf = (owner, calls) =>
  Object.fromEntries(Object.keys(calls).map((name) => [name, owner[name].bind(owner)]));
const constructors = {
  Assembler: (...given) => new Assembler(...given),
  BlockMatrix: (...given) => new BlockMatrix(...given),
};

/** For each owner of calls: what makes it, what it hides from users, and each call's arguments up to the last that it takes. */
// biome-ignore format: a table
const OWNERS = {
  'SparseMatrix statics': [() => SparseMatrix, ['wrap', 'fromColumns'], {
    fromTriplets: [FORMS.fromTriplets], fromEntries: [FORMS.fromEntries], fromCsc: [FORMS.fromCsc], fromCsr: [FORMS.fromCsr],
    fromDense: [FULL, {}], fromMathjs: [FORMS.mathjs, {}], fromShared: [A], identity: [2], fromDiagonal: [[1, 2], 0], fromBlocks: [[[A]], {}],
  }],
  SparseMatrix: [() => A, [], {
    get: [0, 1], multiply: [[1, 2]], multiplyTransposed: [[1, 2]], add: [U, 2, {}], subtract: [U, 2, {}], scale: [2, {}],
    gram: [{}], congruence: [U, {}], kron: [U], submatrix: [[1], [0]], diagonal: [0], lower: [0], upper: [0], norm: [1],
    transpose: [], toDense: [], toShared: [],
  }],
  'ComplexMatrix statics': [() => ComplexMatrix, ['fromColumns'], { fromTriplets: [FORMS.complex], fromParts: [A, U] }],
  ComplexMatrix: [() => Z, ['expanded'], { get: [0, 1], multiply: [z] }],
  BlockMatrix: [blocks, ['view', 'column', 'renumber', 'write', 'create'], {
    sizeOf: [1], offsetOf: [1], addColumn: [2, 0], removeColumn: [0], set: [1, 0, [5]], add: [1, 0, [5]], get: [1, 0],
    remove: [1, 0], toSparse: [],
  }],
  Assembler: [assembled, ['testMark', 'mergePending'], { add: [[1, 0], FULL], reset: [], toSparse: [] }],
  // As a listener, `dispose` is handed anything.
  ComplexFactor: [() => factorizeSync(Z, { trace: true }), ['dispose', 'matrix'], {
    solve: [z, {}], solveSync: [z, {}], refactorize: [Z, {}], refactorizeSync: [Z, {}], inertia: [], logDeterminant: [],
    nullSpace: [{}], nullSpaceSync: [{}], save: () => [new WritableStream(), {}], share: [],
    conditionEstimate: [], conditionEstimateSync: [], trace: [],
  }],
  Factor: [() => factorizeSync(A, { trace: true }), ['dispose', 'matrix', 'saveWith', 'shareWith', ...Object.keys(SCHUR_CALLS)], {
    solve: [[1, 2], {}], solveSync: [[1, 2], {}], refactorize: [A, {}], refactorizeSync: [A, {}], inertia: [], parts: [],
    determinantSign: [], logDeterminant: [], shifts: [], conditionEstimate: [], conditionEstimateSync: [], trace: [],
    selectedInverse: [], selectedInverseSync: [], nullSpace: [{}], nullSpaceSync: [{}],
    save: () => [new WritableStream(), {}], share: [],
  }],
  'Factor with schur': [() => methodsOf(factorizeSync(A, { schur: [1] }), SCHUR_CALLS), [], SCHUR_CALLS],
  SelectedInverse: [() => factorizeSync(A).selectedInverseSync(), ['dispose'], { get: [0, 1], toSparse: [] }],
  BasisLu: [() => new BasisLu(U, [0, 1]), ['solveEntering', 'checkColumn', 'checkSolve'], {
    factorize: [[1, 0]], repair: [], ftran: () => [unit()], btran: () => [unit()], ftranColumn: () => [2, unit()], replace: [0, 2],
  }],
  LuFactor: [() => factorizeLu(U), [], { solve: [[1, 2], {}] }],
  analyses: [() => ({ analyze, analyzeSync, factorizeLu, normalEquations }), [], {
    analyze: [A, {}], analyzeSync: [A, {}], factorizeLu: [U, {}], normalEquations: [U, {}],
  }],
  functions: [() => ({ solve, solveSync, factorize, factorizeSync, eigs, eigsSync, backwardError, ...constructors }), [], {
    solve: [A, [1, 2], {}], solveSync: [A, [1, 2], {}], factorize: [A, {}], factorizeSync: [A, {}], eigs: [A, {}],
    eigsSync: [A, {}], backwardError: [A, [1, 2], [3, 4]], Assembler: [{ order: 2 }], BlockMatrix: [[1, 2]],
  }],
  'taskfront/dense': [() => ({ potrf, trsm, syrk, gemm, dgemm, dtrsm, dgetrf, dlaswp, tileKernels }), [], {
    ...ROW_MAJOR_KERNELS, tileKernels: ['wasm'],
  }],
  tileKernels: [() => tileKernels('wasm'), [], ROW_MAJOR_KERNELS],
  packed: [() => tileKernels().packed, [], { ...KERNELS, pack: () => [tile(), 2, 2], unpack: () => [tile(), 2, 2] }],
};

describe.each(Object.entries(OWNERS))('%s', (_, [make, hidden, calls]) => {
  test('has no call that is left out here', () => {
    const owner = make();
    const holder = typeof owner === 'function' || owner.constructor === Object ? owner : Object.getPrototypeOf(owner);
    const members = Object.entries(Object.getOwnPropertyDescriptors(holder));
    const names = members.filter(([name, { value }]) => typeof value === 'function' && name !== 'constructor');
    expect(names.map(([name]) => name).sort()).toEqual([...hidden, ...Object.keys(calls)].sort());
  });

  test.each(Object.entries(calls))(
    '%s warns of what it does not take, and gives the same result',
    async (name, taken) => {
      async function outcome(...extra) {
        const [owner, given] = [make(), typeof taken === 'function' ? taken() : taken];
        const result = await owner[name](...given, ...extra);
        const left = given.map((value) => (value instanceof WritableStream ? value.locked : value));
        return [name === 'trace' || name === 'share' ? Object.keys(result) : result, left, owner.toSparse?.()];
      }
      const expected = await outcome();
      expect(await outcome({ unknown: undefined }, undefined)).toEqual(expected);
      expect(warnings()).toEqual([]);
      for (const [extra, words] of [
        [{ unknown: 1 }, "'unknown'"],
        [Float64Array.of(9, 9), `argument ${expected[1].length + 1} is ignored`],
        [true, 'is ignored'],
      ]) {
        expect(await outcome(extra)).toEqual(expected);
        expect(warnings()).toEqual([expect.stringMatching(`(?=.*${name}).*${words}`)]);
      }
    },
  );
});

test('a call that serves as a callback warns of nothing', () => {
  const vectors = [[1, 2]];
  const product = [Float64Array.of(6, 7)];
  expect([vectors.map(A.multiply, A), Array.from(vectors, A.multiplyTransposed, A)]).toEqual([product, product]);
  expect([z].map(Z.multiply, Z)).toEqual([Z.multiply(z)]);
  expect([[FULL].map(fromDense)[0].toDense(), [FORMS.fromCsc].map(SparseMatrix.fromCsc)[0].nnz]).toEqual([FULL, 4]);
  expect([U, U].reduce(ComplexMatrix.fromParts).get(0, 1)).toEqual({ re: 2, im: 2 });
  const K = blocks();
  expect(Int32Array.of(1, 0).map(K.offsetOf, K)).toEqual(Int32Array.of(1, 0));
  new Set([0]).forEach(K.removeColumn, K);
  expect([K.order, ['wasm'].map(tileKernels)[0].backend]).toEqual([1, 'wasm']);
  expect(warnings()).toEqual([]);
});

describe.each([
  ...['fromTriplets', 'fromEntries', 'fromCsc', 'fromCsr'].map((name) => [
    name,
    (rows, marks) => SparseMatrix[name]({ ...formsOf(rows)[name], symmetric: undefined, ...marks }),
  ]),
  ['fromDense', fromDense],
  ['fromMathjs', (rows, marks) => SparseMatrix.fromMathjs(formsOf(rows).mathjs, marks)],
  ['fromBlocks', (rows, marks) => SparseMatrix.fromBlocks([[fromDense(rows)]], marks)],
  ['Assembler', (rows, marks) => assembled(marks, rows === LOWER ? FULL : rows).toSparse()],
])('the marks of %s', (name, make) => {
  const outcome = (rows, marks) => [make(rows, marks).toDense(), make(rows, marks).symmetric, [...new Set(warnings())]];

  test('`symmetry` is obeyed', () => {
    for (const symmetry of ['symmetric', 'hermitian'])
      for (const rows of [LOWER, FULL]) expect(outcome(rows, { symmetry })).toEqual([FULL, true, []]);
    expect(outcome(UNEVEN, { symmetry: 'general' })).toEqual([UNEVEN, false, []]);
    expect(outcome(LOWER, { symmetry: 'symmetric', symmetric: true })).toEqual([FULL, true, []]);
  });

  test('what cannot be obeyed gives a warning', () => {
    expect(outcome(UNEVEN, { symmetry: 'symmetric' })).toEqual([UNEVEN, false, oneWarning('the entries do not')]);
    expect(outcome(FULL, { symmetry: 'symmetric', symmetric: false })).toEqual([FULL, false, oneWarning('otherwise')]);
    expect(() => make(UNEVEN, { symmetric: true })).toThrow(/not symmetric/);
    for (const marks of [{ symetric: true }, { symmetry: 'skew' }]) {
      if (name === 'fromBlocks') expect(() => make(FULL, marks)).toThrow(Object.keys(marks)[0]);
      else expect(outcome(FULL, marks)).toEqual([FULL, false, oneWarning(Object.keys(marks)[0])]);
    }
  });
});

test('an Assembler that gives up `symmetry` keeps its sum', () => {
  const assembler = assembled({ symmetry: 'symmetric' });
  expect(assembler.toSparse().nnz).toBe(3);
  assembler.add([0, 1], FULL);
  assembler.add([0, 1], UNEVEN);
  expect([assembler.symmetric, assembler.toSparse().toDense().flat()]).toEqual([false, [12, 4, 3, 9]]);
});

test('the symmetry of a complex matrix whose arrays are spread is not taken for that of one part', () => {
  const H = ComplexMatrix.fromParts(A, U.subtract(U.transpose()), { symmetry: 'hermitian' });
  expect(
    SparseMatrix.fromCsc({ ...H, values: H.im })
      .toDense()
      .flat(),
  ).toEqual([0, 0, -1, 0]);
  expect(warnings()).toContainEqual(expect.stringContaining('symmetry: "hermitian" is ignored'));
});

test.each([
  ['fromTriplets', (rows, marks) => ComplexMatrix.fromTriplets({ ...formsOf(rows).complex, ...marks })],
  ['fromParts', (rows, marks) => ComplexMatrix.fromParts(fromDense(rows), fromDense(rows), marks)],
])('ComplexMatrix.%s obeys `symmetric`, or warns', (_, make) => {
  for (const [rows, marks, symmetry, corner, expected] of [
    [LOWER, { symmetric: true }, 'symmetric', 1, []],
    [LOWER, { symmetric: false }, 'general', 0, []],
    [UNEVEN, { symmetric: true }, 'general', 2, oneWarning('the entries do not')],
    [LOWER, { symmetric: true, symmetry: 'general' }, 'general', 0, oneWarning('otherwise')],
    [LOWER, { symmetric: 'hermitian' }, 'general', 0, oneWarning("marked by 'symmetry'")],
    [LOWER, { hermitian: true }, 'general', 0, oneWarning("'hermitian'")],
  ]) {
    const matrix = make(rows, marks);
    expect([matrix.symmetry, matrix.get(0, 1), warnings()]).toEqual([symmetry, { re: corner, im: corner }, expected]);
  }
});

// biome-ignore format: a table
test.each([
  ['submatrix', (options) => U.submatrix([1, 0], null, options), [1, 3, 4, 2]],
  ['kron', (options) => U.kron(fromDense([[2]]), options), [8, 4, 2, 6]],
  ['lower', (options) => U.lower(0, options), [4, 0, 1, 3]],
  ['upper', (options) => A.upper(1, options), [0, 1, 0, 0]],
  ['transpose', (options) => U.transpose(options), [4, 1, 2, 3]],
  ['BlockMatrix.toSparse', (options) => blocks().toSparse(options), [4, 1, 1, 3]],
  ['SelectedInverse.toSparse', (options) => factorizeSync(fromDense([[1, 1], [1, 2]])).selectedInverseSync().toSparse(options), [2, -1, -1, 1]],
  ['Assembler.toSparse', (options) => assembled().toSparse(options), [4, 1, 1, 3]],
])('%s refills `out`, or warns and leaves it', (_, call, expected) => {
  const out = fromDense([[9, 9], [9, 9]]);
  expect(call({ out })).toBe(out);
  expect([out.toDense().flat(), warnings()]).toEqual([expected, []]);
  for (const misfit of [() => identity(2), () => identity(3), () => new Float64Array(4), () => ({ ...U })]) {
    const out = misfit();
    expect([call({ out }).toDense().flat(), out, warnings()]).toEqual([expected, misfit(), oneWarning("'out' is ignored")]);
  }
});

test.each([
  ['multiply', (x, options) => U.multiply(x, options), [8, 7]],
  ['a symmetric multiply', (x, options) => A.multiply(x, options), [6, 7]],
  ['multiplyTransposed', (x, options) => U.multiplyTransposed(x, options), [6, 8]],
  ['a symmetric multiplyTransposed', (x, options) => A.multiplyTransposed(x, options), [6, 7]],
  ['diagonal', (_, options) => U.diagonal(0, options), [4, 3]],
])('%s fills `out`, or warns and leaves it', (_, call, expected) => {
  const shared = new Float64Array(new SharedArrayBuffer(24)).fill(Number.NaN);
  const [own, both] = [Float64Array.of(1, 2), Float64Array.of(1, 2, 9)];
  for (const [x, out] of [
    [[1, 2], shared.subarray(1)],
    [own, own],
    [both.subarray(0, 2), both.subarray(1)],
  ]) {
    expect(call(x, { out })).toBe(out);
    expect([[...out], warnings()]).toEqual([expected, []]);
  }
  for (const out of [new Float64Array(3), new Int32Array(2), [0, 0]])
    expect([[...call([1, 2], { out })], out.some(Boolean), warnings()]).toEqual([expected, false, oneWarning("'out'")]);
});

test('a complex multiply fills `out`, which may be x, or warns', () => {
  const out = { re: Float64Array.of(1, 2), im: Float64Array.of(3, 4) };
  const expected = { re: Float64Array.of(6, 7), im: Float64Array.of(16, 15) };
  expect(Z.multiply(out, { out })).toBe(out);
  expect([out, warnings()]).toEqual([expected, []]);
  for (const misfit of [out.re, { re: out.re, im: out.re }])
    expect([Z.multiply(z, { out: misfit }), warnings()]).toEqual([expected, oneWarning("'out'")]);
});

test('an option that the chosen path cannot use gives a warning', async () => {
  const runtime = await createRuntime({ threads: 1 });
  const tall = factorizeSync(fromDense([[1], [1]]));
  const complexTall = factorizeSync(ComplexMatrix.fromParts(fromDense([[1], [1]]), fromDense([[0], [0]])));
  const scalar = fromDense([[2]]);
  const analysis = analyzeSync(scalar, { ordering: 'amd', maxZeros: 0 });
  for (const [call, words] of [
    [() => solve(scalar, [4], { trace: true }), "'trace'"],
    [() => solveSync(scalar, [4], { threads: 2 }), "'threads'"],
    [() => solveSync(scalar, [4], { runtime }), "'runtime'"],
    [() => factorizeSync(scalar, { threads: 2 }).solve([4]), "'threads'"],
    [() => eigsSync(scalar, { threads: 2 }).values, "'threads'"],
    [() => eigsSync(scalar, { runtime }).values, "'runtime'"],
    [() => tall.solve([1, 3], { refine: false }), 'refine: false'],
    [() => complexTall.solveSync([1, 3], { refine: false }).re, 'refine: false'],
    [() => [analyzeSync(scalar, { threads: 2 }).stats.nnzL + 1], "'threads'"],
    [() => [analyzeSync(scalar, { analysis }).stats.nnzL + 1], "'analysis'"],
    [() => solve(scalar, [4], { kind: 'lu', panelWidth: 8 }), "'panelWidth'"],
    [() => solve(U, [12, 8], { panelWidth: 8 }), "'panelWidth'"],
    [() => solve(scalar, [4], { ordering: [0] }), "'ordering'"],
    [() => [identity(2, 3).cols], 'argument 2'],
    [() => [identity(2, 2).cols]],
    [() => solve(scalar, [4], { analysis, ordering: 'nd' }), "'ordering'"],
    [() => solve(scalar, [4], { analysis, maxZeros: 9 }), "'maxZeros'"],
    [() => [factorizeSync(scalar).conditionEstimateSync({ signal: true }) + 1], "'signal'"],
    [() => solve(scalar, [4], { analysis, ordering: 'amd', maxZeros: 0, panelWidth: 8 })],
    [() => solveSync(scalar, [4], { threads: 1, trace: false })],
    [() => tall.solve([1, 3], { refine: true })],
  ]) {
    expect((await call())[0]).toBeCloseTo(2, 14);
    expect([...new Set(warnings())]).toEqual(words ? oneWarning(words) : []);
  }
  await runtime.close();
});

test('a refusal names what is wrong with a matrix of another kind or mark', () => {
  expect(() => analyzeSync(Z)).toThrow('got a complex matrix');
  expect(() => factorizeSync(A).refactorizeSync(Z)).toThrow('got a complex matrix');
  expect(() => SparseMatrix.fromCsc({ ...U, symmetric: true })).toThrow('do not mark it as symmetric');
});

test('a signal stops a call that has no other option', async () => {
  const [whole, partial, complex] = [factorizeSync(A), factorizeSync(A, { schur: [1] }), factorizeSync(Z)];
  for (const [owner, name, ...taken] of [
    [whole, 'conditionEstimate'],
    [complex, 'conditionEstimate'],
    [whole, 'selectedInverse'],
    [partial, 'reduce', [1, 2]],
    [partial, 'expand', [1, 2], [3]],
  ]) {
    const given = [...taken, { signal: AbortSignal.abort(new Error('enough')) }];
    await expect(owner[name](...given)).rejects.toThrow('enough');
    expect(() => owner[`${name}Sync`](...given)).toThrow('enough');
  }
  expect(warnings()).toEqual([]);
});

test("the runtime's calls warn of what they do not take", async () => {
  const runtime = await createRuntime({ threads: 1 });
  const options = { unknown: 1 };
  runtime.record(() => {}, options);
  await runtime.unregister(runtime.vector(1, Float64Array, options), options);
  await runtime.close();
  expect(warnings()).toEqual(['record', 'vector', 'unregister'].map((name) => expect.stringContaining(name)));
});
