import { factorize, solve } from '@taskfront/linalg';
import { lengthOf, readMatrix, type SparseMatrix } from '@taskfront/sparse';
import { inC, onThreads, threadsOf } from '../contest/contenders';
import { fileOf } from '../contest/contest';
import { writeSystem } from '../contest/system-file';
import { announce, nameOf, pathsIn, rightHandSide } from '../problems';
import type { BenchOptions, Cell } from '../suite';
import { type Findings, ratio, type Target } from '../targets';
import { bestInTurn, repeatsFor } from '../timing';
import { bestInC } from './peers';

/** ‖Aᵀr‖ / (‖A‖ (‖A‖‖x‖ + ‖b‖)) in 2-norms. The power method gives that of A from below. */
function normalResidual(A: SparseMatrix, x: Float64Array, b: Float64Array): number {
  let [v, size] = [rightHandSide(A.cols), 0];
  for (let step = 0; step < 10; step++) {
    const length = lengthOf(v);
    const image = A.multiply(v.map((value) => value / length));
    [v, size] = [A.multiplyTransposed(image), lengthOf(image)];
  }
  const r = A.multiply(x).map((value, i) => b[i] - value);
  return lengthOf(A.multiplyTransposed(r)) / (size * (size * lengthOf(x) + lengthOf(b)));
}

export async function leastSquares(options: BenchOptions): Promise<Findings> {
  const notes: string[] = [];
  const rows: Cell[][] = [];
  const speed: Target = {
    measure: "Least squares, warm matrix to solution, × SPQR's speed",
    results: [],
    sense: '≥',
    mean: 1,
  };
  const error: Target = { measure: 'Least squares, scaled ‖Aᵀr‖', results: [], sense: '≤', each: 1e-13 };
  const repeats = repeatsFor(options.quick);
  const own = { ...onThreads(threadsOf(options)), allowSingular: true };
  for (const path of pathsIn(options, ['rectangular'], ['well1850'])) {
    const [name, A] = [nameOf(path), await readMatrix(path)];
    announce(`${name}: least squares`);
    const b = rightHandSide(A.rows);
    writeSystem(fileOf('problem'), { A, b });
    const peers = ['metis', 'amd', 'default'].flatMap((setting) => inC('spqr', setting, options, notes));
    const x = await solve(A, b, own);
    const theirs = bestInC(peers, { ...repeats, runs: 0, milliseconds: repeats.milliseconds / 3 });
    const [ours] = await bestInTurn([() => solve(A, b, own)], repeats);
    const factor = await factorize(A, own);
    factor.dispose();
    speed.results.push([name, ratio(theirs?.totalWarm, ours)]);
    error.results.push([name, normalResidual(A, x, b)]);
    const ranks = [factor.stats.rank, theirs?.rank ?? null];
    const residuals = [normalResidual(A, x, b), theirs ? normalResidual(A, theirs.x, b) : null];
    rows.push([
      name,
      `${A.rows} × ${A.cols}`,
      factor.stats.leastSquares ?? null,
      ...ranks,
      ours,
      theirs?.totalWarm ?? null,
      ...residuals,
    ]);
  }
  const table = {
    title: 'Least squares, warm matrix to solution',
    notes: ['SPQR has its best of three orderings, on one BLAS thread or all.'],
    columns: [
      'Matrix',
      'Shape',
      'Equations',
      'Rank',
      "SPQR's",
      'Taskfront ms',
      'SPQR ms',
      'Scaled ‖Aᵀr‖',
      "SPQR's ‖Aᵀr‖",
    ],
    rows,
  };
  return { tables: rows.length > 0 ? [table] : [], targets: [speed, error], notes };
}
