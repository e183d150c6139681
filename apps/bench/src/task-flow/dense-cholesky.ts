import type { createRuntime, Runtime, TiledMatrix } from '@taskfront/runtime';
import { buildPeer, runPeer } from '../native-peer';
import type { Table } from '../suite';
import { bestTime } from './timing';

const TILE_SIZE = Number(process.env.TS ?? 336);

const OPENBLAS = { name: 'OpenBLAS', source: 'dpotrf.c', flags: ['-lopenblas'], packages: 'libopenblas-dev' };

interface Example {
  codelets: URL;
  submitCholesky(runtime: Runtime, A: TiledMatrix): void;
}

function fillLower(A: TiledMatrix): void {
  for (let i = 0; i < A.rows; i++) for (let j = 0; j <= i; j++) A.set(i, j, 1 / (1 + i - j) + (i === j ? 2 : 0));
}

/** examples/tiled-cholesky on the built package, against LAPACK's dpotrf in OpenBLAS. */
export async function denseCholesky(threads: number, quick: boolean): Promise<Table> {
  const [n, repeats] = quick ? [400, 1] : [4000, 6];
  const built = (await import(new URL('runtime.js', DIST_URL).href)) as { createRuntime: typeof createRuntime };
  const example = (await import(new URL('../examples/tiled-cholesky/cholesky.js', DIST_URL).href)) as Example;
  const runtime = await built.createRuntime({ threads, codelets: example.codelets });
  const A = runtime.tiledMatrix({ rows: n, cols: n, tileSize: TILE_SIZE });
  const factorize = (): Promise<unknown> => {
    example.submitCholesky(runtime, A);
    return runtime.waitForAll();
  };
  const ours = { milliseconds: await bestTime(factorize, repeats, () => fillLower(A)), lastPivot: A.get(n - 1, n - 1) };
  await runtime.close();

  const peer = buildPeer(OPENBLAS);
  const env = { OPENBLAS_NUM_THREADS: String(threads) };
  const theirs = 'path' in peer ? runPeer<typeof ours>(peer.path, [n, Math.ceil(repeats / 2)], env) : undefined;
  if (theirs && !(Math.abs(theirs.lastPivot - ours.lastPivot) < 1e-12)) {
    throw new Error(`The last pivot is ${ours.lastPivot}, and OpenBLAS has ${theirs.lastPivot}.`);
  }
  const row = (name: string, { milliseconds }: typeof ours) => {
    return [name, milliseconds, n ** 3 / 3e6 / milliseconds, theirs ? theirs.milliseconds / milliseconds : null];
  };
  return {
    title: `Dense Cholesky of order ${n}, on ${threads} threads`,
    notes: [
      `Tiles of ${TILE_SIZE}, on the public API alone. Best of several runs, and for OpenBLAS of both triangles. Target: 1×.`,
      ...('skipped' in peer ? [peer.skipped] : []),
    ],
    columns: ['Code', 'ms', 'GFLOP/s', '× as fast as OpenBLAS'],
    rows: [row('Taskfront', ours), ...(theirs ? [row('OpenBLAS dpotrf', theirs)] : [])],
    chart: { kind: 'bars', label: 'Code', values: ['GFLOP/s'], unit: 'GFLOP/s' },
  };
}
