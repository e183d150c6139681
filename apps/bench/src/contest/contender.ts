// The process of one solver in JavaScript. It takes the arguments of peers/contest.h, and keeps the same rules.
import '../../../../entries/accelerate';
import { setImmediate } from 'node:timers/promises';
import { rotated } from '../problems';
import { bytesOfNamelessFiles, growthOver, startWatchingMemory } from '../resident';
import { bestInTurn, timeOf } from '../timing';
import type { Outcome } from './outcome';
import { adopt, type Setting, type Solver } from './solvers';
import { readSystem, writeArrays } from './system-file';

const [problemPath, solutionPath, ...rest] = process.argv.slice(2);
const [width, runs, milliseconds, enough] = rest.map(Number);
const setting = JSON.parse(rest[4]) as Setting;
/** Fresh starts after the first: at most this many, within this multiple of the time for repeats. */
const RESTARTS = 100;
const RESTART_SHARE = 3;
const WATCH_MILLISECONDS = 4;
const EARLY_SOLVES = 10;

const best = async (call: () => unknown) => (await bestInTurn([call], { runs, milliseconds, enough }))[0];

async function toSolution(solver: Solver, b: Float64Array[], x: Float64Array[]) {
  const analysis = solver.analyze && (await timeOf(solver.analyze));
  const first = await timeOf(solver.factorize);
  return { analysis, first, total: (analysis ?? 0) + first + (await timeOf(() => solver.solve(b, x))) };
}

/** Returns a function that stops watching, and gives the longest time without a turn of the event loop. */
function watchEventLoop(): () => number {
  let last = performance.now();
  let longest = 0;
  const turn = (): number => {
    longest = Math.max(longest, performance.now() - last);
    last = performance.now();
    return longest;
  };
  const timer = setInterval(turn, WATCH_MILLISECONDS).unref();
  return () => {
    clearInterval(timer);
    return turn();
  };
}

/** Of calls of which some were `made` already. The median of the last few stands for the hundredth. */
async function secondAndHundredth(call: () => unknown, made: number): Promise<[number, number]> {
  const times: number[] = [];
  for (let spent = 0; made + times.length < 100 && (times.length < 7 || spent < enough); ) {
    times.push(await timeOf(call));
    spent += times[times.length - 1];
  }
  return [times[1 - made], times.slice(-5).sort((a, b) => a - b)[2]];
}

async function compete(): Promise<Outcome> {
  let threadsStarted = 0;
  process.on('worker', () => threadsStarted++);
  const { A, b } = readSystem(problemPath);
  const solver = await adopt(A, setting);
  const [one, x]: Float64Array[][] = [[b], [new Float64Array(b.length)]];
  const baseline = startWatchingMemory();
  const longestStall = watchEventLoop();
  const outcome: Outcome = { baseline, ...(await toSolution(solver, one, x)), stall: longestStall() };
  outcome.growthOnce = growthOver(baseline);
  if (setting.solver === 'taskfront' && setting.early) {
    [outcome.secondRefactorization, outcome.hundredthRefactorization] = await secondAndHundredth(solver.factorize, 0);
    [outcome.secondSolve, outcome.hundredthSolve] = await secondAndHundredth(() => solver.solve(one, x), 1);
  } else if (solver.analyze && runs > 0) {
    const repeats = { runs: EARLY_SOLVES - 1, milliseconds: 0, enough };
    [outcome.earlySolve] = await bestInTurn([() => solver.solve(one, x)], repeats);
  }
  if (solver.analyze && runs > 0) {
    outcome.refactorization = await best(solver.factorize);
    outcome.solve = await best(() => solver.solve(one, x));
  }
  if (solver.solveRefined) x.push(await solver.solveRefined(b));
  outcome.growth = growthOver(baseline);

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
  // A thread's start is announced a tick later.
  await setImmediate();
  return { ...outcome, ...solver.facts(), threadsStarted, fileBytes: bytesOfNamelessFiles() };
}

try {
  console.log(JSON.stringify(await compete()));
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
