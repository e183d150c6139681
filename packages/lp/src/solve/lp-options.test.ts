import { warn } from '@taskfront/errors';
import { SparseMatrix } from '@taskfront/sparse';
import { beforeEach, expect, it, vi } from 'vitest';
import { readLp } from '../formats/read';
import type { LpOptions } from '../method/lp-options';
import { normalEquations } from '../normal/normal-equations';
import { solveLp, solveQp } from './solve-lp';

// The real one gives each message once.
vi.mock('@taskfront/errors', async (original) => ({ ...(await original<object>()), warn: vi.fn() }));
beforeEach(() => vi.mocked(warn).mockClear());

const ignored = () => [
  ...new Set(vi.mocked(warn).mock.calls.map(([text]) => /option (\S+) is ignored/.exec(text)?.[1])),
];

const plan = () => ({
  A: SparseMatrix.fromDense([
    [1, 2],
    [2, 1],
  ]),
  c: [-30, -50],
  rowUpper: [40, 50],
});
const coupled = () => ({
  ...plan(),
  Q: SparseMatrix.fromDense([
    [2, 1],
    [1, 2],
  ]),
});
const spoil = ({ colPtr, rowIdx, values }: SparseMatrix) => [colPtr, rowIdx, values].map((array) => array.fill(0));

it.each<[LpOptions, string[]]>([
  [{ system: 'augmented', normal: { threads: 2 } }, ['system', 'normal.threads']],
  [{ method: 'ipm', lu: { maxUpdates: 5 } }, ['lu.maxUpdates']],
  [{ method: 'ipm', system: 'pivoted', normal: { denseMethod: 'schur' } }, ['normal.denseMethod']],
  [{ presolve: true, basis: { columns: ['lower', 'lower'], rows: ['basic', 'basic'] } }, ['presolve']],
  [{ system: 'auto', normal: { threads: undefined }, lu: { maxUpdates: 5 } }, []],
  [{ method: 'ipm', system: 'normal', normal: { denseMethod: 'schur' } }, []],
])('solveLp with %j solves, and warns of %j', async (options, names) => {
  expect([(await solveLp(plan(), options)).objective, ignored()]).toEqual([expect.closeTo(-1100, 3), names]);
});

it.each<[LpOptions, string[]]>([
  [{ system: 'dual-normal' }, ['system']],
  [{ normal: { denseMethod: 'schur' } }, ['normal.denseMethod']],
  [{ system: 'augmented' }, []],
])('solveQp with %j and a Q that is not diagonal warns of %j', async (options, names) => {
  expect([(await solveQp(coupled(), options)).status, ignored()]).toEqual(['optimal', names]);
});

it.each([
  ['solveLp', solveLp, plan],
  ['solveQp', solveQp, coupled],
])('%s has copied the problem and the options when it returns', async (_, solve, make) => {
  const { x } = await solve(make());
  const problem = make();
  const options = { tolerance: 1e-7, lu: { maxUpdates: 1000 }, normal: { threads: 1 } };
  const solving = solve(problem, options);
  for (const field of Object.values(problem)) Array.isArray(field) ? field.fill(0) : spoil(field);
  [options.tolerance, options.lu.maxUpdates, options.normal.threads] = [-1, -1, -1];
  expect(await solving).toMatchObject({ status: 'optimal', x });
});

it('normalEquations and its methods have copied their arrays when they return', async () => {
  const [{ A }, denseColumns, theta, b] = [plan(), [1], [1, 1], [9, 9]];
  const analyzing = normalEquations(A, { denseColumns });
  spoil(A);
  denseColumns.fill(0);
  const normal = await analyzing;
  const calls = [normal.factorize(theta), normal.solve(b)] as const;
  for (const array of [theta, b]) array.fill(0);
  const [, y] = await Promise.all(calls);
  expect([...y, ...normal.stats.denseColumns]).toEqual([expect.closeTo(1, 12), expect.closeTo(1, 12), 1]);
  normal.dispose();
});

it('a reader of models has read its options when it returns', async () => {
  const options = { relaxIntegers: true };
  const reading = readLp('Minimize\n x\nSubject To\nGeneral\n x\nEnd', options);
  options.relaxIntegers = false;
  expect((await reading).colNames).toEqual(['x']);
});
