import type { createRuntime, Runtime, TiledMatrix } from '@taskfront/runtime';
import { buildPeer, runPeer } from '../native-peer';
import type { Table } from '../suite';
import { bestTime } from './timing';

const TILE_SIZE = 240;
/** The contenders take turns, so that the host's drift falls on all alike. */
const ROUNDS = 5;

const OPENBLAS = { name: 'OpenBLAS', source: 'dpotrf.c', flags: ['-lopenblas'], packages: 'libopenblas-dev' };

interface Example {
  codelets: URL;
  submitCholesky(runtime: Pick<Runtime, 'submit'>, A: TiledMatrix): void;
}

interface Outcome {
  milliseconds: number;
  lastPivot: number;
}

function fillLower(A: TiledMatrix): void {
  for (let i = 0; i < A.rows; i++) for (let j = 0; j <= i; j++) A.set(i, j, 1 / (1 + i - j) + (i === j ? 2 : 0));
}

/** examples/tiled-cholesky on the built package, against LAPACK's dpotrf in OpenBLAS. */
export async function denseCholesky(threads: number, quick: boolean): Promise<Table> {
  const [n, repeats] = quick ? [400, 1] : [4000, 4];
  const built = (await import(new URL('runtime.js', DIST_URL).href)) as { createRuntime: typeof createRuntime };
  const example = (await import(new URL('../examples/tiled-cholesky/cholesky.js', DIST_URL).href)) as Example;
  const runtime = await built.createRuntime({ threads, codelets: example.codelets });
  const A = runtime.tiledMatrix({ rows: n, cols: n, tileSize: TILE_SIZE });
  const run = (isWanted: (codelet: string) => boolean): Promise<unknown> => {
    const submit: Runtime['submit'] = (codelet, ...rest) =>
      void (isWanted(codelet) && runtime.submit(codelet, ...rest));
    example.submitCholesky({ submit }, A);
    return runtime.waitForAll();
  };
  const prepare = async (packs: boolean): Promise<void> => {
    fillLower(A);
    if (packs) await run((codelet) => codelet === 'pack');
  };
  const peer = buildPeer(OPENBLAS);
  const env = { OPENBLAS_NUM_THREADS: String(threads) };
  const times: number[][] = [[], [], []];
  for (let round = 0; round < (quick ? 1 : ROUNDS); round++) {
    times[1].push(
      await bestTime(
        () => run((codelet) => !codelet.endsWith('pack')),
        repeats,
        () => prepare(true),
      ),
    );
    times[0].push(
      await bestTime(
        () => run(() => true),
        repeats,
        () => prepare(false),
      ),
    );
    if (!('path' in peer)) continue;
    const { milliseconds, lastPivot } = runPeer<Outcome>(peer.path, [n, Math.ceil(repeats / 2)], env);
    if (!(Math.abs(lastPivot - A.get(n - 1, n - 1)) < 1e-12))
      throw new Error(`The last pivot is ${A.get(n - 1, n - 1)}, and OpenBLAS has ${lastPivot}.`);
    times[2].push(milliseconds);
  }
  await runtime.close();
  const [whole, kept, theirs] = times.map((some) => (some.length > 0 ? Math.min(...some) : undefined));
  const row = (name: string, time: number | undefined) =>
    time === undefined ? [] : [[name, time, n ** 3 / 3e6 / time, theirs ? theirs / time : null]];
  return {
    title: `Dense Cholesky of order ${n}, on ${threads} threads`,
    notes: [
      `Tiles of ${TILE_SIZE}, on the public API alone. Best of several runs in turn, and for OpenBLAS of both triangles. Target: 1.1×.`,
      ...('skipped' in peer ? [peer.skipped] : []),
    ],
    columns: ['Code', 'ms', 'GFLOP/s', '× as fast as OpenBLAS'],
    rows: [
      ...row('Taskfront, from row-major and back', whole),
      ...row('Taskfront, tiles kept packed', kept),
      ...row('OpenBLAS dpotrf', theirs),
    ],
    chart: { kind: 'bars', label: 'Code', values: ['GFLOP/s'], unit: 'GFLOP/s' },
  };
}
