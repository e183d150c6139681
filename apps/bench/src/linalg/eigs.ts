import { eigs } from '@taskfront/linalg';
import { gridMatrix, largestMagnitude } from '@taskfront/sparse';
import { onThreads, threadsOf } from '../contest/contenders';
import { announce, chooseProblems, type Problem } from '../problems';
import type { BenchOptions, Cell } from '../suite';
import { type Findings, ratio, type Target } from '../targets';
import { timeOf } from '../timing';
import { findScipy, lesser } from './peers';

const MODES = 20;

function problemsOf(options: BenchOptions): Problem[] {
  const side = options.quick ? 10 : 40;
  const cube = {
    name: 'cube',
    model: true,
    load: async () => gridMatrix({ size: [side, side, side], stencil: 'faces', unknowns: 1 }),
  };
  const hasCube = options.files.length === 0 && (options.only?.includes(cube.name) ?? true);
  return [...chooseProblems(options, ['shell']), ...(hasCube ? [cube] : [])];
}

export async function eigenpairs(options: BenchOptions): Promise<Findings> {
  const notes: string[] = [];
  const rows: Cell[][] = [];
  const time: Target = { measure: "Twenty modes, share of eigsh's time", results: [], sense: '≤', each: 1 / 3 };
  const scipy = findScipy(options, notes);
  for (const { name, load } of problemsOf(options)) {
    announce(`${name}: eigenpairs`);
    const A = await load();
    let values = new Float64Array(0);
    const ours = await timeOf(async () => {
      ({ values } = await eigs(A, { k: MODES, sigma: 0, ...onThreads(threadsOf(options)) }));
    });
    const plain = scipy?.('eigs', MODES, [A]);
    const tuned = [...new Set([1, threadsOf(options)])].map(
      (threads) => scipy?.('eigs-tuned', MODES, [A], threads)?.milliseconds,
    );
    time.results.push([name, ratio(ours, lesser([plain?.milliseconds, ...tuned]))]);
    const apart = plain ? largestMagnitude(values.map((value, k) => value / plain.values[k] - 1)) : null;
    rows.push([name, A.cols, ours, plain?.milliseconds ?? null, lesser(tuned), apart]);
  }
  const table = {
    title: 'The twenty eigenpairs nearest zero',
    notes: [
      'One run each. Tuned, eigsh gets a SuperLU factor with a symmetric ordering and diagonal pivots, on one BLAS thread or all.',
      'eigsh starts from a random vector, and may miss a copy of a repeated eigenvalue. The difference is then large.',
    ],
    columns: ['Matrix', 'n', 'Taskfront ms', 'eigsh ms', 'Tuned eigsh ms', 'Largest relative difference'],
    rows,
  };
  return { tables: rows.length > 0 ? [table] : [], targets: [time], notes };
}
