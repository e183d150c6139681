// The examples that have a sequential form, against that form.
import { MODELS } from '@taskfront/measure';
import type { Handle, Runtime } from '@taskfront/runtime';
import type { SparseMatrix } from '@taskfront/sparse';
import type { Cell, Table } from '../suite';
import { timeOf } from '../timing';
import { builtRuntime, importBuilt, startExample } from './example';

interface Race {
  name: string;
  runtime: Runtime;
  /** Before each run, and not timed. */
  prepare?(): void;
  /** The fastest of these counts. */
  sequential: (() => unknown)[];
  tasks(): Promise<unknown>;
  /** After both have run. */
  agree(): boolean;
}

const equal = (a: Float64Array, b: Float64Array): boolean => a.every((value, k) => value === b[k]);

interface Heat {
  sequentialHeat(grids: Float64Array[], n: number, steps: number): Float64Array;
  heat(runtime: Runtime, grids: Handle[], n: number, steps: number): Promise<Float64Array>;
}

async function heat(threads: number, quick: boolean): Promise<Race> {
  const [n, steps] = quick ? [200, 4] : [2000, 50];
  const [example, runtime] = await startExample<Heat>('heat/heat.js', threads);
  const grids = [runtime.vector(n * n), runtime.vector(n * n)];
  for (const { view } of grids) for (let k = 0; k < n * n; k++) view[k] = 2 + Math.sin(k);
  const plain = grids.map(({ view }) => view.slice());
  return {
    name: `Heat equation on ${n}², ${steps} steps`,
    runtime,
    sequential: [() => example.sequentialHeat(plain, n, steps)],
    tasks: () => example.heat(runtime, grids, n, steps),
    agree: () => equal(plain[0], grids[0].view),
  };
}

interface Cg {
  sequentialCg(A: SparseMatrix, b: Float64Array, tolerance: number): { x: Float64Array };
  registerBlocks(runtime: Runtime, A: SparseMatrix): unknown;
  cg(runtime: Runtime, blocks: unknown, b: Float64Array, tolerance: number): Promise<{ x: Float64Array }>;
}

async function conjugateGradients(threads: number, quick: boolean): Promise<Race> {
  const [example, runtime] = await startExample<Cg>('conjugate-gradients/cg.js', threads);
  const built = (await importBuilt('index.js')) as { SparseMatrix: typeof SparseMatrix };
  const half = built.SparseMatrix.fromCsc(MODELS.grid3d(quick ? 0.2 : 1));
  const A = half.lower().add(half.upper(1));
  const known = new Float64Array(A.rows).map((_, k) => Math.sin(k));
  const b = A.multiply(known);
  const blocks = example.registerBlocks(runtime, A);
  const found: Float64Array[] = [];
  return {
    name: `Conjugate gradients on grid3d, n = ${A.rows}`,
    runtime,
    sequential: [() => (found[0] = example.sequentialCg(A, b, 1e-10).x)],
    tasks: async () => (found[1] = (await example.cg(runtime, blocks, b, 1e-10)).x),
    agree: () => found.every((x) => x.every((value, k) => Math.abs(value - known[k]) < 1e-8)),
  };
}

async function quicksort(threads: number, quick: boolean): Promise<Race> {
  const n = quick ? 1e5 : 1e7;
  const [example, runtime] = await startExample<{ sequentialSort(x: Float64Array): void }>(
    'quicksort/codelets.js',
    threads,
  );
  const { readWrite } = await builtRuntime();
  const unsorted = new Float64Array(n).map(Math.random);
  const [plain, x, sorted] = [new Float64Array(n), runtime.vector(n), unsorted.toSorted()];
  return {
    name: `Quicksort of ${n} doubles`,
    runtime,
    prepare() {
      for (const array of [plain, x.view]) array.set(unsorted);
    },
    sequential: [() => plain.sort(), () => example.sequentialSort(plain)],
    tasks: () => runtime.call('sort', [readWrite(x)]),
    agree: () => equal(plain, sorted) && equal(x.view, sorted),
  };
}

export async function againstSequential(threads: number, quick: boolean): Promise<Table> {
  const rounds = quick ? 1 : 9;
  const rows: Cell[][] = [];
  for (const start of [heat, conjugateGradients, quicksort]) {
    const race = await start(threads, quick);
    let [alone, shared] = [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY];
    for (let round = 0; round < rounds; round++) {
      for (const sequential of race.sequential) {
        race.prepare?.();
        alone = Math.min(alone, await timeOf(sequential));
      }
      shared = Math.min(shared, await timeOf(race.tasks));
      if (!race.agree()) throw new Error(`${race.name}: the tasks' result is not the sequential one.`);
    }
    await race.runtime.close();
    rows.push([race.name, alone, shared, alone / shared]);
  }
  return {
    title: `The examples on ${threads} threads, against their sequential forms`,
    notes: [
      `Best of ${rounds} runs in turn. Submission is included; registering the matrix of conjugate gradients is not.`,
      "Quicksort's sequential time is the better of its own and that of the array's sort method.",
      'Targets on two cores: 1.6×, 1.4× and 1.5×.',
    ],
    columns: ['Example', 'Sequential, ms', 'Tasks, ms', 'Speed-up'],
    rows,
  };
}
