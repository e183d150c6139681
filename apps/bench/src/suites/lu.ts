import { existsSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { BasisLu, factorizeLu, type LpOptions, type MpsProblem, solveLp } from '@taskfront/lp';
import { backwardError, expandSymmetric, readMatrix, type SparseMatrix } from '@taskfront/sparse';
import type * as MathJs from 'mathjs';
import { Bench } from 'tinybench';
import { wants } from '../contest/contenders';
import { unsymmetric } from '../lu/unsymmetric';
import { linearPrograms, NEEDS_NETLIB, runTaskfront } from '../programs';
import type { BenchOptions, Cell, Suite, Table } from '../suite';
import { targetTable } from '../targets';

/** Kim, Lim and Park's Table 1: the size of the optimal basis, and of its nucleus. */
const PAPER_NUCLEI: Record<string, [number, number]> = {
  '25fv47': [744, 408],
  '80bau3b': [2021, 146],
  bnl2: [1672, 450],
  cycle: [1354, 528],
  czprob: [492, 5],
  d2q06c: [2007, 1038],
  d6cube: [403, 303],
  degen3: [1456, 759],
  greenbea: [1773, 595],
  truss: [1000, 953],
};
/** The problems of their Table 2. */
const PAPER_TIMED = '25fv47 80bau3b bnl2 d2q06c dfl001 fit2p greenbea pilot87 stocfor3 pilotja'.split(' ');
/** Refactorizing at every step is too slow for a whole solve, so it is timed over this many iterations. */
const WINDOW = 50;
/** mathjs is stopped at this multiple of our time, but gets at least LEAST_PATIENCE milliseconds. */
const PATIENCE = 12;
const LEAST_PATIENCE = 3000;
const MPS_FILE = /\.mps(\.gz)?$/i;

export const lu: Suite = {
  name: 'lu',
  description:
    'The sparse LU against UMFPACK, MUMPS, KLU and mathjs, nuclei of optimal bases, and the Forrest–Tomlin updates',
  async run(options) {
    const programs = options.files.filter((file) => MPS_FILE.test(file));
    const matrices = options.files.filter((file) => !MPS_FILE.test(file));
    const tables: Table[] = [];
    if (matrices.length > 0 || programs.length === 0) {
      const found = await unsymmetric({ ...options, files: matrices });
      tables.push(...found.tables, targetTable('LU: targets', found.targets, found.notes));
      if (wants(options, 'mathjs')) tables.push(await againstMathjs({ ...options, files: matrices }));
    }
    if (programs.length > 0 || matrices.length === 0) {
      tables.push(await nuclei({ ...options, files: programs }), await updates({ ...options, files: programs }));
    }
    return tables;
  },
};

function matrixFiles({ files, data, only, quick }: BenchOptions): string[] {
  const folder = join(data ?? '', 'unsymmetric');
  if (files.length > 0 || data === undefined || !existsSync(folder)) return files;
  const wanted = only ?? (quick ? ['10teams', 'west0479'] : undefined);
  return readdirSync(folder)
    .filter((file) => wanted?.includes(file.split('.')[0]) ?? true)
    .map((file) => join(folder, file));
}

async function againstMathjs(options: BenchOptions): Promise<Table> {
  const rows: Cell[][] = [];
  const ratios: number[] = [];
  for (const file of matrixFiles(options)) {
    const A = expandSymmetric(await readMatrix(file));
    const factor = factorizeLu(A);
    const bench = new Bench({ time: options.quick ? 20 : 700, iterations: 2, warmup: false, throws: true });
    const [{ result }] = bench.add('lu', () => factorizeLu(A)).runSync();
    const ours = result.state === 'completed' ? result.latency.min : NaN;
    const limit = Math.max(LEAST_PATIENCE, PATIENCE * ours);
    const theirs = timeMathjs(A, limit, options.quick ? 0 : 700);
    const b = Float64Array.from({ length: A.rows }, (_, i) => Math.sin(i + 1));
    const error = Math.max(
      backwardError(A, factor.solve(b), b),
      backwardError(A.transpose(), factor.solve(b, { transpose: true }), b),
    );
    const { strategy, entries } = factor.stats;
    ratios.push(theirs / ours);
    const name = basename(file).split('.')[0];
    rows.push([name, A.rows, strategy, entries, error, ours, theirs, theirs < limit ? 'yes' : 'no', theirs / ours]);
  }
  const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
  if (ratios.length > 0) rows.push(['geometric mean', ...new Array<Cell>(7).fill(null), mean]);
  const notes = [
    'The best time of each, ordering included. mathjs gets the better of its orders 1 and 2, at a threshold of 0.1.',
    'Where mathjs did not finish, its time and the speedup are lower bounds. The target is a speedup of 10.',
  ];
  return {
    title: 'LU against mathjs slu',
    notes: ratios.length > 0 ? notes : ['Skipped: give matrices, or the folder of public data with --data.'],
    columns: ['matrix', 'n', 'strategy', 'entries', 'backward error', 'ms', 'mathjs ms', 'mathjs finished', 'speedup'],
    rows,
    chart: { kind: 'bars', label: 'matrix', values: ['speedup'], unit: '×' },
  };
}

/** The best time of `slu`, or `limit` if it never finishes in that. Each order repeats for `repeatFor` milliseconds. */
function timeMathjs(A: SparseMatrix, limit: number, repeatFor: number): number {
  const math: typeof MathJs = createRequire(new URL('../apps/bench/', DIST_URL))('mathjs');
  const arrays = { _values: [...A.values], _index: [...A.rowIdx], _ptr: [...A.colPtr] };
  const matrix = Object.assign(math.sparse(), arrays, { _size: [A.rows, A.cols] });
  let best = limit;
  for (const order of [1, 2]) {
    const factorize = (): void => {
      const start = performance.now();
      if (math.slu(matrix, order, 0.1)) best = Math.min(best, performance.now() - start);
    };
    const end = performance.now() + repeatFor;
    try {
      // Only a script's timeout can stop a synchronous call.
      do runInNewContext('factorize()', { factorize }, { timeout: Math.ceil(Math.max(best, LEAST_PATIENCE)) });
      while (performance.now() < end);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    }
  }
  return best;
}

async function nuclei(options: BenchOptions): Promise<Table> {
  const rows: Cell[][] = [];
  for await (const { name, problem } of linearPrograms(options, Object.keys(PAPER_NUCLEI))) {
    const { status, basis } = await solveLp(problem, { method: 'simplex' });
    if (status !== 'optimal' || !basis) throw new Error(`${name} has no optimal basis: it is ${status}.`);
    const { A } = problem;
    const columns = [...basis.columns, ...basis.rows].flatMap((side, j) => (side === 'basic' ? [j] : []));
    const [paperBasis, paperNucleus] = PAPER_NUCLEI[name] ?? [null, null];
    const structural = columns.filter((j) => j < A.cols).length;
    rows.push([name, A.rows, structural, paperBasis, new BasisLu(A, columns).stats.nucleus, paperNucleus]);
  }
  const note =
    "Basis size counts the columns that are not slacks. A degenerate optimum has many bases, so the paper's differ.";
  return {
    title: 'The nucleus of the optimal basis',
    notes: [rows.length > 0 ? note : NEEDS_NETLIB],
    columns: ['problem', 'rows', 'basis size', "paper's basis size", 'nucleus', "paper's nucleus"],
    rows,
    chart: { kind: 'bars', label: 'problem', values: ['nucleus', "paper's nucleus"], unit: 'rows' },
  };
}

async function updates(options: BenchOptions): Promise<Table> {
  const rows: Cell[][] = [];
  const shared: LpOptions = { method: 'simplex', presolve: false };
  for await (const { name, problem } of linearPrograms(options, PAPER_TIMED)) {
    // So that the first timed run does not pay for compiling.
    if (rows.length === 0) await solveLp(problem, { ...shared, timeLimit: 2 });
    const whole = [
      await runTaskfront(problem, { ...shared, lu: { update: 'modified' } }),
      await runTaskfront(problem, { ...shared, lu: { update: 'plain' } }),
    ];
    const { basis } = await solveLp(problem, { ...shared, maxIterations: whole[0].iterations >> 1 });
    const [modified, plain] = whole.map((run) => (1000 * run.milliseconds) / run.iterations);
    const slowdown =
      (await timeWindow(problem, { basis, lu: { maxUpdates: 0 } })) / (await timeWindow(problem, { basis }));
    rows.push([name, whole[0].milliseconds, whole[1].milliseconds, modified, plain, plain / modified, slowdown]);
  }
  const notes = [
    'Whole solves without presolve. Rounding gives the two updates different paths, so compare them by the iteration.',
    `The last column compares ${WINDOW} iterations from the basis half-way through, with their reports.`,
  ];
  const perIteration = ['modified µs/iteration', 'plain µs/iteration'];
  return {
    title: 'Updating the basis',
    notes: rows.length > 0 ? notes : [NEEDS_NETLIB],
    columns: ['problem', 'modified ms', 'plain ms', ...perIteration, 'plain / modified', 'refactorizing / modified'],
    rows,
    chart: { kind: 'bars', label: 'problem', values: perIteration, unit: 'µs' },
  };
}

/** The seconds from the first iteration to WINDOW iterations later, at best. */
async function timeWindow(problem: MpsProblem, options: LpOptions): Promise<number> {
  let best = Infinity;
  for (let run = 0; run < 2; run++) {
    const times: number[] = [];
    await solveLp(problem, {
      ...options,
      maxIterations: WINDOW + 1,
      onIteration: ({ seconds }) => times.push(seconds),
    });
    best = Math.min(best, times[times.length - 1] - times[0]);
  }
  return best;
}
