import { TaskfrontError } from '@taskfront/errors';
import { type Analysis, analyze, factorize } from '@taskfront/multifrontal';
import { gridMatrix, SparseMatrix } from '@taskfront/sparse';
import { threadsOf } from '../contest/contenders';
import { announce } from '../problems';
import { Refactorizer } from '../replay/refactorizer';
import type { BenchOptions, Suite, Table } from '../suite';

const GIB = 2 ** 30;

/** In its own order an arrow fills in completely, so this one needs over 4 GiB and takes no time to analyze. */
async function arrow(n = 34_000): Promise<[SparseMatrix, Analysis]> {
  const entries = Array.from({ length: n }, (_, i): [number, number, number][] => [
    [i, i, n],
    [i, 0, 1],
  ]).flat();
  const A = SparseMatrix.fromEntries({ rows: n, cols: n, entries, symmetric: true });
  return [A, await analyze(A, { ordering: 'natural' })];
}

async function refusal(name: string, A: SparseMatrix, analysis: Analysis): Promise<Table> {
  const start = performance.now();
  try {
    (await factorize(A, { analysis, backend: 'wasm' })).dispose();
  } catch (error) {
    if (!(error instanceof TaskfrontError)) throw error;
    const rows = [[name, error.code, performance.now() - start]];
    return {
      title: "WebAssembly's refusal",
      notes: [error.message],
      columns: ['Matrix', 'Code', 'ms after the analysis'],
      rows,
    };
  }
  throw new Error(`WebAssembly factorized ${name}, which should not fit in it.`);
}

async function run(options: BenchOptions): Promise<Table[]> {
  const side = options.quick ? 16 : 106;
  const name = `${side}³ grid`;
  const threads = threadsOf(options);
  const A = gridMatrix({ size: [side, side, side], stencil: 'faces', unknowns: 1 });
  announce(`${name}: analysis`);
  const start = performance.now();
  const analysis = await analyze(A, { threads, backend: 'native' });
  const seconds = (performance.now() - start) / 1000;
  const refused = await (options.quick ? refusal('arrow', ...(await arrow())) : refusal(name, A, analysis));
  const { nnzL, flops, peakBytes } = analysis.stats;
  announce(`${name}: ${Math.round(flops / 1e9)} GFLOP in ${(peakBytes / GIB).toFixed(1)} GiB`);
  const timed = await Refactorizer.create(A, { analysis, threads, backend: 'native' });
  const sizes = [8 * nnzL, peakBytes, 1024 * process.resourceUsage().maxRSS].map((bytes) => bytes / GIB);
  const speeds = [seconds, timed.first / 1000, flops / timed.first / 1e6];
  return [
    {
      title: `One large factor on the native back end, ${threads} threads`,
      notes: ["A single run. The resident peak is the whole process's, so run this suite alone."],
      columns: [
        'Matrix',
        'nnz(L)',
        'L, GiB',
        'stats.peakBytes, GiB',
        'Resident peak, GiB',
        'Analysis, s',
        'Factorization, s',
        'GFLOP/s',
        'Backward error',
      ],
      rows: [[name, nnzL, ...sizes, ...speeds, await timed.finish()]],
    },
    refused,
  ];
}

export const large: Suite = {
  name: 'large',
  description: "A factor past 4 GiB on the native back end, and WebAssembly's refusal of it",
  run,
};
