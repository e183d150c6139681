import { expandSymmetric, gridMatrix, Random, SparseMatrix } from '@taskfront/sparse';
import { announce } from '../problems';
import type { BenchOptions, Cell } from '../suite';
import { type Findings, ratio, type Target } from '../targets';
import { timeOf } from '../timing';
import { findScipy } from './peers';

const RUNS = 5;

/** Five entries in each column, anywhere. */
function scattered(n: number, seed: number): SparseMatrix {
  const random = new Random(seed);
  const j = new Int32Array(5 * n).map((_, k) => k / 5);
  return SparseMatrix.fromTriplets({
    rows: n,
    cols: n,
    i: j.map(() => random.below(n)),
    j,
    values: j.map(() => 1 + random.below(9)),
  });
}

/** Each stores all its entries, as SciPy does. */
function operands(side: number): Record<string, () => [SparseMatrix, SparseMatrix]> {
  const grid = (size: [number, number, number], stencil: 'faces' | 'box' = 'faces'): SparseMatrix =>
    expandSymmetric(gridMatrix({ size, stencil, unknowns: 1 }));
  const [plane, cube]: [number, number, number][] = [
    [side ** 3, side ** 3, 1],
    [side ** 2, side ** 2, side ** 2],
  ];
  return {
    '5-point and 9-point': () => [grid(plane), grid(plane, 'box')],
    '7-point, twice': () => [grid(cube), grid(cube)],
    scattered: () => [scattered(side ** 6, 1), scattered(side ** 6, 2)],
  };
}

export async function algebra(options: BenchOptions): Promise<Findings> {
  const notes: string[] = [];
  const rows: Cell[][] = [];
  const time: Target = { measure: "Sum and product, × SciPy's time", results: [], sense: '≤', each: 1.5 };
  const scipy = findScipy(options, notes);
  const runs = options.quick ? 1 : RUNS;
  for (const [name, make] of Object.entries(operands(options.quick ? 4 : 10))) {
    announce(`${name}: sum and product`);
    const [A, B] = make();
    for (const [job, call] of Object.entries({ sum: () => A.add(B), product: () => A.multiply(B) })) {
      const times: number[] = [];
      while (times.length < runs) times.push(await timeOf(call));
      const theirs = scipy?.(job, runs, [A, B]);
      if (theirs && theirs.values[0] !== call().values.reduce((sum, value) => sum + value, 0))
        throw new Error(`The ${job} of ${name} differs from SciPy's.`);
      time.results.push([`${job} of ${name}`, ratio(Math.min(...times), theirs?.milliseconds)]);
      rows.push([name, job, times[0], Math.min(...times), theirs?.milliseconds ?? null]);
    }
  }
  const table = {
    title: 'Sum and product',
    notes: [`The best of ${runs}. SciPy's product leaves its rows unsorted, and Taskfront's sorts them.`],
    columns: ['Operands', 'Operation', 'First call ms', 'Taskfront ms', 'SciPy ms'],
    rows,
  };
  return { tables: [table], targets: [time], notes };
}
