import { rmSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { gridMatrix, readMatrix, type SparseMatrix, writeLines, writeMatrix } from '@taskfront/sparse';
import { buildPeer, type NativePeer, runPeer, scratchFolder } from '../native-peer';
import type { BenchOptions, Cell, Suite } from '../suite';

const CHOLMOD: NativePeer = {
  name: 'CHOLMOD',
  source: 'cholmod-read.c',
  flags: ['-I/usr/include/suitesparse', '-lcholmod'],
  packages: 'libsuitesparse-dev',
};

interface Reading {
  wall: number;
  cpu: number;
  checksum: number;
}

interface Style {
  name: string;
  /** The side of the cubic grid whose file comes to 100 MB. */
  side: number;
  spell(value: number): string;
  shuffled?: boolean;
}

const STYLES: Style[] = [
  { name: '17 digits', side: 88, spell: (value) => value.toExponential(16) },
  { name: '7 digits', side: 102, spell: (value) => value.toPrecision(7) },
  { name: 'integers', side: 112, spell: (value) => String(Math.ceil(Math.abs(value)) % 10) },
  { name: '17 digits, shuffled', side: 88, spell: (value) => value.toExponential(16), shuffled: true },
];

function* fileLines({ side, spell, shuffled }: Style, quick: boolean): Generator<string> {
  const nodes = quick ? 12 : side;
  const { cols, nnz, colPtr, rowIdx } = gridMatrix({ size: [nodes, nodes, nodes], stencil: 'faces', unknowns: 1 });
  let state = 1;
  const random = (): number => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  const colIdx = new Int32Array(nnz);
  for (let j = 0; j < cols; j++) colIdx.fill(j, colPtr[j], colPtr[j + 1]);
  yield `%%MatrixMarket matrix coordinate real symmetric\n${cols} ${cols} ${nnz}`;
  const order = colIdx.map((_, p) => p);
  for (let k = 0; k < nnz; k++) {
    const pick = shuffled ? k + Math.floor(random() * (nnz - k)) : k;
    const p = order[pick];
    order[pick] = order[k];
    yield `${rowIdx[p] + 1} ${colIdx[p] + 1} ${spell((random() - 0.5) * 10 ** (6 * random() - 2))}`;
  }
}

function checksumOf({ values }: SparseMatrix): number {
  return new Uint32Array(values.buffer, values.byteOffset, 2 * values.length).reduce(
    (sum, half) => (sum + half) >>> 0,
    0,
  );
}

async function readOnce(path: string): Promise<Reading> {
  globalThis.gc?.();
  const [start, usage] = [performance.now(), process.cpuUsage()];
  const A = await readMatrix(path);
  const [wall, { user, system }] = [performance.now() - start, process.cpuUsage(usage)];
  return { wall, cpu: (user + system) / 1000, checksum: checksumOf(A) };
}

async function compare(name: string, path: string, driver: string | undefined, repeats: number): Promise<Cell[]> {
  const ours: Reading[] = [];
  const theirs: Reading[] = [];
  for (let k = 0; k < repeats; k++) {
    ours.push(await readOnce(path));
    if (driver !== undefined) theirs.push(runPeer(driver, [path]));
  }
  const megabytes = statSync(path).size / 1e6;
  const best = (readings: Reading[], clock: 'wall' | 'cpu') => Math.min(...readings.map((reading) => reading[clock]));
  const row = [name, megabytes, best(ours, 'wall'), (1000 * megabytes) / best(ours, 'wall')];
  if (driver === undefined) return [...row, null, null, null, null];
  const ratios = (['wall', 'cpu'] as const).map((clock) => best(theirs, clock) / best(ours, clock));
  return [...row, best(theirs, 'wall'), ...ratios, ours[0].checksum === theirs[0].checksum ? 'yes' : 'NO'];
}

async function run({ files, only, quick }: BenchOptions) {
  const peer = buildPeer(CHOLMOD);
  const driver = 'path' in peer ? peer.path : undefined;
  const repeats = quick ? 1 : 3;
  const path = join(scratchFolder(), 'reader.mtx');
  const rows: Cell[][] = [];
  for (const file of files) {
    // CHOLMOD reads plain Matrix Market alone.
    const plain = file.endsWith('.mtx');
    if (!plain) await writeMatrix(path, await readMatrix(file));
    rows.push(await compare(basename(file), plain ? file : path, driver, repeats));
  }
  for (const style of files.length > 0 ? [] : STYLES) {
    if (only !== undefined && !only.includes(style.name)) continue;
    await writeLines(path, fileLines(style, quick));
    rows.push(await compare(style.name, path, driver, repeats));
  }
  rmSync(path, { force: true });
  const notes = [
    `From a file in the page cache to compressed columns. The best of ${repeats}, in turn with cholmod_read_sparse.`,
    '"Same bits" compares a checksum of all values with that of the C library, which rounds correctly.',
    ...('skipped' in peer ? [peer.skipped] : []),
  ];
  const columns = ['File', 'MB', 'Taskfront ms', 'MB/s', 'CHOLMOD ms', 'Speed-up', 'Speed-up in CPU time', 'Same bits'];
  const chart = { kind: 'bars' as const, label: 'File', values: ['Taskfront ms', 'CHOLMOD ms'], unit: 'ms' };
  return [{ title: 'Reading Matrix Market', notes, columns, rows, chart }];
}

export const reader: Suite = {
  name: 'reader',
  description: "Reading 100 MB of Matrix Market, against CHOLMOD's reader",
  run,
};
