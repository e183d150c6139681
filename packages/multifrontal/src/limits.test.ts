import { totalmem } from 'node:os';
import { chooseBackend } from '@taskfront/dense';
import { createRuntime, LONGEST_ARRAY, runSync, THREAD_BYTES } from '@taskfront/runtime';
import { backwardError } from '@taskfront/sparse';
import { describe, expect, test, vi } from 'vitest';
import { analyze, analyzeSync, factorize, factorizeSync } from './index';
import { distance, failure, generator, grid, randomVector } from './matrices.fixture';
import { planFor } from './plan/cache';
import { SHAPES } from './plan/layout';
import { checkFits } from './plan/limits';
import { setUp } from './plan/setup';

const A = grid(16, 16, 16);
const b = randomVector(A.cols, generator(1));

describe.runIf(chooseBackend().name === 'native').each([
  [4, 2 ** 29],
  [16, 2 ** 31],
])('past %i GiB', (_, gap) => {
  // The gap is reserved, and never touched.
  test.runIf(totalmem() > 10 * gap).each(['cholesky', 'ldl', 'lu'])(
    '%s factorizes and solves on threads',
    async (kind) => {
      const options = { kind, threads: 3, blockSize: 32, ordering: 'nd' };
      const analysis = await analyze(A, options);
      const diagonalOf = async (factor) => kind !== 'lu' && (await factor.selectedInverse()).diagonal;
      const expected = await diagonalOf(await factorize(A, { ...options, analysis }));
      const { sizes } = runSync(planFor(analysis.symbolic, SHAPES[kind], setUp(options, false)));
      // The scratch, the slots and the panels all lie past this.
      sizes.areas.guards += gap;
      const factor = await factorize(A, { ...options, analysis });
      expect(factor.solver.engine.store.createFront().open(0).panel(0, 0)).toBeGreaterThan(gap);
      await factor.refactorize(A);
      const solutions = [
        await factor.solve(b, { refine: false }),
        ...(await factor.solve([b, b, b], { refine: false })),
      ];
      for (const x of solutions) expect(backwardError(A, x, b)).toBeLessThan(1e-14);
      if (expected) expect(distance(await diagonalOf(factor), expected)).toBeLessThan(1e-13);
      factor.dispose();
    },
  );
});

test.runIf(LONGEST_ARRAY <= 2 ** 32 && chooseBackend().name === 'native')(
  'a factor past the longest array is refused by name',
  () => {
    const setup = setUp({}, true);
    const plan = runSync(planFor(analyzeSync(A).symbolic, SHAPES.cholesky, setup));
    expect(() => checkFits({ ...plan, peakBytes: 2 ** 35 }, setup)).toThrow(/32 GiB.*2³² elements.*Node.js 22/);
  },
);

test("peakBytes counts the pool's threads, which give way to maxMemory; a runtime's are there already", async () => {
  const options = { threads: 4, blockSize: 32 };
  const runtime = await createRuntime({ threads: 4 });
  const [own, shared] = [await analyze(A, options), await analyze(A, { ...options, runtime })];
  expect(own.stats.peakBytes - shared.stats.peakBytes).toBe(4 * THREAD_BYTES);
  const maxMemory = own.stats.peakBytes - THREAD_BYTES;
  const held = await factorize(A, { ...options, maxMemory });
  expect(held.stats.threads).toBe(3);
  expect(held.stats.peakBytes).toBeLessThanOrEqual(maxMemory);
  expect((await factorize(A, { ...options, maxMemory, runtime })).stats.threads).toBe(4);
  await runtime.close();
});

test('an ordering that would overrun maxMemory is refused before it starts', async () => {
  const chain = grid(300_000, 1, 1);
  const phases = [];
  const onProgress = ({ phase }) => phases.push(phase);
  const refusal = await failure(() => factorizeSync(chain, { kind: 'ldl', maxMemory: 3e7, onProgress }));
  expect(refusal).toMatchObject({ code: 'TOO_LARGE', message: expect.stringMatching(/Ordering.*maxMemory/) });
  expect(phases).toEqual([]);
  expect(analyzeSync(chain, { kind: 'ldl' }).stats.peakBytes).toBeGreaterThanOrEqual(refusal.bytes);
  expect((await failure(() => factorize(chain, { kind: 'ldl', maxMemory: 1 }))).bytes).toBe(refusal.bytes);
});

test.each([
  ['parts()', {}, (factor) => factor.parts()],
  ['parts()', { kind: 'lu' }, (factor) => factor.parts()],
  ['The Schur complement', { schur: [0, 1] }, (factor) => factor.schurComplement()],
  ['The selected inverse as a matrix', {}, (factor) => factor.selectedInverseSync().toSparse(), 2],
])('%s with %j warns if it passes maxMemory', (name, options, copy, times = 1) => {
  const warning = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  const { peakBytes } = analyzeSync(A, options).stats;
  copy(factorizeSync(A, { ...options, maxMemory: 10 * peakBytes }));
  expect(warning).not.toHaveBeenCalled();
  copy(factorizeSync(A, { ...options, maxMemory: times * peakBytes }));
  expect(warning.mock.calls.map(([message]) => message.startsWith(name) && /maxMemory/.test(message))).toEqual([true]);
  warning.mockRestore();
});
