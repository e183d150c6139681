import { allBackends, type Backend } from '@taskfront/dense';
import { analyze } from '@taskfront/multifrontal';
import { threadsOf } from '../contest/contenders';
import { buildPeer, type NativePeer, runPeer } from '../native-peer';
import { announce, chooseProblems } from '../problems';
import { inTurn, Refactorizer } from '../replay/refactorizer';
import type { BenchOptions, Cell, Suite, Table } from '../suite';
import { ratio, type Target, targetTable } from '../targets';
import {
  FLOPS,
  gigaflops,
  type KernelName,
  TILE,
  type Timing,
  timeJavascriptGemm,
  timeKernel,
} from '../tiles/tile-rates';

const OPENBLAS: NativePeer = {
  name: 'OpenBLAS',
  source: 'blas-tiles.c',
  flags: ['-lopenblas'],
  packages: 'libopenblas-dev',
};
const KERNELS = Object.keys(FLOPS) as KernelName[];
const JAVASCRIPT = 'JavaScript, 4 × 4 in registers';

type Timings = Partial<Record<KernelName, Timing>>;

const labelOf = ({ name, note }: Backend): string => (name === 'wasm' ? 'WebAssembly SIMD' : note);
const withPacking = (backend: Backend): string => `${labelOf(backend)}, packing included`;
/** Many short turns, since a shared core's speed changes from one second to the next. In milliseconds. */
const windowOf = (quick: boolean): number => (quick ? 5 : 50);
const ROUNDS = 12;

/** GFLOP/s by implementation and kernel. All implementations must reach the same result. */
function tileRates({ quick }: BenchOptions, notes: string[]): Map<string, Partial<Record<KernelName, number>>> {
  const time = windowOf(quick);
  const rates = new Map<string, Partial<Record<KernelName, number>>>();
  const sums = new Map<KernelName, number>();
  const record = (name: string, timings: Timings): void => {
    const best = rates.get(name) ?? {};
    rates.set(name, best);
    for (const kernel of KERNELS) {
      const timing = timings[kernel];
      if (!timing) continue;
      const expected = sums.get(kernel) ?? timing.sum;
      if (!(Math.abs(timing.sum / expected - 1) < 1e-10)) throw new Error(`${kernel} of ${name} has another result.`);
      sums.set(kernel, expected);
      best[kernel] = Math.max(best[kernel] ?? 0, gigaflops(kernel, timing));
    }
  };
  const peer = buildPeer(OPENBLAS);
  let peerNote = 'skipped' in peer ? peer.skipped : '';
  const backends = allBackends();
  for (let round = 0; round < (quick ? 1 : ROUNDS); round++) {
    for (const backend of backends) {
      for (const kernel of KERNELS) record(labelOf(backend), { [kernel]: timeKernel(backend, kernel, time) });
    }
    record(withPacking(backends[0]), { GEMM: timeKernel(backends[0], 'GEMM', time, true) });
    if ('path' in peer) {
      const timings = runPeer<Timings & { core: string }>(peer.path, [TILE, time], { OPENBLAS_NUM_THREADS: '1' });
      record('OpenBLAS', timings);
      peerNote = `OpenBLAS chose its ${timings.core} kernels.`;
    }
    record(JAVASCRIPT, { GEMM: timeJavascriptGemm(time) });
  }
  notes.push(peerNote);
  return rates;
}

interface Share {
  name: string;
  backend: Backend;
  rate: number;
  peak: number;
}

async function factorizationRates(options: BenchOptions, backends: Backend[]): Promise<Share[]> {
  const threads = threadsOf(options);
  const shares: Share[] = [];
  for (const { name, load } of chooseProblems(options, ['solid', 'grid3d'])) {
    const A = await load();
    const analysis = await analyze(A);
    for (const backend of backends) {
      announce(`${name} on ${labelOf(backend)}`);
      const timed = await Refactorizer.create(A, { analysis, threads, backend: backend.name });
      let tile = 0;
      const gemm = () =>
        (tile = Math.max(tile, gigaflops('GEMM', timeKernel(backend, 'GEMM', windowOf(options.quick)))));
      await inTurn([gemm, timed.run], options.quick);
      await timed.finish();
      shares.push({ name, backend, rate: analysis.stats.flops / timed.best.time / 1e6, peak: threads * tile });
    }
  }
  return shares;
}

async function run(options: BenchOptions): Promise<Table[]> {
  const notes = [
    'The best call of each, on one core; the implementations take turns, and their results must agree.',
    'Fronts keep their tiles packed, so their kernels never pack. OpenBLAS packs inside each call.',
  ];
  const rates = tileRates(options, notes);
  const all = allBackends();
  const [fastest, wasm] = [all[0], all[all.length - 1]];
  const backends = [...new Set([fastest, wasm])];
  const shares = await factorizationRates(options, backends);
  const percent = ({ rate, peak }: Share): number => (100 * rate) / peak;
  const over = (ours: string, theirs: string, each?: number): Target => {
    const figure = ratio(rates.get(ours)?.GEMM, rates.get(theirs)?.GEMM);
    return { measure: `GEMM: ${ours}, × ${theirs}`, results: [[`${TILE}²`, figure]], sense: '≥', each };
  };
  const shareOn = (backend: Backend): Target => ({
    measure: `Refactorization on ${labelOf(backend)}, % of the cores' tile-GEMM rate`,
    results: shares.filter((share) => share.backend === backend).map((share) => [share.name, percent(share)]),
    sense: '≥',
    each: 70,
  });
  const native =
    fastest === wasm ? [] : [over(labelOf(fastest), 'OpenBLAS', 1), over(withPacking(fastest), 'OpenBLAS')];
  return [
    {
      title: `Kernels on a tile of order ${TILE}, GFLOP/s`,
      notes,
      columns: ['Implementation', ...KERNELS],
      rows: [...rates].map(([name, rate]): Cell[] => [name, ...KERNELS.map((kernel) => rate[kernel] ?? null)]),
      chart: { kind: 'bars', label: 'Implementation', values: KERNELS, unit: 'GFLOP/s' },
    },
    {
      title: `Refactorization on ${threadsOf(options)} threads against the tile GEMM`,
      notes: [
        "The exact factor's flops over the whole call, against one core's GEMM rate, timed in turn, times the threads.",
      ],
      columns: ['Matrix', 'Back end', 'GFLOP/s', 'Tile GEMM on all threads', 'Share, %'],
      rows: shares.map((share) => [share.name, labelOf(share.backend), share.rate, share.peak, percent(share)]),
    },
    targetTable('Kernels: targets', [...native, over(labelOf(wasm), JAVASCRIPT, 5), ...backends.map(shareOn)]),
  ];
}

export const kernels: Suite = {
  name: 'kernels',
  description: "Tile kernels against OpenBLAS and JavaScript, and a factorization's share of their rate",
  run,
};
