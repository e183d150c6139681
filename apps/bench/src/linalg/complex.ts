import { factorize } from '@taskfront/linalg';
import {
  backwardError,
  type ComplexMatrix,
  type ComplexVector,
  readComplexMatrix,
  SparseMatrix,
} from '@taskfront/sparse';
import { inC, onThreads, threadsOf } from '../contest/contenders';
import { fileOf } from '../contest/contest';
import { writeSystem } from '../contest/system-file';
import { announce, nameOf, pathsIn, rightHandSide, rotated } from '../problems';
import type { BenchOptions, Cell } from '../suite';
import { type Findings, ratio, type Target } from '../targets';
import { bestInTurn, repeatsFor } from '../timing';
import { bestInC } from './peers';

/** The target on speed is for matrices on which UMFPACK counts more flops than this. */
const LARGE_FLOPS = 1e8;

const sideBySide = ({ re, im }: ComplexVector<Float64Array>): Float64Array =>
  new Float64Array(2 * re.length).map((_, k) => (k & 1 ? im : re)[k >> 1]);

function writeComplexSystem(Z: ComplexMatrix, b: ComplexVector<Float64Array>): void {
  const { colPtr, rowIdx, re, im } = Z.expanded();
  const A = SparseMatrix.wrap({ rows: Z.rows, cols: Z.cols, colPtr, rowIdx, values: re });
  writeSystem(fileOf('problem'), { A, b: sideBySide(b) }, sideBySide({ re, im }));
}

export async function complex(options: BenchOptions): Promise<Findings> {
  const notes: string[] = [];
  const rows: Cell[][] = [];
  const speed: Target = {
    measure: "Complex refactorization over 10⁸ flops, × UMFPACK's speed",
    results: [],
    sense: '≥',
    mean: 1.5,
  };
  const error: Target = { measure: 'Complex backward error', results: [], sense: '≤', each: 1e-14 };
  const repeats = repeatsFor(options.quick);
  for (const path of pathsIn(options, ['complex'], ['mhd1280b'])) {
    const [name, Z] = [nameOf(path), await readComplexMatrix(path)];
    announce(`${name}: complex`);
    const factor = await factorize(Z, { ...onThreads(threadsOf(options)), expectedFactorizations: 100 }).catch(
      (cause: Error) => {
        notes.push(`Taskfront refused ${name}: ${cause.message}`);
      },
    );
    if (!factor) continue;
    const b = { re: rightHandSide(Z.rows), im: rotated(rightHandSide(Z.rows), 1) };
    writeComplexSystem(Z, b);
    const theirs = bestInC(
      ['default', 'metis'].flatMap((setting) => inC('umfpack complex', setting, options, notes)),
      { ...repeats, milliseconds: repeats.milliseconds / 2 },
    );
    const [ours] = await bestInTurn([() => factor.refactorize(Z)], repeats);
    const backward = backwardError(Z, await factor.solve(b), b);
    factor.dispose();
    if ((theirs?.flops ?? 0) > LARGE_FLOPS) speed.results.push([name, ratio(theirs?.refactorization, ours)]);
    error.results.push([name, backward]);
    const { kind, flops } = factor.stats;
    const peer = [theirs?.flops && theirs.flops / 1e9, theirs?.refactorization, ratio(theirs?.refactorization, ours)];
    rows.push([name, Z.symmetry, kind, flops / 1e9, ours, ...peer.map((figure) => figure ?? null), backward]);
  }
  const table = {
    title: 'Complex refactorization',
    notes: [
      "UMFPACK has its better time of its default ordering and METIS's, on one BLAS thread or all. Its flops are with the default.",
    ],
    columns: [
      'Matrix',
      'Symmetry',
      'Method',
      'GFLOP',
      'Taskfront ms',
      "UMFPACK's GFLOP",
      'UMFPACK ms',
      'Speed-up',
      'Backward error',
    ],
    rows,
  };
  return { tables: rows.length > 0 ? [table] : [], targets: [speed, error], notes };
}
