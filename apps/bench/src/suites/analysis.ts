import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type AnalysisStats, analyze } from '@taskfront/multifrontal';
import type { OrderingMethod, SparseMatrix } from '@taskfront/sparse';
import { FAMILIES, patterns, renumbered } from '../analysis/patterns';
import { buildPeer, type NativePeer, runPeer, scratchFolder } from '../native-peer';
import type { BenchOptions, Cell, Suite, Table } from '../suite';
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

async function ours(
  lower: SparseMatrix,
  ordering: OrderingMethod,
  threads: number,
  repeats: number,
): Promise<Outcome & AnalysisStats> {
  const seen: AnalysisStats[] = [];
  const ms = await bestTime(async () => seen.push((await analyze(lower, { ordering, threads })).stats), repeats);
  return { ...seen[0], ms };
}

function theirs({ cols, colPtr, rowIdx }: SparseMatrix, method: 'metis' | 'amd', repeats: number): Outcome | undefined {
  const peer = buildPeer(CHOLMOD);
  if (!('path' in peer)) return undefined;
  const path = join(scratchFolder(), 'pattern.bin');
  for (const [k, part] of [Int32Array.of(cols), colPtr, rowIdx].entries())
    writeFileSync(path, part, { flag: k ? 'a' : 'w' });
  return runPeer(peer.path, [path, method, repeats]);
}

const ratio = (value: number, reference: number | undefined): Cell => (reference ? value / reference : null);

/** Appends the geometric mean and the worst of each column whose heading is a ratio. */
function summarized(table: Table): Table {
  const summary = (label: string, reduce: (values: number[]) => number): Cell[] =>
    table.columns.map((heading, column) => {
      const values = table.rows.map((row) => row[column]).filter((cell) => typeof cell === 'number');
      if (column === 0) return label;
      return heading.includes(' / ') && values.length > 0 ? reduce(values) : null;
    });
  const mean = (values: number[]) => Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
  return {
    ...table,
    rows: [...table.rows, summary('Geometric mean', mean), summary('Worst', (values) => Math.max(...values))],
  };
}

async function againstCholmod(options: BenchOptions, threads: number): Promise<Table[]> {
  const fill: Cell[][] = [];
  const time: Cell[][] = [];
  for await (const { name, lower } of patterns(options)) {
    const repeats = options.quick || lower.nnz > REPEATED_ENTRIES ? 1 : 2;
    const [nd, metis] = [await ours(lower, 'nd', threads, repeats), theirs(lower, 'metis', repeats)];
    const [amd, theirAmd] = [await ours(lower, 'amd', threads, repeats), theirs(lower, 'amd', repeats)];
    const shuffled = await analyze(renumbered(lower), { ordering: 'nd', threads });
    const auto = await ours(lower, 'auto', threads, 1);
    const flops = [nd, shuffled.stats, auto].map((outcome) => ratio(outcome.flops, metis?.flops));
    fill.push([name, lower.cols, nd.flops / 1e6, ...flops, auto.ordering, ratio(amd.nnzL, theirAmd?.nnzL)]);
    time.push([
      name,
      nd.ms,
      metis?.ms ?? null,
      ratio(nd.ms, metis?.ms),
      amd.ms,
      theirAmd?.ms ?? null,
      ratio(amd.ms, theirAmd?.ms),
      auto.ms,
    ]);
  }
  const peer = buildPeer(CHOLMOD);
  const skipped = 'skipped' in peer ? [peer.skipped] : [];
  const fillTable = {
    title: 'Orderings: the size of the factor',
    notes: [
      "Flops against CHOLMOD's with METIS on the matrix as given, and nnz(L) against its AMD. Lower is better.",
      'Targets: nd at most 1.0 in the mean and 1.25 at worst, renumbered at random too; amd at most 1.03 in the mean.',
      ...skipped,
    ],
    columns: ['Matrix', 'n', 'nd Mflop', 'nd / METIS', 'renumbered / METIS', 'auto / METIS', 'auto chose', 'amd / AMD'],
    rows: fill,
    chart: {
      kind: 'bars' as const,
      label: 'Matrix',
      values: ['nd / METIS', 'renumbered / METIS'],
      unit: 'ratio of flops',
    },
  };
  const timeTable = {
    title: 'Analysis: time',
    notes: [
      `analyze on ${threads} threads of a started pool, task graph included, in turn with cholmod_analyze.`,
      'Targets in the mean: nd at most 0.8, amd at most 1.5.',
      ...skipped,
    ],
    columns: ['Matrix', 'nd ms', 'METIS ms', 'nd / METIS', 'amd ms', 'AMD ms', 'amd / AMD', 'auto ms'],
    rows: time,
  };
  return [summarized(fillTable), summarized(timeTable)];
}

async function growth({ only, quick }: BenchOptions, threads: number): Promise<Table> {
  const rows: Cell[][] = [];
  for (const { name, largest, make } of FAMILIES.filter((family) => only?.includes(family.name) ?? true)) {
    const n = quick ? largest / 50 : largest;
    const [small, large] = [make(n / 10), make(n)];
    for (const ordering of ['nd', 'auto'] as const) {
      const [before, after] = [await ours(small, ordering, threads, 2), await ours(large, ordering, threads, 1)];
      const chosen = ordering === 'auto' ? `auto (${before.ordering}, ${after.ordering})` : ordering;
      rows.push([name, chosen, large.cols, before.ms, after.ms, after.ms / before.ms]);
    }
  }
  const notes = ['The time of analyze at a tenth of n and at n. Target: a growth of at most 14.'];
  return {
    title: 'Analysis: growth with size',
    notes,
    columns: ['Pattern', 'Ordering', 'n', 'ms at a tenth', 'ms', 'Growth'],
    rows,
  };
}

async function run(options: BenchOptions): Promise<Table[]> {
  const threads = options.threads[options.threads.length - 1];
  // Starts the pool, and has its threads compile the code.
  for (const ordering of ['nd', 'amd'] as const) await ours(FAMILIES[0].make(50_000), ordering, threads, 1);
  const tables = await againstCholmod(options, threads);
  return options.files.length > 0 ? tables : [...tables, await growth(options, threads)];
}

export const analysis: Suite = {
  name: 'analysis',
  description: "Fill and time of the orderings, against CHOLMOD's with METIS and with AMD",
  run,
};
