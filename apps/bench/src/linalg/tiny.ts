// Systems of order 10 to 100, solved over and over on the calling thread.
import { solveSync } from '@taskfront/linalg';
import { factorizeSync } from '@taskfront/multifrontal';
import { backwardError, SparseMatrix } from '@taskfront/sparse';
import { inC } from '../contest/contenders';
import { fileOf } from '../contest/contest';
import { stepTime } from '../contest/outcome';
import { writeSystem } from '../contest/system-file';
import { announce } from '../problems';
import { checkError } from '../replay/refactorizer';
import type { BenchOptions, Cell } from '../suite';
import { type Findings, ratio, type Target } from '../targets';
import { bestInTurn, repeatsFor } from '../timing';
import { bestInC, findScipy } from './peers';

const ORDERS = [10, 30, 100];
/** Calls between two readings of the clock. */
const CALLS = 50;

/** The weight of the link between two unknowns, or 0. */
type Links = (i: number, j: number) => number;

const noise = (i: number, j: number): number => (Math.sin(12.9898 * i + 78.233 * j) ** 2 * 43758.5453) % 1;
const isWired = (i: number, j: number): boolean => i - j === 1 || noise(i, j) < 1 / (4 + (i - j) ** 1.5);
const resistors: Links = (i, j) => (i < j ? resistors(j, i) : isWired(i, j) ? 0.5 + noise(j, i) : 0);

const FAMILIES: Record<string, Links> = {
  resistors,
  transistors: (i, j) => resistors(i, j) * (i < j ? noise(i, j) : 1),
  bodies: (i, j) => (Math.abs(Math.floor(i / 3) - Math.floor(j / 3)) <= 1 ? 0.5 + noise(i + j, i * j) : 0),
};

function systemOf(links: Links, n: number): SparseMatrix {
  const rows = Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => (i === j ? 0 : -links(i, j))));
  for (const [i, row] of rows.entries()) row[i] = row.reduce((sum, value) => sum - value, 0.1);
  return SparseMatrix.fromDense(rows);
}

export async function tiny(options: BenchOptions): Promise<Findings> {
  if (options.files.length > 0 || options.only?.includes('tiny') === false)
    return { tables: [], targets: [], notes: [] };
  const notes: string[] = [];
  const rows: Cell[][] = [];
  const once: Target = { measure: "solveSync, × spsolve's time", results: [], sense: '≤', each: 1 };
  const measure = "refactorizeSync and a solve, µs over twice KLU's";
  const again: Target = { measure, results: [], sense: '≤', each: 3, signed: true };
  const scipy = findScipy(options, notes);
  const repeats = repeatsFor(options.quick);
  for (const [family, links] of Object.entries(FAMILIES)) {
    for (const n of options.quick ? ORDERS.slice(0, 1) : ORDERS) {
      const name = `${n} ${family}`;
      announce(name);
      const A = systemOf(links, n);
      const [b, out] = [new Float64Array(n).fill(1), new Float64Array(n)];
      const factor = factorizeSync(A, { kind: 'auto' });
      const step = (): unknown => factor.refactorizeSync(A) ?? factor.solveSync(b, { out });
      const batches = [() => solveSync(A, b), step].map((call) => () => {
        for (let k = 0; k < CALLS; k++) call();
      });
      const [whole, stepped] = (await bestInTurn(batches, repeats)).map((time) => (1000 * time) / CALLS);
      for (const x of [solveSync(A, b), out]) checkError(backwardError(A, x, b));
      writeSystem(fileOf('problem'), { A, b });
      const klu = ratio(stepTime(bestInC(inC('klu', '', options, notes).slice(0, 1), repeats)), 1e-3);
      const spsolve = ratio(scipy?.('spsolve', options.quick ? 1 : 100, [A], 1).milliseconds, 1e-3);
      once.results.push([name, ratio(whole, spsolve)]);
      again.results.push([name, klu && stepped - 2 * klu]);
      rows.push([name, factor.stats.kind, A.nnz, whole, spsolve, stepped, klu]);
      factor.dispose();
    }
  }
  const table = {
    title: 'Tiny systems on the calling thread, µs',
    notes: [
      "Generated, and diagonally dominant. KLU's refactorization keeps its pivots unchecked, and its solve is not refined.",
    ],
    columns: ['System', 'Kind', 'Entries', 'solveSync', "SciPy's spsolve", 'Refactorize and solve', "KLU's"],
    rows,
  };
  return { tables: [table], targets: [once, again], notes };
}
