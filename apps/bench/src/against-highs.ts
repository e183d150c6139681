import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { LpMethodName } from '@taskfront/lp';
import type { HighsPeer } from './highs-peer';
import {
  bestRun,
  type LpRun,
  linearPrograms,
  NEEDS_NETLIB,
  relativeError,
  runTaskfront,
  shiftedGeometricMean,
} from './netlib';
import type { BenchOptions, Cell, Table } from './suite';

const LONG_TIME_LIMIT = 3600;

export interface LpContest {
  title: string;
  method: LpMethodName;
  /** Seconds for each solver on each problem of the whole set. Problems that the user names get no such cut. */
  timeLimit: number;
  /** The relative error of the objective that counts as solved. */
  accuracy: number;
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

async function compare(
  options: BenchOptions,
  contest: LpContest,
  highs: (...call: Parameters<HighsPeer>) => Promise<LpRun>,
): Promise<Table[]> {
  const { title, method, accuracy } = contest;
  const timeLimit = options.only || options.files.length > 0 ? LONG_TIME_LIMIT : contest.timeLimit;
  const rows: Cell[][] = [];
  const runs: [ours: LpRun, theirs: LpRun][] = [];
  let solved = 0;
  for await (const { name, problem, optimum } of linearPrograms(options)) {
    const ours = await bestRun(() => runTaskfront(problem, { method, timeLimit }));
    const theirs = await bestRun(() => highs(problem, method, timeLimit));
    const error = ours.status === 'optimal' ? relativeError(ours.objective, optimum ?? theirs.objective) : null;
    if (error !== null && error <= accuracy) solved++;
    runs.push([ours, theirs]);
    rows.push([
      name,
      ours.status,
      error,
      ours.iterations,
      ours.milliseconds,
      theirs.status,
      theirs.iterations,
      theirs.milliseconds,
      ours.milliseconds / theirs.milliseconds,
    ]);
  }
  const notes = [
    `Default options for both, presolve included, reading excluded. A run that stops at ${timeLimit} s counts as that.`,
    `${solved} of ${runs.length} are optimal to ${accuracy}. ${contest.target}`,
  ];
  if (runs.length > 0) {
    const [ours, theirs] = [0, 1].map((k) => shiftedGeometricMean(runs.map((pair) => pair[k].milliseconds)));
    rows.push(['shifted geometric mean (10 ms)', null, null, null, ours, null, null, theirs, ours / theirs]);
  }
  const peer = ['HiGHS status', 'HiGHS iterations', 'HiGHS ms', 'time / HiGHS'];
  return [
    {
      title,
      notes: runs.length > 0 ? notes : [NEEDS_NETLIB],
      columns: ['problem', 'status', 'objective error', 'iterations', 'ms', ...peer],
      rows,
      chart: { kind: 'bars', label: 'problem', values: ['time / HiGHS'], unit: '×' },
    },
  ];
}
