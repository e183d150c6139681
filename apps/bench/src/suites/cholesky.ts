import { inC, inJavaScript, taskfront, threadsOf, wants } from '../contest/contenders';
import { Contest, contestRules } from '../contest/contest';
import { type Outcome, PHASES, type Phase } from '../contest/outcome';
import { type Entry, phaseTable } from '../contest/phase-table';
import { HEADLINE, type Problem, requireProblems } from '../problems';
import type { BenchOptions, Suite, Table } from '../suite';
import { ratio, type Target, targetTable } from '../targets';

/** mathjs is not started on more flops than it could finish in this time. */
const MATHJS_FLOPS = 5e8;
const MATHJS_MILLISECONDS = 20_000;
const MIB = 2 ** 20;

type Solver = 'Taskfront' | 'Taskfront, 1 thread' | 'CHOLMOD' | 'CHOLMOD, 1 thread' | 'MUMPS' | 'mathjs';

interface Result {
  name: string;
  model: boolean;
  matrixBytes: number;
  of: Record<Solver, Outcome | undefined>;
}

async function measure({ name, model, load }: Problem, options: BenchOptions, notes: string[]): Promise<Result> {
  const A = await load();
  const threads = threadsOf(options);
  const contest = new Contest(name, A, options.quick).run([
    ...(threads > 1 ? [{ ...taskfront(1), width: 1 }] : []),
    taskfront(threads),
    ...inC('cholmod', 'metis', options, notes),
    ...inC('mumps', '1', options, notes),
  ]);
  const ours = contest.best('Taskfront', threads);
  if (wants(options, 'mathjs') && ours?.flops !== undefined && ours.flops <= MATHJS_FLOPS) {
    contest.run([{ ...inJavaScript('mathjs', { solver: 'mathjs' }), width: 1, patience: MATHJS_MILLISECONDS }]);
  }
  notes.push(...contest.failures);
  const of = {
    Taskfront: ours,
    'Taskfront, 1 thread': contest.best('Taskfront', 1),
    CHOLMOD: contest.best('CHOLMOD'),
    'CHOLMOD, 1 thread': contest.best('CHOLMOD', 1),
    MUMPS: contest.best('MUMPS'),
    mathjs: contest.best('mathjs'),
  };
  return { name, model, matrixBytes: 12 * A.nnz + 4 * A.cols, of };
}

const speedUp = (phase: Phase, peer: Solver = 'CHOLMOD', ours: Solver = 'Taskfront') => {
  return ({ of }: Result) => ratio(of[peer]?.[phase], of[ours]?.[phase]);
};
const onOneThread = speedUp('refactorization', 'CHOLMOD, 1 thread', 'Taskfront, 1 thread');
const overOneThread = speedUp('refactorization', 'Taskfront, 1 thread');

function peakOf({ of, matrixBytes }: Result, solver: Solver): number | null {
  const growth = of[solver]?.growth;
  return growth === undefined ? null : (growth + matrixBytes) / MIB;
}
const overCholmodPeak = (result: Result) => ratio(peakOf(result, 'Taskfront'), peakOf(result, 'CHOLMOD'));
const overTruePeak = ({ of }: Result) => ratio(of.Taskfront?.predictedBytes, of.Taskfront?.growth);

function peakError(result: Result): number | null {
  const share = overTruePeak(result);
  return share && 100 * Math.abs(share - 1);
}

function targetsOf(results: Result[], threads: number): Target[] {
  const models = results.filter(({ model }) => model);
  const row = (measure: string, figure: (result: Result) => number | null, bounds: Partial<Target>, on = results) => {
    const figures = on.map((result): Target['results'][number] => [result.name, figure(result)]);
    return { measure, results: figures, sense: '≥' as const, ...bounds };
  };
  const against = (peer: Solver, phase: Phase): Target => {
    const finished = results.filter(({ of }) => of[peer]);
    return row(`${PHASES[phase]}, × ${peer}'s speed`, speedUp(phase, peer), {}, finished);
  };
  const scaling = threads === 2 ? { each: 1.8 } : {};
  return [
    row("Refactorization, × CHOLMOD's speed", speedUp('refactorization'), { mean: 3.3, each: 1.3 }),
    against('CHOLMOD', 'first'),
    row("Refactorization on 1 thread, × CHOLMOD's on 1", onOneThread, { mean: 1 }),
    row("Solve, × CHOLMOD's speed", speedUp('solve'), { mean: 1.3 }),
    row("Solve 32, × CHOLMOD's speed", speedUp('solveMany'), { mean: 1.5 }),
    row(`${threads} threads, × the speed of 1, on the models`, overOneThread, scaling, threads > 1 ? models : []),
    row("Peak memory on the models, × CHOLMOD's", overCholmodPeak, { sense: '≤', each: 1.15 }, models),
    row('Error of stats.peakBytes on the models, %', peakError, { sense: '≤', each: 15 }, models),
    row('Backward error', ({ of }) => of.Taskfront?.backwardError ?? null, { sense: '≤', each: 1e-14 }),
    against('CHOLMOD', 'analysis'),
    against('CHOLMOD', 'firstWarm'),
    against('MUMPS', 'refactorization'),
    against('mathjs', 'total'),
  ];
}

function memoryTable(results: Result[]): Table {
  const solvers = ['Taskfront', 'CHOLMOD', 'MUMPS'] as const;
  return {
    title: 'Peak memory, MiB',
    notes: [
      'The matrix, and the rise of the resident set from the analysis to the solves with one right-hand side.',
      "Each process's baseline is set aside. Node's is shown; its threads count in the rise.",
      'stats.peakBytes leaves out the matrix, so it is compared with the rise alone.',
    ],
    columns: ['Matrix', ...solvers, 'mathjs', '× CHOLMOD', 'Rise', 'stats.peakBytes', '× rise', "Node's baseline"],
    rows: results.map((result) => {
      const { growth, predictedBytes, baseline } = result.of.Taskfront ?? {};
      return [
        result.name,
        ...[...solvers, 'mathjs' as const].map((solver) => peakOf(result, solver)),
        overCholmodPeak(result),
        ratio(growth, MIB),
        ratio(predictedBytes, MIB),
        overTruePeak(result),
        ratio(baseline && baseline - result.matrixBytes, MIB),
      ];
    }),
    chart: { kind: 'bars', label: 'Matrix', values: [...solvers], unit: 'MiB' },
  };
}

function speedUpTables(results: Result[], threads: number): Table[] {
  const phases = (Object.keys(PHASES) as Phase[]).filter((phase) => !/^(refactorization|total)/.test(phase));
  const headings = phases.map((phase) => PHASES[phase]);
  const sides = [`Both on up to ${threads} thread${threads > 1 ? 's' : ''}`, 'Both on 1 thread'];
  const chart = { kind: 'bars', label: 'Matrix', unit: "× CHOLMOD's speed", reference: 1 } as const;
  return [
    {
      title: 'Refactorization: speed-up over CHOLMOD',
      notes: [],
      columns: ['Matrix', ...sides, 'Taskfront over its 1 thread', 'GFLOP/s'],
      rows: results.map((result) => {
        const { flops, refactorization } = result.of.Taskfront ?? {};
        const ratios = [speedUp('refactorization'), onOneThread, overOneThread].map((figure) => figure(result));
        return [result.name, ...ratios, ratio(flops && flops / 1e6, refactorization)];
      }),
      chart: { ...chart, values: sides },
    },
    {
      title: 'The other phases: speed-up over CHOLMOD',
      notes: [],
      columns: ['Matrix', ...headings],
      rows: results.map((result) => [result.name, ...phases.map((phase) => speedUp(phase)(result))]),
      chart: { ...chart, values: headings },
    },
  ];
}

async function run(options: BenchOptions): Promise<Table[]> {
  const threads = threadsOf(options);
  const notes: string[] = [];
  const results: Result[] = [];
  for (const problem of requireProblems(options, HEADLINE)) results.push(await measure(problem, options, notes));
  const entries = results.flatMap(({ name, of }) => Object.entries(of).map((entry): Entry => [name, ...entry]));
  const method = [
    ...contestRules(options.quick),
    'Taskfront has its default options. CHOLMOD and MUMPS order by METIS, which suits refactorization: the suite first compares matrix to solution. MUMPS counts stored zeros in nnz(L).',
    `mathjs (slu, lusolve) has no separate analysis, and is tried up to ${MATHJS_FLOPS / 1e9} GFLOP.`,
  ];
  const scope = `On ${results.map(({ name }) => name).join(', ')}. The targets are set for the headline set on two cores.`;
  return [
    phaseTable('Cholesky by phase, ms', entries, method),
    ...speedUpTables(results, threads),
    memoryTable(results),
    targetTable('Cholesky: targets', targetsOf(results, threads), [scope, ...notes]),
  ];
}

export const cholesky: Suite = {
  name: 'cholesky',
  description: 'Every phase, peak memory and backward error, against CHOLMOD, MUMPS and mathjs',
  run,
};
