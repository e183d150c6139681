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

/** The user's files, or else the Netlib problems called `names` (by default all) that --only and --quick leave. */
export async function* linearPrograms(options: BenchOptions, names?: string[]): AsyncGenerator<NamedLp> {
  for (const file of options.files) {
    yield { name: basename(file).replace(/(\.mps)?(\.gz)?$/i, ''), problem: await readMps(file) };
  }
  const folder = join(options.data ?? '', 'netlib');
  if (options.files.length > 0 || options.data === undefined || !existsSync(folder)) return;
  const lines = readFileSync(join(folder, 'optima.tsv'), 'utf8').trim().split('\n').slice(1);
  const optima = new Map(lines.map((line) => line.split('\t')).map(([name, value]) => [name, Number(value)]));
  const all = names ?? [...optima.keys()];
  const { only, quick } = options;
  for (const name of only ? all.filter((each) => only.includes(each)) : quick ? (names?.slice(0, 1) ?? QUICK) : all) {
    const problem = await readMps(join(folder, `${name}.mps.gz`));
    yield { name, problem, optimum: (optima.get(name) ?? NaN) + problem.offset };
  }
}

/** The fastest of a few runs. */
export async function bestRun(run: () => LpRun | Promise<LpRun>): Promise<LpRun> {
  let best = await run();
  for (let repeat = 1, spent = best.milliseconds; repeat < MAX_REPEATS && spent < REPEAT_MILLISECONDS; repeat++) {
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

export function shiftedGeometricMean(milliseconds: number[]): number {
  const logSum = milliseconds.reduce((sum, time) => sum + Math.log(time + SHIFT_MILLISECONDS), 0);
  return Math.exp(logSum / milliseconds.length) - SHIFT_MILLISECONDS;
}
