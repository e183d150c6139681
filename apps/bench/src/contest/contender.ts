// The process of one solver in JavaScript. It takes the arguments of peers/contest.h, and keeps the same rules.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { rotated } from '../problems';
import { bestInTurn, timeOf } from '../timing';
import type { Outcome } from './outcome';
import { adopt, type Setting, type Solver } from './solvers';
import { readSystem, writeArrays } from './system-file';

const [warmUpPath, problemPath, solutionPath, ...rest] = process.argv.slice(2);
const [width, runs, milliseconds, enough] = rest.map(Number);
const setting = JSON.parse(rest[4]) as Setting;
/** Fresh starts after the first: at most this many, within this multiple of the time for repeats. */
const RESTARTS = 100;
const RESTART_SHARE = 3;
const STATUS = '/proc/self/status';

const best = async (call: () => unknown) => (await bestInTurn([call], { runs, milliseconds, enough }))[0];

function residentBytes(field: string): number {
  return 1024 * Number.parseInt(readFileSync(STATUS, 'utf8').split(field)[1], 10);
}

/** Undefined where the host does not tell. */
function startWatchingMemory(): number | undefined {
  if (!existsSync(STATUS)) return undefined;
  globalThis.gc?.();
  try {
    writeFileSync('/proc/self/clear_refs', '5');
  } catch {
    // The warm-up's peak then stays on record, which can only count against the solver.
  }
  return residentBytes('VmRSS:');
}

async function toSolution(solver: Solver, b: Float64Array[], x: Float64Array[]) {
  const analysis = solver.analyze && (await timeOf(solver.analyze));
  const first = await timeOf(solver.factorize);
  return { analysis, first, total: (analysis ?? 0) + first + (await timeOf(() => solver.solve(b, x))) };
}

async function compete(): Promise<Outcome> {
  let threadsStarted = 0;
  process.on('worker', () => threadsStarted++);
  const small = readSystem(warmUpPath);
  const warm = await adopt(small.A, setting);
  const { total: warmUp } = await toSolution(warm, [small.b], [small.b.slice()]);

  const { A, b } = readSystem(problemPath);
  const solver = await adopt(A, setting);
  const [one, x] = [[b], [new Float64Array(b.length)]];
  const baseline = startWatchingMemory();
  const outcome: Outcome = { warmUp, baseline, ...(await toSolution(solver, one, x)) };
  if (solver.analyze) {
    outcome.refactorization = await best(solver.factorize);
    outcome.solve = await best(() => solver.solve(one, x));
  }
  outcome.growth = baseline && residentBytes('VmHWM:') - baseline;

  if (width > 1) {
    const many = Array.from({ length: width }, (_, k) => rotated(b, k));
    const solutions = many.map(() => new Float64Array(b.length));
    outcome.solveMany = await best(() => solver.solve(many, solutions));
    x.push(solutions[width - 1]);
  }
  writeArrays(solutionPath, x);
  [outcome.firstWarm, outcome.totalWarm] = [outcome.first, outcome.total];
  for (
    let restarts = 0, spent = 0;
    solver.release && restarts < RESTARTS && spent < RESTART_SHARE * milliseconds;
    restarts++
  ) {
    solver.release();
    const { first, total } = await toSolution(solver, one, [x[0]]);
    outcome.firstWarm = Math.min(outcome.firstWarm, first);
    outcome.totalWarm = Math.min(outcome.totalWarm, total);
    spent += total;
  }
  // The warm-up's factor lives to here, so that the problem finds no memory already touched.
  warm.facts();
  // A thread's start is announced a tick later.
  await setImmediate();
  return { ...outcome, ...solver.facts(), threadsStarted };
}

try {
  console.log(JSON.stringify(await compete()));
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
