import { Product } from '@taskfront/lp';
import { analyzeSync, factorizeSync } from '@taskfront/multifrontal';
import { runSync } from '@taskfront/runtime';
import type { SparseMatrix } from '@taskfront/sparse';
import { linearPrograms, NEEDS_NETLIB } from '../programs';
import type { BenchOptions, Cell, Table } from '../suite';
import { geometricMean } from '../targets';
import { bestInTurn, type Repeats } from '../timing';
import { ColumnCholesky } from './column-cholesky';

const PROBLEMS = `bandm etamacro israel agg3 bnl1 degen2 fffff800 perold seba shell ship04l stair stocfor2 tuff
  25fv47 bnl2 cycle d2q06c d6cube fit1p fit2d pilot pilot87 truss wood1p`.split(/\s+/);
/** 1 is the submatrix method inside a front; 3, 5 and 7 are the paper's; the last is the column method inside a tile. */
const WIDTHS = [1, 3, 5, 7, 16, 64, 2 ** 30];
const DEFAULT = WIDTHS.indexOf(64);
const REPEATS: Repeats = { runs: 5, milliseconds: 50, enough: 500 };

/** A Aᵀ with its diagonal raised, so that dependent rows need no guard. */
function normalMatrix(A: SparseMatrix): SparseMatrix {
  const product = runSync(Product.of({ A, byRows: A.transpose(), dense: new Int32Array() }, false));
  product.form(new Float64Array(A.cols).fill(1));
  const { matrix, diagonal } = product;
  for (let i = 0; i < A.rows; i++) matrix.values[matrix.colPtr[i]] += 1 + diagonal[i];
  return matrix;
}

/** The milliseconds of the column Cholesky, then of each width. */
async function timeFactors(M: SparseMatrix, repeats: Repeats): Promise<{ nnzL: number; times: number[] }> {
  const analysis = analyzeSync(M);
  const factors = WIDTHS.map((panelWidth) => factorizeSync(M, { analysis, panelWidth }));
  const baseline = new ColumnCholesky(M, analysis.tree.perm);
  const calls = [() => baseline.factorize(), ...factors.map((factor) => () => factor.refactorizeSync(M))];
  const times = await bestInTurn(calls, repeats);
  const expected = baseline.logDeterminant();
  for (const factor of factors) {
    const found = factor.logDeterminant();
    factor.dispose();
    if (!(Math.abs(found - expected) <= 1e-10 * (1 + expected))) throw new Error(`log det ${found} is not ${expected}`);
  }
  return { nnzL: analysis.stats.nnzL, times };
}

/** Table 1 of the paper on the hybrid supernodal multifrontal method. */
export async function panelWidthTable(options: BenchOptions): Promise<Table> {
  const repeats = options.quick ? { runs: 1, milliseconds: 0, enough: 0 } : REPEATS;
  const savings = ([column, ...widths]: number[]): number[] =>
    [column, widths[0], widths[widths.length - 1]].map((other) => 100 * (1 - widths[DEFAULT] / other));
  const rows: Cell[][] = [];
  const all: number[][] = [];
  for await (const { name, problem } of linearPrograms(options, PROBLEMS)) {
    const { nnzL, times } = await timeFactors(normalMatrix(problem.A), repeats);
    all.push(times);
    rows.push([name, problem.A.rows, nnzL, ...times, ...savings(times)]);
  }
  if (all.length > 0) {
    const means = all[0].map((_, k) => geometricMean(all.map((times) => times[k])));
    rows.push(['geometric mean', null, null, ...means, ...savings(means)]);
  }
  const wins = all.filter(([column, ...widths]) => widths[DEFAULT] < column).length;
  const notes = [
    'One numeric factorization of A Aᵀ on one thread, dense columns untreated, all in the same ordering: the best of several.',
    `Width 64 beats the column Cholesky on ${wins} of ${all.length}. The paper's hybrid saves 5–10% on 16 of its 25.`,
    'The column Cholesky is JavaScript and the fronts use SIMD kernels, so only the last two columns isolate the hybrid.',
  ];
  return {
    title: 'Column Cholesky and the multifrontal factor by panelWidth: milliseconds',
    notes: all.length > 0 ? notes : [NEEDS_NETLIB],
    columns: [
      ...['problem', 'rows', 'nnz(L)', 'column'],
      ...WIDTHS.map((width, k) => (k < WIDTHS.length - 1 ? `width ${width}` : 'no limit')),
      ...['64 saves of column, %', 'of width 1, %', 'of no limit, %'],
    ],
    rows,
  };
}
