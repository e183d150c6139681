import { join } from 'node:path';
import { MODELS } from '@taskfront/measure';
import { type AnalysisStats, analyze } from '@taskfront/multifrontal';
import type { OrderingMethod, SparseMatrix } from '@taskfront/sparse';
import { FAMILIES, patterns, renumbered } from '../analysis/patterns';
import { writeArrays } from '../contest/system-file';
import { buildPeer, type NativePeer, runPeer, scratchFolder } from '../native-peer';
import { announce } from '../problems';
import type { BenchOptions, Cell, Suite, Table } from '../suite';
import { ratio, type Target, targetTable } from '../targets';
import { bestTime } from '../task-flow/timing';

const CHOLMOD: NativePeer = {
  name: 'CHOLMOD',
  source: 'cholmod-analyze.c',
  flags: ['-I/usr/include/suitesparse', '-rdynamic', '-lcholmod', '-lm'],
  packages: 'libsuitesparse-dev',
};

interface Outcome {
  ms: number;
  nnzL: number;
  flops: number;
}

/** A pattern with more entries than this is analysed once, and a smaller one twice. */
const REPEATED_ENTRIES = 400_000;
const WARM_UP_SCALE = 0.4;

async function ours(
  lower: SparseMatrix,
  ordering: OrderingMethod,
  threads: number,
  repeats = 1,
): Promise<Outcome & AnalysisStats> {
  const seen: AnalysisStats[] = [];
  const ms = await bestTime(async () => seen.push((await analyze(lower, { ordering, threads })).stats), repeats);
  return { ...seen[0], ms };
}

function theirs({ cols, colPtr, rowIdx }: SparseMatrix, method: 'metis' | 'amd', repeats: number): Outcome | undefined {
  const peer = buildPeer(CHOLMOD);
  if (!('path' in peer)) return undefined;
  const path = join(scratchFolder(), 'pattern.bin');
  writeArrays(path, [Int32Array.of(cols), colPtr, rowIdx]);
  return runPeer(peer.path, [path, method, repeats]);
}

async function compare(lower: SparseMatrix, threads: number, repeats: number) {
  const [nd, metis] = [await ours(lower, 'nd', threads, repeats), theirs(lower, 'metis', repeats)];
  const [amd, theirAmd] = [await ours(lower, 'amd', threads, repeats), theirs(lower, 'amd', repeats)];
  const [shuffled, auto] = [await ours(renumbered(lower), 'nd', threads), await ours(lower, 'auto', threads)];
  const fill = {
    n: lower.cols,
    'nd Mflop': nd.flops / 1e6,
    'nd / METIS': ratio(nd.flops, metis?.flops),
    'renumbered / METIS': ratio(shuffled.flops, metis?.flops),
    'auto / METIS': ratio(auto.flops, metis?.flops),
    'auto chose': auto.ordering,
    'amd / AMD': ratio(amd.nnzL, theirAmd?.nnzL),
  };
  const time = {
    'nd ms': nd.ms,
    'METIS ms': metis?.ms ?? null,
    'nd / METIS': ratio(nd.ms, metis?.ms),
    'amd ms': amd.ms,
    'AMD ms': theirAmd?.ms ?? null,
    'amd / AMD': ratio(amd.ms, theirAmd?.ms),
    'auto ms': auto.ms,
  };
  return { fill, time };
}

/** Times each family at a tenth of its size and at all of it. */
async function growth({ files, only, quick }: BenchOptions, threads: number) {
  const results = [];
  for (const { name, largest, make } of FAMILIES) {
    if (files.length > 0 || only?.includes(name) === false) continue;
    announce(name);
    const n = quick ? largest / 50 : largest;
    const [small, large] = [make(n / 10), make(n)];
    for (const ordering of ['nd', 'amd'] as const) {
      const [before, after] = [await ours(small, ordering, threads, 2), await ours(large, ordering, threads)];
      const figures = { n: large.cols, 'ms at a tenth': before.ms, ms: after.ms, Growth: after.ms / before.ms };
      results.push({ name: `${name}, ${ordering}`, figures });
    }
  }
  return results;
}

function tableOf(title: string, note: string, rows: [string, Record<string, Cell>][], chart?: Table['chart']): Table[] {
  if (rows.length === 0) return [];
  const columns = ['Matrix', ...Object.keys(rows[0][1])];
  return [{ title, notes: [note], columns, rows: rows.map(([name, cells]) => [name, ...Object.values(cells)]), chart }];
}

async function run(options: BenchOptions): Promise<Table[]> {
  const threads = options.threads[options.threads.length - 1];
  // Starts the pool, and has its threads compile the code.
  for (const make of Object.values(MODELS)) {
    for (const ordering of ['nd', 'amd'] as const)
      await ours(make(WARM_UP_SCALE), ordering, threads, options.quick ? 1 : 2);
  }
  const all: ({ name: string } & Awaited<ReturnType<typeof compare>>)[] = [];
  for await (const { name, lower } of patterns(options)) {
    announce(name);
    all.push({ name, ...(await compare(lower, threads, options.quick || lower.nnz > REPEATED_ENTRIES ? 1 : 2)) });
  }
  const grown = await growth(options, threads);

  const target = (
    measure: string,
    pick: (result: (typeof all)[0]) => number | null,
    mean?: number,
    each?: number,
  ): Target => {
    return { measure, results: all.map((result) => [result.name, pick(result)]), sense: '≤', mean, each };
  };
  const targets: Target[] = [
    target("Flops of nd over METIS's", ({ fill }) => fill['nd / METIS'], 0.9, 1.25),
    target('The same, renumbered at random', ({ fill }) => fill['renumbered / METIS'], 1, 1.25),
    target("Flops of auto over METIS's", ({ fill }) => fill['auto / METIS']),
    target("nnz(L) of amd over AMD's", ({ fill }) => fill['amd / AMD'], 1.03),
    target("Time of nd over CHOLMOD's with METIS", ({ time }) => time['nd / METIS'], 0.6),
    target("Time of amd over CHOLMOD's with AMD", ({ time }) => time['amd / AMD'], 1.5),
    {
      measure: 'Time at ten times the size',
      results: grown.map(({ name, figures }) => [name, figures.Growth]),
      sense: '≤',
      each: 14,
    },
  ];
  const peer = buildPeer(CHOLMOD);
  return [
    targetTable('Analysis: targets', targets, 'skipped' in peer ? [peer.skipped] : []),
    ...tableOf(
      'Orderings: the size of the factor',
      "Flops against CHOLMOD's with METIS on the matrix as given, and nnz(L) against its AMD. Lower is better.",
      all.map(({ name, fill }) => [name, fill]),
      { kind: 'bars', label: 'Matrix', values: ['nd / METIS', 'renumbered / METIS'], unit: 'ratio of flops' },
    ),
    ...tableOf(
      'Analysis: time',
      `analyze on ${threads} threads that have started and compiled their code, task graph included, in turn with cholmod_analyze.`,
      all.map(({ name, time }) => [name, time]),
    ),
    ...tableOf(
      'Analysis: growth with size',
      'The time of analyze at a tenth of n, and at n.',
      grown.map(({ name, figures }) => [name, figures]),
    ),
  ];
}

export const analysis: Suite = {
  name: 'analysis',
  description: "Fill and time of the orderings, against CHOLMOD's with METIS and with AMD",
  run,
};
