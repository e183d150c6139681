// The kernels on ordinary row-major arrays, for users' codelets. Each call packs into this thread's own heap.
import { TaskfrontError } from '@taskfront/errors';
import { type Backend, type BackendChoice, chooseBackend } from './backend';
import { DEFAULT_PANEL_WIDTH, HybridCholesky } from './hybrid-cholesky';
import { type Kernels, LOWER, NONE, OVERWRITE, type Packer, roundUp } from './kernels';
import { type Lease, lease, release } from './lease';

/** Dense kernels on row-major tiles. Each works in place on its last tile. */
export interface TileKernels {
  /** The back end that runs, and why. */
  readonly backend: 'native' | 'wasm';
  readonly backendNote: string;
  /** The lower triangle of A (n × n) becomes its Cholesky factor. The upper is neither used nor changed. */
  potrf(a: Float64Array, n: number): void;
  /** B (m × n) becomes B·L⁻ᵀ, for the lower triangle L (n × n). */
  trsm(l: Float64Array, b: Float64Array, m: number, n: number): void;
  /** The lower triangle of C (n × n) loses A·Aᵀ, for A n × k. */
  syrk(a: Float64Array, c: Float64Array, n: number, k: number): void;
  /** C (m × n) loses A·Bᵀ, for A m × k and B n × k. */
  gemm(a: Float64Array, b: Float64Array, c: Float64Array, m: number, n: number, k: number): void;
}

function checkTile(name: string, tile: Float64Array, rows: number, cols: number): void {
  if (!(Number.isInteger(rows) && Number.isInteger(cols) && rows >= 0 && cols >= 0)) {
    throw new TaskfrontError('INVALID_INPUT', `The sizes of ${name} must be whole numbers, not ${rows} and ${cols}.`);
  }
  if (!(tile instanceof Float64Array) || tile.length < rows * cols) {
    throw new TaskfrontError('INVALID_INPUT', `${name} must be a Float64Array of at least ${rows} × ${cols} numbers.`);
  }
}

export function tileKernelsOn(backend: Backend): TileKernels {
  const { strip } = backend;
  let leased: Lease | undefined;

  /** Four areas, each with room for the largest operand; the last is for staging. */
  function workspace(m: number, n: number, k: number): [Kernels & Packer, number, number, number, number] {
    const [rows, cols, depth] = [m, n, k].map((size) => roundUp(size + 2, 8));
    const area = Math.max(rows * cols, rows * depth, cols * depth);
    if (!leased || leased.size < 4 * area) {
      const larger = lease(backend, 4 * area);
      if (leased) release(leased);
      leased = larger;
    }
    const { heap, start } = leased;
    return [heap.kernels, start, start + area, start + 2 * area, start + 3 * area];
  }

  function update(a: Float64Array, b: Float64Array, c: Float64Array, [m, n, k]: number[], flags: number): void {
    checkTile('A', a, m, k);
    checkTile('B', b, n, k);
    checkTile('C', c, m, n);
    const [kernels, left, right, product, staging] = workspace(m, n, k);
    kernels.pack(left, a, m, k, staging);
    if (flags !== LOWER) kernels.pack(right, b, n, k, staging);
    const second = flags === LOWER ? left : right;
    kernels.gemm(product, n * strip, left, k * strip, second, k * strip, m, n, k, flags | OVERWRITE, NONE, 0);
    kernels.unpack(product, c, m, n, flags, staging);
  }

  return {
    backend: backend.name,
    backendNote: backend.note,
    potrf(a, n) {
      checkTile('A', a, n, n);
      const [kernels, l, pivots, , staging] = workspace(n, n, 0);
      kernels.pack(l, a, n, n, staging);
      const hybrid = new HybridCholesky(kernels, strip, DEFAULT_PANEL_WIDTH, false);
      const index = hybrid.factorize(l, n * strip, n, n, pivots, NONE);
      if (index >= 0) {
        const message = `The tile is not positive definite: pivot ${index} is not a positive number.`;
        throw new TaskfrontError('NOT_POSITIVE_DEFINITE', message, { index });
      }
      kernels.unpack(l, a, n, n, LOWER | OVERWRITE, staging);
    },
    trsm(l, b, m, n) {
      checkTile('L', l, n, n);
      checkTile('B', b, m, n);
      for (let index = 0; index < n; index++) {
        if (l[index * n + index] !== 0) continue;
        throw new TaskfrontError('SINGULAR', `L cannot be inverted: its diagonal entry ${index} is zero.`, { index });
      }
      const [kernels, triangle, x, , staging] = workspace(m, n, n);
      kernels.pack(triangle, l, n, n, staging);
      kernels.pack(x, b, m, n, staging);
      kernels.trsm(x, n * strip, m, triangle, n * strip, n);
      kernels.unpack(x, b, m, n, OVERWRITE, staging);
    },
    syrk: (a, c, n, k) => update(a, a, c, [n, n, k], LOWER),
    gemm: (a, b, c, m, n, k) => update(a, b, c, [m, n, k], 0),
  };
}

const opened = new Map<BackendChoice, TileKernels>();

/** The kernels on a back end of your choice. */
export function tileKernels(backend: BackendChoice = 'auto'): TileKernels {
  const kernels = opened.get(backend) ?? tileKernelsOn(chooseBackend(backend));
  opened.set(backend, kernels);
  return kernels;
}

export const potrf: TileKernels['potrf'] = (a, n) => tileKernels().potrf(a, n);
export const trsm: TileKernels['trsm'] = (l, b, m, n) => tileKernels().trsm(l, b, m, n);
export const syrk: TileKernels['syrk'] = (a, c, n, k) => tileKernels().syrk(a, c, n, k);
export const gemm: TileKernels['gemm'] = (a, b, c, m, n, k) => tileKernels().gemm(a, b, c, m, n, k);
