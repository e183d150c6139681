import { expect, test } from 'vitest';
import { distance, failure, grid } from '../../../multifrontal/src/matrices.fixture';
import { factorize, factorizeSync } from '../factorize';
import { loadFactor } from '../load';
import { range } from '../problems.fixture';
import {
  answersOf,
  bytesOf,
  expectSameAnswers,
  expectToSolve,
  factorOf,
  matrixOf,
  NAMES,
  otherValues,
  sideFor,
} from './kinds.fixture';

const readerOf = (factor) => loadFactor(structuredClone(factor.share()));

test.each(NAMES)('a reader keeps the numbers that were shared, whatever the owner does: %s', async (name) => {
  const A = matrixOf(name);
  const owner = await factorOf(name);
  const [shared, bytes] = [structuredClone(owner.share()), await bytesOf(owner)];
  const expected = await answersOf(owner, A);
  await owner.refactorize(otherValues(A));
  await expectToSolve(owner, name, otherValues(A));
  const later = await readerOf(owner);
  owner.dispose();
  // It would take the owner's memory, if that were free.
  (await factorOf(name)).dispose();
  const reader = await loadFactor(shared);
  expect(Buffer.compare(await bytesOf(reader), bytes)).toBe(0);
  await expectToSolve(reader, name, A);
  expectSameAnswers(await answersOf(reader, A), expected, 1e-7);
  await expectToSolve(await readerOf(later), name, otherValues(A));
  expect(await failure(() => reader.refactorize(A))).toMatchObject({
    code: 'INVALID_INPUT',
    message: expect.stringMatching(/owner/),
  });
});

test.each(['cholesky', 'ldl', 'lu'])('a large %s factor stays where it is', async (kind) => {
  const A = grid(18, 18, 18);
  const owner = await factorize(A, { kind });
  const { store } = owner.solver.engine;
  const { memory } = store.lease.heap.shared;
  const x = await owner.solve(sideFor(A));
  const reader = await loadFactor(owner.share());
  expect(reader.solver.engine.store.lease.heap.shared.memory).toBe(memory);
  expect(await reader.solve(sideFor(A))).toEqual(x);
  await expectToSolve(reader, kind, A);
});

test('readers whose solves interleave have a seat each, and dead ones hold only theirs', async () => {
  const A = grid(5, 4, 3);
  const owner = factorizeSync(A);
  const first = owner.share();
  const [reader, other] = [await loadFactor(first), await loadFactor(first)];
  const { store } = other.solver.engine;
  const { taken } = store.shared.seating;
  // A thread that dies in a solve never leaves its seat.
  for (let seat = 1; seat < taken.length; seat++) store.takeSeat();
  await expectToSolve(reader, 'cholesky', A);
  store.takeSeat();
  expect(await failure(() => reader.solve(sideFor(A)))).toMatchObject({
    code: 'BUSY',
    message: expect.stringMatching(/share\(\) again/),
  });
  await expectToSolve(await loadFactor(owner.share()), 'cholesky', A);
  await expectToSolve(owner, 'cholesky', A);
});

test('a solve that must factorize again takes new memory in the owner, and is INACCURATE in a reader', async () => {
  const A = grid(6, 5, 1);
  const b = sideFor(A);
  const owner = await factorize(A, { kind: 'ldl' });
  const x = await owner.solve(b);
  const reader = await readerOf(owner);
  // Spoils the factor for both, as growth would.
  const { store } = owner.solver.engine;
  const front = store.createFront().open(store.fronts.supernodes - 1);
  store.view.doubles[front.diagonal] *= 1e-3;
  expect(await failure(() => reader.solve(b))).toMatchObject({
    code: 'INACCURATE',
    message: expect.stringMatching(/owner/),
  });
  const unrefined = await reader.solve(b, { refine: false });
  expect(distance(await owner.solve(b), x)).toBeLessThan(1e-12);
  expect(await reader.solve(b, { refine: false })).toEqual(unrefined);
  expect(distance(await (await readerOf(owner)).solve(b), x)).toBeLessThan(1e-12);
});

test('what cannot be shared or opened is refused by its cause', async () => {
  const A = grid(4, 4, 1);
  const [busy, broken, disposed] = range(3).map(() => factorizeSync(A));
  const shared = disposed.share();
  await failure(() => broken.refactorize(A.scale(-1)));
  disposed.dispose();
  const solving = busy.solve(sideFor(A));
  expect(() => busy.share()).toThrow(expect.objectContaining({ code: 'BUSY' }));
  await solving;
  const cases = [
    [() => broken.share(), 'NOT_FACTORIZED', /refactorize/],
    [() => disposed.share(), 'DISPOSED', /disposed/],
    [() => factorizeSync(A, { outOfCore: true }).share(), 'INVALID_INPUT', /Save it/],
    [() => loadFactor(JSON.parse(JSON.stringify(shared))), 'INVALID_INPUT', /JSON/],
    [() => loadFactor({ ...shared, taskfrontFactor: Int32Array.of(-1) }), 'INVALID_INPUT', /version/],
  ];
  for (const [call, code, message] of cases)
    expect(await failure(call)).toMatchObject({ code, message: expect.stringMatching(message) });
});

test.each(NAMES)('an owner that has moved needs nothing from where it lay: %s', async (name) => {
  const A = matrixOf(name);
  const factor = await factorOf(name);
  const expected = await answersOf(factor, A);
  const store = factor.solver?.engine.store;
  const old = store?.lease;
  factor.share();
  // The next tenant of a slab may write anything there.
  if (old && store.lease !== old) old.heap.doubles.fill(7, old.start, old.start + old.size);
  expectSameAnswers(await answersOf(factor, A), expected);
  factor.dispose();
});
