import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { LpMethodName, MpsProblem } from '@taskfront/lp';
import type { HighsPeer } from './highs-peer';
import {
  bestRun,
  type LpRun,
  linearPrograms,
  type NamedLp,
  NEEDS_NETLIB,
  relativeError,
  runTaskfront,
  shiftedGeometricMean,
} from './programs';
import type { BenchOptions, Cell, Table } from './suite';

/** In seconds: for the large problems, and for those that the user names. */
const LARGE_TIME_LIMIT = 200;
const LONG_TIME_LIMIT = 3600;

export interface LpContest {
  title: string;
  method: LpMethodName;
  /** Seconds for each solver on each Netlib problem. */
  timeLimit: number;
  /** The relative error of the objective that counts as solved. */
  accuracy: number;
  /** Generated problems that join the large ones. */
  models?: Record<string, (quick: boolean) => MpsProblem>;
  /** A sentence for the notes. */
  target: string;
}

/** One method of ours against the same method of HiGHS, problem by problem. */
export async function againstHighs(options: BenchOptions, contest: LpContest): Promise<Table[]> {
  const worker = new Worker(new URL('bench-highs.js', DIST_URL), { execArgv: [] });
  const highs = async (...call: Parameters<HighsPeer>): Promise<LpRun> => {
    worker.postMessage(call);
    return (await once(worker, 'message'))[0];
  };
  return await compare(options, contest, highs).finally(() => worker.terminate());
}

async function* largePrograms(options: BenchOptions, { models = {} }: LpContest): AsyncGenerator<NamedLp> {
  yield* linearPrograms(options, undefined, 'lp-large');
  if (options.files.length > 0 || options.data === undefined) return;
  for (const [name, make] of Object.entries(models)) {
    if (options.only?.includes(name) ?? true) yield { name, problem: make(options.quick) };
  }
}

type Pair = [ours: LpRun, theirs: LpRun];

function meanRows(runs: Pair[], of = ''): Cell[][] {
  return [10, 0].map((shift) => {
    const [ours, theirs] = [0, 1].map((k) =>
      shiftedGeometricMean(
        runs.map((pair) => pair[k].milliseconds),
        shift,
      ),
    );
    const label = shift > 0 ? `shifted geometric mean (${shift} ms)` : 'geometric mean';
    return [label + of, null, null, null, ours, null, null, theirs, ours / theirs];
  });
}

async function compare(
  options: BenchOptions,
  contest: LpContest,
  highs: (...call: Parameters<HighsPeer>) => Promise<LpRun>,
): Promise<Table[]> {
  const { method, accuracy } = contest;
  const all: Pair[] = [];

  async function table(title: string, problems: AsyncIterable<NamedLp>, limit: number): Promise<Table> {
    const timeLimit = options.only || options.files.length > 0 ? LONG_TIME_LIMIT : limit;
    const rows: Cell[][] = [];
    const runs: Pair[] = [];
    let solved = 0;
    for await (const { name, problem, optimum } of problems) {
      const ours = await bestRun(() => runTaskfront(problem, { method, timeLimit }));
      const theirs = await bestRun(() => highs(problem, method, timeLimit));
      const error = ours.status === 'optimal' ? relativeError(ours.objective, optimum ?? theirs.objective) : null;
      if (error !== null && error <= accuracy) solved++;
      runs.push([ours, theirs]);
      const peer = [theirs.status, theirs.iterations, theirs.milliseconds, ours.milliseconds / theirs.milliseconds];
      rows.push([name, ours.status, error, ours.iterations, ours.milliseconds, ...peer]);
    }
    all.push(...runs);
    if (runs.length > 0) rows.push(...meanRows(runs));
    if (runs.length > 0 && all.length > runs.length) rows.push(...meanRows(all, ', with Netlib'));
    const notes = [
      `Default options for both, presolve included, reading excluded. A run that stops at ${timeLimit} s counts as that.`,
      `${solved} of ${runs.length} are optimal to ${accuracy}. ${contest.target}`,
    ];
    const peer = ['HiGHS status', 'HiGHS iterations', 'HiGHS ms', 'time / HiGHS'];
    return {
      title,
      notes: runs.length > 0 ? notes : [NEEDS_NETLIB],
      columns: ['problem', 'status', 'objective error', 'iterations', 'ms', ...peer],
      rows,
      chart: { kind: 'bars', label: 'problem', values: ['time / HiGHS'], unit: '×' },
    };
  }

  const netlib = await table(contest.title, linearPrograms(options), contest.timeLimit);
  const large = await table(`${contest.title}: large problems`, largePrograms(options, contest), LARGE_TIME_LIMIT);
  return large.rows.length === 0 ? [netlib] : netlib.rows.length === 0 ? [large] : [netlib, large];
}
