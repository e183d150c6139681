// The experiments of the task-flow paper: tile size against relaxation, where the time goes, and what each idea buys.
import { type Analysis, analyze, type FactorOptions } from '@taskfront/multifrontal';
import type { Trace } from '@taskfront/runtime';
import type { SparseMatrix } from '@taskfront/sparse';
import { threadsOf } from '../contest/contenders';
import { announce, requireProblems, rightHandSide } from '../problems';
import { type HostCosts, measureCosts } from '../replay/overheads';
import { inTurn, Refactorizer, storeOf } from '../replay/refactorizer';
import { LEFT_OUT, Simulator } from '../replay/simulator';
import type { BenchOptions, Cell, Suite, Table } from '../suite';
import { timeOf } from '../timing';

const WORKERS = 64;
/** Each matrix is factorized some 200 times, so the default ones are models with shorter sides. */
const DEFAULT_SCALE = 2 / 3;
/** Undefined is the automatic value. */
const BLOCK_SIZES = [undefined, 48, 96, 144, 192, 288];
const MAX_ZEROS = [undefined, 0, 64, 512, 4096, 32_768];

/** What is taken away, and how. */
const SWITCHES: [string, FactorOptions][] = [
  ['Inter-node parallelism', { experiment: { barriers: true } }],
  ['Commute', { deterministic: true }],
  ['Subtree tasks', { experiment: { subtreeCost: 0 } }],
  ['Locality', { experiment: { policy: { locality: false } } }],
  ['Priorities', { experiment: { policy: { priorities: false } } }],
];

interface Subject {
  name: string;
  A: SparseMatrix;
  analysis: Analysis;
  threads: number;
  quick: boolean;
  costs: HostCosts;
  bandwidth: number;
}

/** Milliseconds by part. */
type Parts = Map<string, number>;

/** For each set of options, the simulated milliseconds, and those over the default's, which is profiled before them. */
async function simulateEach({ A, analysis, costs, bandwidth }: Subject, choices: FactorOptions[]): Promise<number[][]> {
  const times: number[] = [];
  for (const options of [{}, ...choices]) {
    const simulator = new Simulator('refactorization', A, WORKERS, { analysis, ...options });
    await simulator.run();
    times.push(simulator.predict(costs, bandwidth).call);
  }
  return times.slice(1).map((time) => [time, time / times[0]]);
}

/** Each row of the heat map takes turns with `whole`, which has the default options, and is measured against it. */
async function sweep(subject: Subject, whole: Refactorizer): Promise<Table[]> {
  const { name, A, analysis, threads, quick } = subject;
  const label = (value: number | undefined): string => String(value ?? 'auto');
  const blockSizes = quick ? BLOCK_SIZES.slice(0, 2) : BLOCK_SIZES;
  const measured: Cell[][] = [];
  const simulated: Cell[][] = [];
  const memory: Cell[][] = [];
  for (const maxZeros of quick ? MAX_ZEROS.slice(0, 2) : MAX_ZEROS) {
    announce(`${name}: maxZeros ${label(maxZeros)}`);
    const relaxed = await analyze(A, { ordering: analysis.tree.perm, maxZeros, threads });
    const row: Refactorizer[] = [];
    for (const blockSize of blockSizes)
      row.push(await Refactorizer.create(A, { analysis: relaxed, blockSize, threads }));
    whole.forgetTrace();
    await inTurn(
      [whole, ...row].map(({ trace }) => trace),
      quick,
    );
    const { stats } = row[0].factor;
    const { factorAt, supernodes } = storeOf(row[0].factor).fronts;
    const stored = factorAt[supernodes];
    memory.push([label(maxZeros), stats.supernodes, stored / stats.nnzL, stats.peakBytes / 2 ** 20]);
    const predicted = await simulateEach(
      subject,
      blockSizes.map((blockSize) => ({ analysis: relaxed, blockSize })),
    );
    for (const [k, timed] of row.entries()) {
      const cell = [label(maxZeros), label(blockSizes[k]), timed.factor.stats.tasks];
      measured.push([...cell, timed.traced.time, timed.traced.time / whole.traced.time]);
      simulated.push([...cell, ...predicted[k]]);
      await timed.finish();
    }
  }
  const heat = (title: string, unit: string, value: string, rows: Cell[][], note: string): Table => ({
    title: `${name}: blockSize × maxZeros, ${title}`,
    notes: [note],
    columns: ['maxZeros', 'blockSize', 'Tasks', unit, value],
    rows,
    chart: { kind: 'heat', x: 'blockSize', y: 'maxZeros', value },
  });
  const method =
    'Traced refactorizations in one ordering, in turn with the default. The cell auto × auto shows the noise.';
  return [
    heat(`measured on ${threads} threads`, 'ms', "× the default's time", measured, method),
    heat(
      `simulated on ${WORKERS} workers at ${subject.bandwidth} GB/s`,
      'Simulated ms',
      "× the default's simulated time",
      simulated,
      LEFT_OUT,
    ),
    {
      title: `${name}: memory against maxZeros`,
      notes: ['stats.peakBytes, with the automatic blockSize. The cholesky suite checks it against the resident set.'],
      columns: ['maxZeros', 'Supernodes', 'Stored for each entry of L', 'Peak MiB'],
      rows: memory,
      chart: { kind: 'bars', label: 'maxZeros', values: ['Peak MiB'], unit: 'MiB' },
    },
  ];
}

async function takeAway(subject: Subject, whole: Refactorizer): Promise<Cell[][]> {
  const { name, A, analysis, threads, quick } = subject;
  announce(`${name}: without each idea`);
  const others: Refactorizer[] = [];
  for (const [, options] of SWITCHES) others.push(await Refactorizer.create(A, { analysis, threads, ...options }));
  await inTurn([whole.run, ...others.map(({ run }) => run), whole.trace], quick);
  const predicted = await simulateEach(
    subject,
    SWITCHES.map(([, options]) => options),
  );
  const rows: Cell[][] = [];
  for (const [k, [idea]] of SWITCHES.entries()) {
    const { time } = others[k].best;
    rows.push([`${name}: ${idea}`, time, time / whole.best.time, ...predicted[k]]);
    await others[k].finish();
  }
  return rows;
}

function timeByCodelet({ codelet, codeletNames, start, end }: Trace): Parts {
  const parts: Parts = new Map(codeletNames.map((name) => [name, 0]));
  for (let task = 0; task < start.length; task++) {
    const name = codeletNames[codelet[task]];
    parts.set(name, (parts.get(name) as number) + end[task] - start[task]);
  }
  return parts;
}

function shareTable(title: string, subjects: [string, Parts][]): Table {
  const values = [...new Set(subjects.flatMap(([, parts]) => [...parts.keys()]))];
  const rows = subjects.map(([name, parts]) => {
    const total = [...parts.values()].reduce((sum, time) => sum + time, 0);
    return [name, total, ...values.map((part) => (100 * (parts.get(part) ?? 0)) / total)];
  });
  const chart = { kind: 'stack', label: 'Matrix', values, unit: '%' } as const;
  return { title, notes: [], columns: ['Matrix', 'Total ms', ...values], rows, chart };
}

async function run(options: BenchOptions): Promise<Table[]> {
  const { quick, only } = options;
  const threads = threadsOf(options);
  const sweeps: Table[] = [];
  const switches: Cell[][] = [];
  const phases: [string, Parts][] = [];
  const codelets: [string, Parts][] = [];
  for (const problem of requireProblems(options, ['shell', 'grid3d'])) {
    const shorter = problem.model && !only && !quick;
    const name = shorter ? `${problem.name} at ⅔` : problem.name;
    const A = await problem.load(shorter ? DEFAULT_SCALE : undefined);
    const start = performance.now();
    const analysis = await analyze(A, { threads });
    const parts: Parts = new Map([['Analysis', performance.now() - start]]);
    const whole = await Refactorizer.create(A, { analysis, threads });
    const b = rightHandSide(A.cols);
    parts.set('First factorization', whole.first).set('Solve', await timeOf(() => whole.factor.solve(b)));
    phases.push([name, parts]);
    await whole.trace();
    const subject = {
      name,
      A,
      analysis,
      threads,
      quick,
      costs: await measureCosts(whole),
      bandwidth: options.bandwidth,
    };
    switches.push(...(await takeAway(subject, whole)));
    codelets.push([name, timeByCodelet(whole.traced.run.trace as Trace)]);
    sweeps.push(...(await sweep(subject, whole)));
    await whole.finish();
  }
  const values = [`Measured on ${threads}, ×`, `Simulated on ${WORKERS}, ×`];
  return [
    ...sweeps,
    shareTable("Each phase's share from matrix to solution, %", phases),
    shareTable("Each codelet's share of a refactorization's task time, %", codelets),
    {
      title: 'What each idea buys: a refactorization without it',
      notes: [
        '× is the time over that of the default. What locality does for the caches cannot show in a simulation.',
        LEFT_OUT,
      ],
      columns: ['Without', 'Measured ms', values[0], 'Simulated ms', values[1]],
      rows: switches,
      chart: { kind: 'bars', label: 'Without', values, unit: '× the time with it', reference: 1 },
    },
  ];
}

export const experiments: Suite = {
  name: 'experiments',
  description: 'blockSize × maxZeros, memory, the share of each phase and codelet, and what each scheduling idea buys',
  run,
};
