import type { Runtime, TiledMatrix } from '@taskfront/runtime';
import type { Table } from '../suite';
import { againstLapack, orderOf } from './against-lapack';
import { startExample } from './example';

const TILE_SIZE = 240;

interface Example {
  submitCholesky(runtime: Pick<Runtime, 'submit'>, A: TiledMatrix): void;
}

function fillLower(A: TiledMatrix): void {
  for (let i = 0; i < A.rows; i++) for (let j = 0; j <= i; j++) A.set(i, j, 1 / (1 + i - j) + (i === j ? 2 : 0));
}

/** examples/tiled-cholesky against dpotrf. */
export async function denseCholesky(threads: number, quick: boolean): Promise<Table> {
  const n = orderOf(quick);
  const [example, runtime] = await startExample<Example>('tiled-cholesky/cholesky.js', threads);
  const A = runtime.tiledMatrix({ rows: n, cols: n, tileSize: TILE_SIZE });
  const run = (isWanted: (codelet: string) => boolean): Promise<unknown> => {
    const submit: Runtime['submit'] = (codelet, ...rest) =>
      void (isWanted(codelet) && runtime.submit(codelet, ...rest));
    example.submitCholesky({ submit }, A);
    return runtime.waitForAll();
  };
  const whole = { name: 'Taskfront, from row-major and back', prepare: () => fillLower(A), run: () => run(() => true) };
  const kept = {
    name: 'Taskfront, tiles kept packed',
    async prepare() {
      fillLower(A);
      await run((codelet) => codelet === 'pack');
    },
    run: () => run((codelet) => !codelet.endsWith('pack')),
  };
  return againstLapack(
    {
      title: 'Dense Cholesky',
      note: `Tiles of ${TILE_SIZE}, on the public API alone. Best of several runs in turn, and for OpenBLAS of both triangles. Target: 1.1×.`,
      routine: 'dpotrf',
      flops: n ** 3 / 3,
      contenders: [whole, kept],
      checks: () => [A.get(n - 1, n - 1)],
      tolerance: 1e-12,
    },
    threads,
    quick,
  ).finally(() => runtime.close());
}
