import { analyze } from '@taskfront/multifrontal';
import { defaultThreads } from '@taskfront/runtime';
import { threadsOf } from '../contest/contenders';
import { announce, MODEL_NAMES, type Problem, requireProblems } from '../problems';
import { inTurn, Refactorizer, type Sample } from '../replay/refactorizer';
import { LEFT_OUT, type Prediction, Simulator } from '../replay/simulator';
import type { BenchOptions, Cell, Suite, Table } from '../suite';
import { type Target, targetTable } from '../targets';
import { describeRepeats, repeatsFor } from '../timing';

const WORKERS = [1, 2, 4, 8, 16, 32, 64, 128];

interface Result {
  name: string;
  /** By thread count. */
  measured: Map<number, Sample>;
  simulated: Map<number, Prediction>;
  deterministic: number;
  /** Tasks, serial milliseconds, then the overheads in microseconds. */
  inputs: number[];
}

const at = <Value>(byCount: Map<number, Value>, count: number): Value => byCount.get(count) as Value;

async function measure({ name, load }: Problem, counts: number[], options: BenchOptions): Promise<Result> {
  announce(`${name} on ${counts.join(', ')} threads`);
  const A = await load();
  const analysis = await analyze(A);
  const timed: Refactorizer[] = [];
  for (const threads of counts) timed.push(await Refactorizer.create(A, { analysis, threads }));
  const deterministic = await Refactorizer.create(A, { analysis, threads: threadsOf(options), deterministic: true });
  await inTurn([timed[0].trace, ...timed.map(({ run }) => run), deterministic.run], options.quick);
  const simulator = await Simulator.of(timed[0]);
  const simulated = new Map([...new Set([...WORKERS, ...counts])].map((count) => [count, simulator.predict(count)]));
  const { task, wake, start } = simulator.overheads;
  const inputs = [timed[0].factor.stats.tasks, simulator.serial, 1000 * task, 1000 * wake, 1000 * start];
  for (const one of [...timed, deterministic]) await one.finish();
  const measured = new Map(counts.map((count, k) => [count, timed[k].best]));
  return { name, measured, simulated, deterministic: deterministic.best.time, inputs };
}

const speedUp = ({ measured }: Result, threads: number): number => at(measured, 1).time / at(measured, threads).time;

function simulatedSpeedUp({ simulated }: Result, workers: number, of: 'call' | 'graph'): number {
  return at(simulated, 1)[of] / at(simulated, workers)[of];
}

function simulationError({ measured, simulated }: Result, threads: number): number {
  return 100 * (at(simulated, threads).call / at(measured, threads).time - 1);
}

function measuredTable(results: Result[], quick: boolean): Table {
  const rowsOf = (result: Result): Cell[][] =>
    [...result.measured].map(([threads, { time, run }]) => {
      const sum = (key: 'busy' | 'idle' | 'steals') => run.workers.reduce((total, worker) => total + worker[key], 0);
      const gain = speedUp(result, threads);
      const idle = (100 * sum('idle')) / (sum('idle') + sum('busy'));
      return [result.name, threads, time, gain, (100 * gain) / threads, idle, sum('steals'), time - run.elapsed];
    });
  return {
    title: 'Refactorization by thread count, measured',
    notes: [
      `The whole call, ${describeRepeats(repeatsFor(quick))}; the counts take turns. This host has ${defaultThreads()} cores.`,
      "Idle is the workers' time without a task while the graph runs.",
    ],
    columns: ['Matrix', 'Threads', 'ms', 'Speed-up', 'Efficiency, %', 'Idle, %', 'Steals', 'Outside the graph, ms'],
    rows: results.flatMap(rowsOf),
    chart: { kind: 'lines', x: 'Threads', y: 'Speed-up', series: 'Matrix' },
  };
}

function simulatedTable(results: Result[]): Table {
  const rowsOf = (result: Result): Cell[][] =>
    WORKERS.map((workers) => {
      const { call, criticalPath, idleShare, peakBytes } = at(result.simulated, workers);
      const gains = (['call', 'graph'] as const).map((of) => simulatedSpeedUp(result, workers, of));
      const bound = Math.min(workers, at(result.simulated, 1).graph / criticalPath);
      return [result.name, workers, call, ...gains, bound, 100 * idleShare, peakBytes / 2 ** 20];
    });
  const [y, bound] = ['Simulated speed-up', 'Critical-path bound'];
  return {
    title: 'Refactorization by worker count, simulated',
    notes: [
      'The graph planned for each count, replayed by the real scheduler with the task times of runs on one thread.',
      "The speed-up is of the whole call, with its serial part. The bound is on the graph's speed-up.",
      LEFT_OUT,
    ],
    columns: ['Matrix', 'Workers', 'Simulated ms', y, 'Of the graph alone', bound, 'Idle, %', 'Planned MiB'],
    rows: results.flatMap(rowsOf),
    chart: { kind: 'lines', x: 'Workers', y, series: 'Matrix', bound, log: true },
  };
}

async function run(options: BenchOptions): Promise<Table[]> {
  const counts = [...new Set([1, ...options.threads])];
  const real = counts.filter((count) => count <= defaultThreads());
  const most = threadsOf(options);
  const results: Result[] = [];
  for (const problem of requireProblems(options, MODEL_NAMES)) results.push(await measure(problem, counts, options));
  const cost = ({ deterministic, measured }: Result): number => deterministic / at(measured, most).time;
  const target = (measure: string, sense: Target['sense'], each: number, figure: (result: Result) => number) => {
    return { measure, sense, each, results: results.map((one): [string, number] => [one.name, figure(one)]) };
  };
  const targets = [
    ...(counts.includes(2) ? [target('2 threads, × the speed of 1', '≥', 1.8, (one) => speedUp(one, 2))] : []),
    target('deterministic: true, × the time without', '≤', 1.05, cost),
    target('Simulated speed-up at 64 workers, whole call', '≥', 30, (one) => simulatedSpeedUp(one, 64, 'call')),
    target('Simulated speed-up at 64 workers, graph alone', '≥', 30, (one) => simulatedSpeedUp(one, 64, 'graph')),
    ...real
      .filter((count) => count <= 2)
      .map((count) =>
        target(`Simulator's error against ${count} real, %`, '≤', 15, (one) => Math.abs(simulationError(one, count))),
      ),
  ];
  return [
    measuredTable(results, options.quick),
    {
      title: `The cost of deterministic: true on ${most} threads`,
      notes: [],
      columns: ['Matrix', 'Default, ms', 'Deterministic, ms', 'Ratio'],
      rows: results.map((one) => [one.name, at(one.measured, most).time, one.deterministic, cost(one)]),
    },
    simulatedTable(results),
    {
      title: 'Simulated against measured times',
      notes: ['The measured runs are not those that gave the task times.'],
      columns: ['Matrix', 'Threads', 'Measured ms', 'Simulated ms', 'Error, %'],
      rows: results.flatMap((one) =>
        real.map((n) => [one.name, n, at(one.measured, n).time, at(one.simulated, n).call, simulationError(one, n)]),
      ),
    },
    {
      title: "The simulator's measured inputs",
      notes: ['The serial part checks and copies the values. A steal is charged as one more task overhead.'],
      columns: ['Matrix', 'Tasks', 'Serial part, ms', 'Task overhead, µs', 'Waking, µs', 'Posting to a worker, µs'],
      rows: results.map(({ name, inputs }) => [name, ...inputs]),
    },
    targetTable('Scaling: targets', targets),
  ];
}

export const scaling: Suite = {
  name: 'scaling',
  description: 'Measured speed-up by thread count, the cost of determinism, and simulated speed-up to 128 workers',
  run,
};
