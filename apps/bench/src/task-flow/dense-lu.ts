import type { Runtime } from '@taskfront/runtime';
import { Random } from '@taskfront/sparse';
import type { Table } from '../suite';
import { againstLapack, orderOf } from './against-lapack';
import { startExample } from './example';

/** Wider columns are packed and passed over less often; narrower ones leave less of the work to the panels. */
const BLOCK_SIZE = 240;

interface BlockColumns {
  get(row: number, col: number): number;
  set(row: number, col: number, value: number): void;
  pivot(step: number): number;
}

interface Example {
  blockColumns(runtime: Runtime, n: number, blockSize: number): BlockColumns;
  submitLu(runtime: Runtime, A: BlockColumns): void;
}

/** Uniform in [−1, 1), so that nearly every step interchanges rows. */
function fillRandom(A: BlockColumns, n: number): void {
  const random = new Random(0);
  for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) A.set(i, j, random.below(2 ** 31) / 2 ** 30 - 1);
}

/** For each row, its pivot and its sum over L and U. A missed interchange in any column shows in the sums. */
function checksOf(A: BlockColumns, n: number): number[] {
  return Array.from({ length: n }, (_, i) => {
    let sum = 0;
    for (let j = 0; j < n; j++) sum += A.get(i, j);
    return [A.pivot(i), sum];
  }).flat();
}

/** examples/tiled-lu against dgetrf. */
export async function denseLu(threads: number, quick: boolean): Promise<Table> {
  const n = orderOf(quick);
  const [example, runtime] = await startExample<Example>('tiled-lu/lu.js', threads);
  const A = example.blockColumns(runtime, n, BLOCK_SIZE);
  const run = (): Promise<unknown> => {
    example.submitLu(runtime, A);
    return runtime.waitForAll();
  };
  return againstLapack(
    {
      title: 'Dense LU with partial pivoting',
      note: `A random matrix in block columns of ${BLOCK_SIZE}, on the public API alone, with all row interchanges. Best of several runs in turn. Target: 0.9×.`,
      routine: 'dgetrf',
      flops: (2 * n ** 3) / 3,
      contenders: [{ name: 'Taskfront', prepare: () => fillRandom(A, n), run }],
      checks: () => checksOf(A, n),
      tolerance: 1e-6,
    },
    threads,
    quick,
  ).finally(() => runtime.close());
}
