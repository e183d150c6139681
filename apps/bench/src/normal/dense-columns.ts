import { type DenseMethod, type MpsProblem, normalEquations, solveLp } from '@taskfront/lp';
import { linearPrograms, NEEDS_NETLIB } from '../programs';
import type { BenchOptions, Cell, Table } from '../suite';
import { bestInTurn, describeRepeats, repeatsFor } from '../timing';

const PROBLEMS = ['israel', 'seba', 'fit1p', 'fit2p'];
const METHODS: [label: string, method: DenseMethod][] = [
  ['untreated', 'none'],
  ['method 1', 'schur'],
  ['method 2', 'bordered'],
];

/** The mean time of an iteration on the normal equations, from the end of the first on, so that the analysis is left out. */
async function timeIterations(problem: MpsProblem, denseMethod: DenseMethod, threads: number | undefined) {
  const ends: number[] = [];
  const { status, iterations } = await solveLp(problem, {
    method: 'ipm',
    presolve: false,
    normal: { denseMethod, threads },
    onIteration: ({ seconds, system }) => system === 'normal' && ends.push(1000 * seconds),
  });
  const milliseconds = (ends[ends.length - 1] - ends[0]) / (ends.length - 1);
  return { milliseconds, iterations: status === 'optimal' ? iterations : `${iterations} (${status})` };
}

/** Table 1 of Seol, Doh and Park. */
export async function denseColumnTable(options: BenchOptions): Promise<Table> {
  const repeats = repeatsFor(options.quick);
  const threads = options.threads.at(-1);
  const rows: Cell[][] = [];
  for await (const { name, problem } of linearPrograms(options, PROBLEMS)) {
    const times = METHODS.map(() => Infinity);
    const counts: Cell[] = [];
    const calls = METHODS.map(([, method], k) => async () => {
      const { milliseconds, iterations } = await timeIterations(problem, method, threads);
      times[k] = Math.min(times[k], milliseconds);
      counts[k] = iterations;
    });
    await bestInTurn(calls.slice(0, 1), repeats);
    await bestInTurn(calls.slice(1), repeats);
    const { stats } = await normalEquations(problem.A);
    const [untreated, first, second] = times;
    const gains = [untreated / second, 100 * (1 - second / first)];
    rows.push([name, problem.A.rows, stats.denseColumns.length, ...counts, ...times, ...gains]);
  }
  const notes = [
    `Interior-point iterations without presolve, on ${threads} threads: ${describeRepeats(repeats)}.`,
    "Method 1 is denseMethod: 'schur', and method 2 is 'bordered'. The paper has method 2 save 15–30% of method 1's time.",
    'The target is untreated / method 2 ≥ 10 on fit2p.',
  ];
  return {
    title: 'Dense columns: milliseconds an iteration',
    notes: rows.length > 0 ? notes : [NEEDS_NETLIB],
    columns: [
      ...['problem', 'rows', 'dense columns'],
      ...METHODS.map(([label]) => `${label} iterations`),
      ...METHODS.map(([label]) => `${label} ms`),
      ...['untreated / method 2', 'method 2 saves, %'],
    ],
    rows,
    chart: { kind: 'bars', label: 'problem', values: ['untreated / method 2'], unit: '×' },
  };
}
