import { allBackends, type Backend, chooseBackend, LABELS } from '@taskfront/dense';
import { analyze } from '@taskfront/multifrontal';
import { threadsOf } from '../contest/contenders';
import { buildPeer, type NativePeer, runPeer } from '../native-peer';
import { announce, chooseProblems } from '../problems';
import { checkError, Refactorizer } from '../replay/refactorizer';
import type { BenchOptions, Cell, Suite, Table } from '../suite';
import { ratio, type Target, targetTable } from '../targets';
import { CHROMIUM, measureInChromium } from '../tiles/chromium';
import { buildWithEach, GCC } from '../tiles/compilers';
import {
  FLOPS,
  gigaflops,
  type KernelName,
  type Place,
  TILE,
  type Timing,
  timeJavascriptGemm,
  timeKernel,
  timeKernelIn,
} from '../tiles/tile-rates';
import { bestInTurn } from '../timing';

const OPENBLAS: NativePeer = {
  name: 'OpenBLAS',
  source: 'blas-tiles.c',
  flags: ['-lopenblas'],
  packages: 'libopenblas-dev',
};
const KERNELS = Object.keys(FLOPS) as KernelName[];
const JAVASCRIPT = 'JavaScript, 4 × 4 in registers';

type Timings = Partial<Record<KernelName, Timing>>;

const labelOf = ({ instructionSet }: Backend): string => LABELS[instructionSet];
const builtBy = (compiler: string): string => `Built by ${compiler}`;
const withPacking = (backend: Backend): string => `${labelOf(backend)}, packing included`;
/** Many short turns, since a shared core's speed changes from one second to the next. In milliseconds. */
const windowOf = (quick: boolean): number => (quick ? 5 : 50);
const ROUNDS = 12;
/** The GEMM's best call is a moment's, so a refactorization of seconds needs several chances at a quiet machine. */
const runsOf = (quick: boolean): number => (quick ? 1 : 6);

/** GFLOP/s by implementation and kernel. All implementations must reach the same result. */
function tileRates(
  { quick }: BenchOptions,
  builds: Map<string, Place>,
  notes: string[],
): Map<string, Partial<Record<KernelName, number>>> {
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
    for (const kernel of KERNELS) {
      for (const [compiler, place] of builds)
        record(builtBy(compiler), { [kernel]: timeKernelIn(place, kernel, time) });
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
  /** The kernels, and the engine if it is not this one. */
  on: string;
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
      // Where there are two builds of WebAssembly, `deterministic` chooses the plain one.
      const deterministic = backend.instructionSet !== chooseBackend(backend.name).instructionSet;
      const timed = await Refactorizer.create(A, { analysis, threads, backend: backend.name, deterministic });
      let tile = 0;
      const gemm = () =>
        (tile = Math.max(tile, gigaflops('GEMM', timeKernel(backend, 'GEMM', windowOf(options.quick)))));
      await bestInTurn([gemm, timed.run], {
        runs: runsOf(options.quick),
        milliseconds: 0,
        enough: Number.POSITIVE_INFINITY,
      });
      await timed.finish();
      shares.push({
        name,
        on: labelOf(backend),
        rate: analysis.stats.flops / timed.best.time / 1e6,
        peak: threads * tile,
      });
    }
    for (const deterministic of CHROMIUM ? [false, true] : []) {
      announce(`${name} in Chromium`);
      const repeats = runsOf(options.quick);
      const { set, rate, tile, error } = await measureInChromium(A, {
        threads,
        deterministic,
        repeats,
        window: windowOf(options.quick),
      });
      checkError(error);
      shares.push({ name, on: `${LABELS[set]}, in Chromium`, rate, peak: threads * tile });
    }
  }
  return shares;
}

async function run(options: BenchOptions): Promise<Table[]> {
  const notes = [
    'The best call of each, on one core; the implementations take turns, and their results must agree.',
    'Fronts keep their tiles packed, so their kernels never pack. OpenBLAS packs inside each call.',
  ];
  const builds = await buildWithEach();
  const rates = tileRates(options, builds, notes);
  const all = allBackends();
  const [fastest, wasm] = [all[0], chooseBackend('wasm')];
  const backends = all.filter((backend) => backend === fastest || backend.name === 'wasm');
  const shares = await factorizationRates(options, backends);
  const percent = ({ rate, peak }: Share): number => (100 * rate) / peak;
  const over = (ours: string, theirs: string, each?: number): Target => {
    const figure = ratio(rates.get(ours)?.GEMM, rates.get(theirs)?.GEMM);
    return { measure: `GEMM: ${ours}, × ${theirs}`, results: [[`${TILE}²`, figure]], sense: '≥', each };
  };
  const againstGcc = (compiler: string): Target => ({
    measure: `${builtBy(compiler)}, × built by ${GCC}`,
    results: KERNELS.map((kernel) => [
      kernel,
      ratio(rates.get(builtBy(compiler))?.[kernel], rates.get(builtBy(GCC))?.[kernel]),
    ]),
    sense: '≥',
    each: 0.85,
  });
  const shareOn = (on: string): Target => ({
    measure: `Refactorization on ${on}, % of the cores' tile-GEMM rate`,
    results: shares.filter((share) => share.on === on).map((share) => [share.name, percent(share)]),
    sense: '≥',
    each: 70,
  });
  const native =
    fastest.name === 'wasm' ? [] : [over(labelOf(fastest), 'OpenBLAS', 1), over(withPacking(fastest), 'OpenBLAS')];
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
        ...(CHROMIUM ? [] : ['Chromium skipped: apt-get install chromium']),
      ],
      columns: ['Matrix', 'Back end', 'GFLOP/s', 'Tile GEMM on all threads', 'Share, %'],
      rows: shares.map((share) => [share.name, share.on, share.rate, share.peak, percent(share)]),
    },
    targetTable('Kernels: targets', [
      ...native,
      over(labelOf(wasm), JAVASCRIPT, 5),
      ...[...builds.keys()].filter((compiler) => compiler !== GCC).map(againstGcc),
      ...[...new Set(shares.map(({ on }) => on))].map(shareOn),
    ]),
  ];
}

export const kernels: Suite = {
  name: 'kernels',
  description:
    "Tile kernels against OpenBLAS and JavaScript, by each C compiler, and a factorization's share of their rate",
  run,
};
