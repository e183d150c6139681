import { rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { fileURLToPath } from 'node:url';
import { onThreads, threadsOf } from '../contest/contenders';
import { fileOf, WRONG } from '../contest/contest';
import { writeSystem } from '../contest/system-file';
import { type Case, casesOf } from '../disk/cases';
import type { Job, Roles } from '../disk/saving-process';
import { runPeer } from '../native-peer';
import { announce, rightHandSide } from '../problems';
import { inMebibytes } from '../resident';
import type { BenchOptions, Cell, Suite, Table } from '../suite';
import { type Target, targetTable } from '../targets';
import { median } from '../timing';

/** The first touch of memory is erratic, so each contender takes this many turns. */
const ROUNDS = 5;

function play<Role extends Job['role']>(role: Role, job: Omit<Job, 'role'>): Awaited<ReturnType<Roles[Role]>> {
  const script = fileURLToPath(new URL('bench-saving.js', DIST_URL));
  return runPeer(process.execPath, ['--expose-gc', script, JSON.stringify({ ...job, role })]);
}

const best = (times: number[]): number => Math.min(...times);
const bestAndMedian = (times: number[]): number[] => [best(times), median(times)];
const most = (sizes: (number | undefined)[]): number | null =>
  sizes.every((size) => size !== undefined) ? inMebibytes(Math.max(...sizes)) : null;

function measure({ name, kind, A }: Case, options: BenchOptions) {
  announce(name);
  const [systemPath, factorPath] = ['problem', 'factor'].map(fileOf);
  const rounds = options.quick ? 1 : ROUNDS;
  const job = { systemPath, factorPath, rounds, options: { kind, ...onThreads(threadsOf(options)) } };
  writeSystem(systemPath, { A, b: rightHandSide(A.cols) });
  const owner = play('owner', job);
  const turns = Array.from({ length: rounds }, () => ({ read: play('read', job), ...play('load', job) }));
  rmSync(factorPath);
  // JSON turns NaN into null.
  const error = Math.max(...[owner, ...turns].map(({ error }) => error ?? Number.NaN));
  if (!(error <= WRONG)) throw new Error(`A saved or shared factor of ${name} has a backward error of ${error}.`);
  return {
    ...owner,
    name,
    error,
    saves: owner.saves.map(({ time }) => time),
    loads: turns.map(({ time }) => time),
    reads: turns.map(({ read }) => read.time),
    firstSolve: best(turns.map(({ firstSolve }) => firstSolve)),
    besideSave: most([owner.firstSave, ...owner.saves].map(({ growth }) => growth)),
    besideLoad: most(turns.map(({ growth, held }) => growth && held && growth - held)),
    held: most(turns.map(({ held }) => held)),
  };
}

type Figures = ReturnType<typeof measure>;

async function run(options: BenchOptions): Promise<Table[]> {
  const all: Figures[] = [];
  for await (const problem of casesOf(options)) all.push(measure(problem, options));
  const table = (title: string, columns: string[], row: (one: Figures) => Cell[], notes: string[]): Table => ({
    title,
    notes,
    columns: ['Matrix', ...columns],
    rows: all.map((one) => [one.name, ...row(one)]),
  });
  const target = (measure: string, figure: (one: Figures) => number | null, goal: Partial<Target>): Target => ({
    measure,
    results: all.map((one) => [one.name, figure(one)]),
    sense: '≤',
    ...goal,
  });
  const rate = { sense: '≥', each: 0.7 } as const;
  const memory = { each: 64, signed: true };
  return [
    table(
      'Saving, ms',
      ['File, MiB', 'First save', 'Save', 'Median save', 'Plain write', 'Median write', 'Beside the factor, MiB'],
      (one) => [
        inMebibytes(one.bytes),
        one.firstSave.time,
        ...[one.saves, one.writes].flatMap(bestAndMedian),
        one.besideSave,
      ],
      [`After the first save, the two take turns. Each makes a new file in ${tmpdir()} and flushes it.`],
    ),
    table(
      'Loading, ms',
      ['Load', 'Median load', 'Plain read', 'Median read', 'First solve', 'Factor, MiB', 'Beside it, MiB'],
      (one) => [...[one.loads, one.reads].flatMap(bestAndMedian), one.firstSolve, one.held, one.besideLoad],
      [
        'Each is the first thing that a new process does. They take turns, and the file is in the page cache if it fits.',
        'The factor is what stays resident, with its padding and tables. Beside it is what the peak had more.',
      ],
    ),
    table(
      'Sharing, ms',
      ['Open', "Owner's solve", "Owner's median", "Reader's solve", "Reader's median", 'Thread, MiB', 'Reader, MiB'],
      (one) => [
        one.open,
        ...[one.ownerSolves, one.readerSolves].flatMap(bestAndMedian),
        ...[one.threadGrowth, one.readerGrowth].map(inMebibytes),
      ],
      [
        'Open is share, postMessage and loadFactor, to a worker that has started. Solves are unrefined, on one thread, in turn.',
        'Thread is the worker with the package imported. Reader is what opening and solving add to that.',
      ],
    ),
    targetTable('Saving: targets', [
      target("Save, × a plain write's rate", (one) => best(one.writes) / best(one.saves), rate),
      target('The same, of the medians', (one) => median(one.writes) / median(one.saves), { sense: '≥' }),
      target("Load, × a plain read's rate", (one) => best(one.reads) / best(one.loads), rate),
      target('The same, of the medians', (one) => median(one.reads) / median(one.loads), { sense: '≥' }),
      target('Beside the factor while saving, MiB', (one) => one.besideSave, memory),
      target('Beside the factor while loading, MiB', (one) => one.besideLoad, memory),
      target("A reader's solve, × the owner's time", (one) => best(one.readerSolves) / best(one.ownerSolves), {}),
      target('Backward error', (one) => one.error, { each: 1e-14 }),
    ]),
  ];
}

export const saving: Suite = {
  name: 'saving',
  description: 'Saving and loading a factor against plain writes and reads, and sharing one with a worker',
  run,
};
