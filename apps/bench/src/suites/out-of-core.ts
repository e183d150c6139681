import { tmpdir } from 'node:os';
import { analyze, type FactorOptions } from '@taskfront/multifrontal';
import { gridMatrix } from '@taskfront/sparse';
import { type Contender, inC, inJavaScript, onThreads, threadsOf } from '../contest/contenders';
import { Contest, fileOf } from '../contest/contest';
import type { Outcome } from '../contest/outcome';
import { type Case, casesOf } from '../disk/cases';
import { limitMemory } from '../disk/memory-limit';
import { type Streams, timeStreams } from '../disk/plain';
import { announce } from '../problems';
import { inMebibytes } from '../resident';
import type { BenchOptions, Cell, Suite, Table } from '../suite';
import { ratio, type Target, targetTable } from '../targets';

const MIB = 2 ** 20;
const WIDTH = 16;
const MUMPS_SYM = { cholesky: 1, ldl: 2, lu: 0 };
/** By default the bar's L is this many times its limit. A quick one is too small for that, and gets what a process needs. */
const TIMES_THE_LIMIT = 3.05;
const QUICK_LIMIT = 512 * MIB;

/** The stencil of `solid`. Its L grows with its length, and its fronts do not. */
function bar({ quick, scale = 1 }: BenchOptions): Case {
  const [length, side] = quick ? [60, 6] : [Math.ceil(400 * scale), 24];
  return { name: 'bar', kind: 'cholesky', A: gridMatrix({ size: [length, side, side], stencil: 'box', unknowns: 3 }) };
}

/** In bytes, or Infinity. */
function limitFor({ limit, quick }: BenchOptions, isBar: boolean, bytesOfL: number): number {
  if (limit !== undefined || !isBar) return Math.floor(MIB * (limit ?? Number.POSITIVE_INFINITY));
  return quick ? QUICK_LIMIT : MIB * Math.ceil(bytesOfL / TIMES_THE_LIMIT / MIB);
}

function least(times: (number | undefined)[]): number | null {
  const known = times.filter((time) => time !== undefined);
  return known.length > 0 ? Math.min(...known) : null;
}

async function measure({ name, kind, A }: Case, isBar: boolean, options: BenchOptions, notes: string[]) {
  announce(`${name}: analysis, and plain writes and reads`);
  const threads = threadsOf(options);
  const common = { kind, ...onThreads(threads) };
  const { nnzL, peakBytes: maxMemory } = (await analyze(A, { ...common, outOfCore: true })).stats;
  // An LU writes two triangles, and its solve needs each once. The others write one, and need it twice.
  const triangles = kind === 'lu' ? 2 : 1;
  const bytes = 8 * nnzL * triangles;
  const limit = limitFor(options, isBar, bytes);
  const group = Number.isFinite(limit) ? limitMemory(limit) : { prefix: [], remove() {} };
  if (!group) {
    notes.push(
      `${name} skipped: no cgroup with a memory limit can be made here. Run as root, or with --limit Infinity.`,
    );
    return [];
  }
  try {
    const ours = (label: string, more: FactorOptions): Contender =>
      inJavaScript(label, { solver: 'taskfront', options: { ...common, ...more }, refinesOnce: true }, threads);
    const onDisk = [
      ours('Taskfront', { outOfCore: true, maxMemory }),
      ...inC('mumps', `${MUMPS_SYM[kind]} disk`, options, notes),
    ].map((one) => ({ ...one, command: [...group.prefix, ...one.command] }));
    const repeats = { runs: options.quick || isBar ? 1 : 2, milliseconds: 0 };
    const contenders = [...(isBar ? [] : [ours('In core', {})]), ...onDisk];
    const streams: Streams[] = [await timeStreams(fileOf('plain'), bytes)];
    const contest = new Contest(name, A, options.quick).run(
      contenders.map((one) => ({ ...one, repeats, width: WIDTH })),
    );
    if (!options.quick) streams.push(await timeStreams(fileOf('plain'), bytes));
    notes.push(...contest.failures);
    const [buffered, direct, read] = (['bufferedWrite', 'directWrite', 'directRead'] as const).map((key) =>
      least(streams.map((times) => times[key])),
    );
    const [paged, inCore, mumps] = ['Taskfront', 'In core', 'MUMPS'].map((solver) => contest.best(solver));
    const fileTwice = read && paged?.fileBytes ? (2 * read * paged.fileBytes) / bytes : null;
    const plain = { buffered, direct, fileTwice, sweeps: read && (2 * read) / triangles };
    return [{ name, isBar, bytes, maxMemory, limit, plain, paged, inCore, mumps }];
  } finally {
    group.remove();
  }
}

type Figures = Awaited<ReturnType<typeof measure>>[number];
const TIMES = {
  first: 'First factorization',
  refactorization: 'Refactorization',
  solve: 'Solve',
  solveMany: `Solve ${WIDTH}`,
} as const;
const TIMED = Object.keys(TIMES) as (keyof typeof TIMES)[];

function targetsOf(all: Figures[], hasMumps: boolean): Target[] {
  const row = (
    measure: string,
    on: Figures[],
    figure: (one: Figures) => number | null,
    goal: Partial<Target> = {},
  ): Target => ({
    measure,
    results: on.map((one) => [one.name, figure(one)]),
    sense: '≤',
    ...goal,
  });
  const fitting = all.filter(({ isBar }) => !isBar);
  const limitedBars = all.filter(({ isBar, limit }) => isBar && Number.isFinite(limit));
  const lean = all.filter(({ name }) => name === 'shell' || name === 'solid');
  const compared = hasMumps ? all : [];
  const overBound = (phase: 'first' | 'refactorization', { paged, inCore, plain }: Figures): number | null => {
    const [computing, writing] = [inCore?.[phase], Math.min(plain.buffered ?? Infinity, plain.direct ?? Infinity)];
    return ratio(paged?.[phase], computing && Math.max(computing, writing));
  };
  return [
    row('Peak, × maxMemory', all, (one) => ratio(one.paged?.worstGrowth, one.maxMemory), { each: 1 }),
    row('Peak, × that in core', lean, (one) => ratio(one.paged?.worstGrowth, one.inCore?.growth), { each: 0.45 }),
    ...(['first', 'refactorization'] as const).map((phase) =>
      row(`${TIMES[phase]}, × the longer of in core and a plain write`, fitting, (one) => overBound(phase, one), {
        each: 1.25,
      }),
    ),
    row('Solve, × two plain reads of its file', all, (one) => ratio(one.paged?.solve, one.plain.fileTwice), {
      each: 1.25,
    }),
    row('Solve, × plain reads of the entries alone', all, (one) => ratio(one.paged?.solve, one.plain.sweeps)),
    row(`Solve ${WIDTH}, × the time of one`, all, (one) => ratio(one.paged?.solveMany, one.paged?.solve)),
    row('L, × the limit that it was solved under', limitedBars, (one) => (one.paged ? one.bytes / one.limit : null), {
      sense: '≥',
      each: 3,
    }),
    ...TIMED.map((phase) =>
      row(`${TIMES[phase]}, × MUMPS's speed`, compared, (one) => ratio(one.mumps?.[phase], one.paged?.[phase]), {
        sense: '≥',
      }),
    ),
    row("Peak, × MUMPS's", compared, (one) => ratio(one.paged?.worstGrowth, one.mumps?.worstGrowth)),
    row('Backward error', all, (one) => one.paged?.backwardError ?? null, { each: 1e-14 }),
  ];
}

function solverRow(matrix: string, solver: string, outcome: Outcome | undefined): Cell[][] {
  if (!outcome) return [];
  const times = TIMED.map((phase) => outcome[phase] ?? null);
  return [[matrix, solver, ...times, inMebibytes(outcome.worstGrowth), outcome.backwardError ?? null]];
}

async function run(options: BenchOptions): Promise<Table[]> {
  const notes: string[] = [];
  const all: Figures[] = [];
  const only = options.only?.filter((name) => name !== 'bar');
  if (only?.length !== 0) {
    for await (const problem of casesOf({ ...options, only }))
      all.push(...(await measure(problem, false, options, notes)));
  }
  if (options.only?.includes('bar')) all.push(...(await measure(bar(options), true, options, notes)));
  return [
    {
      title: `Out of core, ${threadsOf(options)} threads, ms`,
      notes: [
        'Each solver runs in a new process, in turn, and its best time counts. The timed solves are not refined.',
        'The peak is the largest rise of the resident set over analysis, factorizations and solves with one right-hand side.',
        'MUMPS has its better time of one BLAS thread and all. Its files go through the page cache, which its peak leaves out, and are not flushed.',
      ],
      columns: ['Matrix', 'Solver', ...Object.values(TIMES), 'Peak, MiB', 'Backward error'],
      rows: all.flatMap(({ name, paged, inCore, mumps }) => [
        ...solverRow(name, 'Taskfront', paged),
        ...solverRow(name, 'Taskfront in core', inCore),
        ...solverRow(name, 'MUMPS', mumps),
      ]),
    },
    {
      title: 'Sizes, and plain writes and reads',
      notes: [`In ${tmpdir()}. L is 8 bytes an entry, and for an LU includes U. The file has the fronts' padding too.`],
      columns: [
        'Matrix',
        'L, MiB',
        'File, MiB',
        'maxMemory, MiB',
        'Limit, MiB',
        'Buffered write, ms',
        'Direct write, ms',
        'Two direct reads of the file, ms',
      ],
      rows: all.map(({ name, bytes, paged, maxMemory, limit, plain }) => [
        name,
        ...[bytes, paged?.fileBytes, maxMemory, Number.isFinite(limit) ? limit : undefined].map(inMebibytes),
        plain.buffered,
        plain.direct,
        plain.fileTwice,
      ]),
    },
    targetTable(
      'Out of core: targets',
      targetsOf(
        all,
        all.some(({ mumps }) => mumps),
      ),
      notes,
    ),
  ];
}

export const outOfCore: Suite = {
  name: 'out-of-core',
  description: 'Memory and time with L in a file, against the same in core, plain writes and reads, and MUMPS',
  run,
};
