import { analyze, type Factor } from '@taskfront/multifrontal';
import { SparseMatrix } from '@taskfront/sparse';
import { onThreads, threadsOf } from '../contest/contenders';
import { announce, chooseProblems } from '../problems';
import { inTurn, Refactorizer } from '../replay/refactorizer';
import type { BenchOptions, Cell } from '../suite';
import type { Findings, Target } from '../targets';

const MATRICES = ['shell', 'solid', 'G2_circuit', 'crystm03', 'bcsstk25'];

/** Negating the block of the odd unknowns makes a positive definite matrix quasi-definite. */
function quasiDefinite(A: SparseMatrix): SparseMatrix {
  const values = A.values.slice();
  for (let j = 1; j < A.cols; j += 2) {
    for (let p = A.colPtr[j]; p < A.colPtr[j + 1]; p++) if (A.rowIdx[p] % 2 === 1) values[p] = -values[p];
  }
  return SparseMatrix.wrap({ ...A, values });
}

async function checkInverse(factor: Factor, diagonal: Float64Array): Promise<void> {
  const k = diagonal.length >> 1;
  const column = await factor.solve(diagonal.map((_, i) => Number(i === k)));
  if (!(Math.abs(diagonal[k] / column[k] - 1) < 1e-6)) throw new Error('The selected inverse disagrees with a solve.');
}

/** Quasi-definite LDLᵀ and the selected inverse, each against Cholesky on the same pattern. */
export async function samePattern(options: BenchOptions): Promise<Findings> {
  const problems = options.files.length > 0 ? [] : chooseProblems(options, options.quick ? ['shell'] : MATRICES);
  const rows: Cell[][] = [];
  const targets: Target[] = [
    { measure: "Quasi-definite LDLᵀ, × Cholesky's time", results: [], sense: '≤', each: 1.15 },
    { measure: "Selected inverse, × a refactorization's time", results: [], sense: '≤', each: 4 },
    { measure: "Selected inverse, × a first factorization's time", results: [], sense: '≤', each: 4 },
  ];
  for (const { name, load } of problems) {
    announce(`${name}: Cholesky, quasi-definite LDLᵀ, selected inverse`);
    const A = await load();
    const threads = onThreads(threadsOf(options));
    const shared = { ...threads, analysis: await analyze(A, threads) };
    const signs = Int8Array.from({ length: A.cols }, (_, i) => (i % 2 === 1 ? -1 : 1));
    const cholesky = await Refactorizer.create(A, shared);
    const signed = await Refactorizer.create(quasiDefinite(A), { ...shared, kind: 'ldl', signs });
    let diagonal: Float64Array = new Float64Array();
    const invert = async (): Promise<void> => {
      const inverse = await cholesky.factor.selectedInverse();
      diagonal = inverse.diagonal;
      inverse.dispose();
    };
    const [llt, ldl, inverse] = await inTurn([cholesky.run, signed.run, invert], options.quick);
    await checkInverse(cholesky.factor, diagonal);
    await cholesky.finish();
    const ratios = [ldl / llt, inverse / llt, inverse / cholesky.first];
    for (const [k, figure] of ratios.entries()) targets[k].results.push([name, figure]);
    rows.push([name, cholesky.first, llt, ldl, ratios[0], await signed.finish(), inverse, ratios[1]]);
  }
  const table = {
    title: 'Against Cholesky on the same pattern, ms',
    notes: [
      'The refactorizations and the inverse take turns. Each inverse takes new memory, as a first factorization does.',
    ],
    columns: [
      'Matrix',
      'First Cholesky',
      'Cholesky',
      'Quasi-definite',
      '× Cholesky',
      'Its backward error',
      'Selected inverse',
      '× Cholesky',
    ],
    rows,
  };
  return { tables: rows.length > 0 ? [table] : [], targets, notes: [] };
}
