import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { type LpOptions, type MpsProblem, readMps, solveLp } from '@taskfront/lp';
import type { BenchOptions } from './suite';

export interface NamedLp {
  name: string;
  problem: MpsProblem;
  /** The published optimum, with the objective's constant. Unknown for a user's file. */
  optimum?: number;
}

/** One solver on one problem. */
export interface LpRun {
  status: string;
  objective: number;
  iterations: number;
  milliseconds: number;
}

export const NEEDS_NETLIB = 'Skipped: give MPS files, or the folder of public data with --data or TASKFRONT_DATA.';
const QUICK = ['afiro', 'adlittle', 'israel', 'share2b'];
/** The shift of the geometric mean, so that the smallest problems do not decide it. */
const SHIFT_MILLISECONDS = 10;
/** A run is repeated, for its best time, until this much is spent or it has run MAX_REPEATS times. */
const REPEAT_MILLISECONDS = 150;
const MAX_REPEATS = 5;
/** One that takes less than this runs twice at least, so that a single pause does not decide. */
const LONG_MILLISECONDS = 2000;

/**
 * The user's files, which stand in for Netlib; or else the problems of a folder that are called `names` (by default all)
 * and that --only and --quick leave.
 */
export async function* linearPrograms(
  options: BenchOptions,
  names?: string[],
  set = 'netlib',
): AsyncGenerator<NamedLp> {
  const { files, only, quick } = options;
  for (const file of set === 'netlib' ? files : []) yield { name: nameOf(file), problem: await readMps(file) };
  const optima = optimaOf(options, set);
  const all = optima.size > 0 ? (names ?? [...optima.keys()]) : [];
  const few = names?.slice(0, 1) ?? QUICK;
  for (const name of all.filter((each) => (only ?? (quick ? few : all)).includes(each))) {
    const problem = await readMps(join(options.data ?? '', set, `${name}.mps.gz`), { relaxIntegers: true });
    // Netlib's table leaves the constant out.
    yield { name, problem, optimum: (optima.get(name) ?? NaN) + (set === 'netlib' ? problem.offset : 0) };
  }
}

export const nameOf = (file: string): string => basename(file).replace(/(\.[mq]ps)?(\.gz)?$/i, '');

/** A folder's table of optima. It is empty without that folder, and when the user gives files. */
export function optimaOf({ data, files }: BenchOptions, set: string): Map<string, number> {
  const table = join(data ?? '', set, 'optima.tsv');
  if (files.length > 0 || data === undefined || !existsSync(table)) return new Map();
  const lines = readFileSync(table, 'utf8').trim().split('\n').slice(1);
  return new Map(lines.map((line) => line.split('\t')).map(([name, value]) => [name, Number(value)]));
}

/** The fastest of a few runs. */
export async function bestRun(run: () => LpRun | Promise<LpRun>): Promise<LpRun> {
  let best = await run();
  for (let repeat = 1, spent = best.milliseconds; repeat < MAX_REPEATS; repeat++) {
    if (spent >= (repeat === 1 ? LONG_MILLISECONDS : REPEAT_MILLISECONDS)) break;
    const next = await run();
    spent += next.milliseconds;
    if (next.milliseconds < best.milliseconds) best = next;
  }
  return best;
}

/** Times solveLp from the problem in memory to the checked result. */
export async function runTaskfront(problem: MpsProblem, options: LpOptions): Promise<LpRun> {
  const start = performance.now();
  const { status, objective, iterations } = await solveLp(problem, options);
  return { status, objective, iterations, milliseconds: performance.now() - start };
}

export function relativeError(objective: number, optimum: number): number {
  return Math.abs(objective - optimum) / Math.max(1, Math.abs(optimum));
}

export function shiftedGeometricMean(milliseconds: number[], shift = SHIFT_MILLISECONDS): number {
  const logSum = milliseconds.reduce((sum, time) => sum + Math.log(time + shift), 0);
  return Math.exp(logSum / milliseconds.length) - shift;
}
