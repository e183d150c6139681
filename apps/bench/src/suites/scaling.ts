import { measureScaling, methodTable, type Scaling, scalingTable } from '@taskfront/measure';
import { analyze, type FactorOptions } from '@taskfront/multifrontal';
import { defaultThreads } from '@taskfront/runtime';
import { threadsOf } from '../contest/contenders';
import { announce, MODEL_NAMES, type Problem, requireProblems } from '../problems';
import { type HostCosts, measureCosts } from '../replay/overheads';
import { inTurn, Refactorizer, type Sample } from '../replay/refactorizer';
import { type Call, LEFT_OUT, type Prediction, Simulator } from '../replay/simulator';
import type { BenchOptions, Cell, Suite, Table } from '../suite';
import { type Target, targetTable } from '../targets';
import { repeatsFor } from '../timing';

const WORKERS = [1, 2, 4, 8, 16, 32, 64, 128];
/** Profiles of each call and count. The counts that are judged get more, against the host's drift. */
const roundsFor = (workers: number): number => ([1, 16, 64].includes(workers) ? 3 : 1);

interface Simulated extends Prediction {
  /** The call's milliseconds under the ceiling on bandwidth, and when its own plan ran on one thread. */
  bounded: number;
  alone: number;
  peakBytes: number;
}

interface Result extends Record<Call, Map<number, Simulated>> {
  name: string;
  scaling: Scaling;
  /** The best refactorization's milliseconds, by thread count. */
  measured: Map<number, number>;
  /** On the most threads, in turn with the deterministic one. */
  usual: Sample;
  deterministic: number;
  costs: HostCosts;
}

const at = <Value>(byCount: Map<number, Value>, count: number): Value => byCount.get(count) as Value;

function effortFor({ quick }: BenchOptions): { runs: number; seconds: number } {
  const { runs, milliseconds } = repeatsFor(quick);
  return { runs, seconds: milliseconds / 1000 };
}

async function measure({ name, model, load }: Problem, counts: number[], options: BenchOptions): Promise<Result> {
  announce(`${name} on ${counts.join(', ')} threads`);
  const A = await load();
  const analysis = await analyze(A);
  const scaling: Scaling = { matrix: name, measurements: [], failures: [] };
  // One analysis for every count, as in the simulation that these times are compared with.
  const plan = { ...effortFor(options), counts, options: { analysis }, isWellConditioned: model };
  await measureScaling(A, plan, scaling);
  if (scaling.failures.length > 0) throw new Error(`${name}: ${scaling.failures[0].message}`);
  const refactorizations = scaling.measurements.filter(({ phase }) => phase === 'refactorize');
  const measured = new Map(refactorizations.map(({ threads, min }) => [threads, 1000 * min]));
  const usual = await Refactorizer.create(A, { analysis, threads: threadsOf(options) });
  const deterministic = await Refactorizer.create(A, { analysis, threads: threadsOf(options), deterministic: true });
  await inTurn([usual.run, deterministic.run], options.quick);
  await deterministic.trace();
  const costs = await measureCosts(deterministic);
  for (const one of [usual, deterministic]) await one.finish();
  const all = [...new Set([...WORKERS, ...counts])];
  const curve = async (call: Call, given: FactorOptions): Promise<Map<number, Simulated>> => {
    announce(`${name}: profiles of a ${call}`);
    const simulators = all.map((workers) => new Simulator(call, A, workers, given));
    for (let round = 0; round < (options.quick ? 1 : roundsFor(1)); round++) {
      for (const { workers, run } of simulators) if (round < roundsFor(workers)) await run();
    }
    return new Map(
      simulators.map((simulator) => {
        const { workers, alone, stats } = simulator;
        const bounded = simulator.predict(costs, options.bandwidth).call;
        return [workers, { ...simulator.predict(costs), bounded, alone, peakBytes: stats.peakBytes }];
      }),
    );
  };
  const refactorization = await curve('refactorization', { analysis });
  return {
    name,
    scaling,
    measured,
    usual: usual.best,
    refactorization,
    solve: await curve('solve', { analysis }),
    solution: await curve('solution', {}),
    deterministic: deterministic.best.time,
    costs,
  };
}

const speedUp = ({ measured }: Result, threads: number): number => at(measured, 1) / at(measured, threads);

/** Over the lesser of two times on one thread, so that neither finer tasks nor a slow moment of the host can inflate it. */
function simulatedSpeedUp(curve: Map<number, Simulated>, workers: number, of: 'call' | 'bounded'): number {
  return Math.min(at(curve, 1).alone, at(curve, workers).alone) / at(curve, workers)[of];
}

function simulationError({ measured, refactorization }: Result, threads: number): number {
  return 100 * (at(refactorization, threads).call / at(measured, threads) - 1);
}

function graphTable(results: Result[], threads: number): Table {
  const rowOf = ({ name, usual: { time, run } }: Result): Cell[] => {
    const sum = (key: 'busy' | 'idle' | 'steals') => run.workers.reduce((total, worker) => total + worker[key], 0);
    return [name, time, (100 * sum('idle')) / (sum('idle') + sum('busy')), sum('steals'), time - run.elapsed];
  };
  return {
    title: `The graph of a refactorization on ${threads} threads`,
    notes: ["Of the best run. Idle is the workers' time without a task while the graph runs."],
    columns: ['Matrix', 'ms', 'Idle, %', 'Steals', 'Outside the graph, ms'],
    rows: results.map(rowOf),
  };
}

function simulatedTable(results: Result[], call: Call, title: string, bandwidth: number): Table {
  const rowsOf = ({ name, [call]: curve }: Result): Cell[][] =>
    WORKERS.map((workers) => {
      const { call: time, graph, work, criticalPath, idleShare, peakBytes } = at(curve, workers);
      const [gain, bounded] = (['call', 'bounded'] as const).map((of) => simulatedSpeedUp(curve, workers, of));
      const ofGraphs = graph > 0 ? [work / graph, Math.min(workers, work / criticalPath)] : [1, 1];
      return [name, workers, time, gain, ...ofGraphs, bounded, time - graph, 100 * idleShare, peakBytes / 2 ** 20];
    });
  const [y, bound] = [`At ${bandwidth} GB/s`, 'Simulated speed-up'];
  // biome-ignore format: a list
  const columns = [
    'Matrix', 'Workers', 'Simulated ms', bound, 'Of the graphs alone', 'Critical-path bound', y, 'Outside the graphs, ms',
    'Idle, %', 'Planned MiB',
  ];
  return {
    title: `${title} by worker count, simulated`,
    notes: [
      'The call is planned for each count and run on one thread. Its graphs are then replayed by the real scheduler.',
      "The speed-up is of the whole call, on threads that have started, with no ceiling on bandwidth. --bandwidth sets that of the later column. The bound is on the graphs' speed-up.",
      LEFT_OUT,
    ],
    columns,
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
  const cost = ({ deterministic, usual }: Result): number => deterministic / usual.time;
  const target = (measure: string, sense: Target['sense'], each: number, figure: (result: Result) => number) => {
    return { measure, sense, each, results: results.map((one): [string, number] => [one.name, figure(one)]) };
  };
  const targets = [
    ...(counts.includes(2) ? [target('2 threads, × the speed of 1', '≥', 1.8, (one) => speedUp(one, 2))] : []),
    target('deterministic: true, × the time without', '≤', 1.05, cost),
    target('Simulated speed-up of a refactorization at 64 workers', '≥', 35, (one) =>
      simulatedSpeedUp(one.refactorization, 64, 'call'),
    ),
    target('Simulated speed-up of a solve at 16 workers', '≥', 12, (one) => simulatedSpeedUp(one.solve, 16, 'call')),
    {
      measure: 'Simulated speed-up from matrix to solution at 64 workers, in 3-D',
      sense: '≥' as const,
      each: 10,
      results: results
        .filter(({ name }) => name === 'solid' || name === 'grid3d')
        .map(({ name, solution }): [string, number] => [name, simulatedSpeedUp(solution, 64, 'call')]),
    },
    ...real
      .filter((count) => count <= 2)
      .map((count) =>
        target(`Simulator's error against ${count} real, %`, '≤', 15, (one) => Math.abs(simulationError(one, count))),
      ),
  ];
  return [
    ...results.map((one) => scalingTable(one.scaling)),
    methodTable(effortFor(options)),
    graphTable(results, most),
    {
      title: `The cost of deterministic: true on ${most} threads`,
      notes: [],
      columns: ['Matrix', 'Default, ms', 'Deterministic, ms', 'Ratio'],
      rows: results.map((one) => [one.name, one.usual.time, one.deterministic, cost(one)]),
    },
    simulatedTable(results, 'refactorization', 'Refactorization', options.bandwidth),
    simulatedTable(results, 'solve', 'Solve', options.bandwidth),
    simulatedTable(results, 'solution', 'Matrix to solution', options.bandwidth),
    {
      title: 'Simulated against measured times',
      notes: ['The best of the measured runs, which are not those that gave the task times.'],
      columns: ['Matrix', 'Threads', 'Measured ms', 'Simulated ms', 'Error, %'],
      rows: results.flatMap((one) =>
        real.map((n) => [one.name, n, at(one.measured, n), at(one.refactorization, n).call, simulationError(one, n)]),
      ),
    },
    {
      title: "The simulator's measured inputs",
      notes: ['In microseconds. A steal is charged as one more task.'],
      columns: ['Matrix', 'A task', 'Waking a thread', 'Posting a run to a worker', 'An empty round'],
      rows: results.map(({ name, costs }) => [
        name,
        ...[costs.task, costs.wake, costs.start, costs.round].map((ms) => 1000 * ms),
      ]),
    },
    targetTable('Scaling: targets', targets),
  ];
}

export const scaling: Suite = {
  name: 'scaling',
  description: 'Measured speed-up by thread count, the cost of determinism, and simulated speed-up to 128 workers',
  run,
};
