// The four kernels of a tiled Cholesky, on whole tiles that are row-major or stay packed.
// biome-ignore-all lint/complexity/noArguments: a parameter for the arguments that are not taken would be public
import { TaskfrontError, warnOfExtraArguments } from '@taskfront/errors';
import type { Areas } from './areas';
import { rowMajor } from './block';
import { copyInto } from './copy';
import { DEFAULT_PANEL_WIDTH, HybridCholesky } from './hybrid-cholesky';
import { LOWER, NONE, OVERWRITE, packedOffset } from './kernels';
import { checkTile, overlaps } from './tile-checks';

/** Each works in place on its last tile. */
export interface CholeskyKernels {
  /** The lower triangle of A (n × n) becomes its Cholesky factor. The upper is neither used nor changed. */
  potrf(a: Float64Array, n: number): void;
  /** B (m × n) becomes B·L⁻ᵀ, for the lower triangle L (n × n). */
  trsm(l: Float64Array, b: Float64Array, m: number, n: number): void;
  /** The lower triangle of C (n × n) loses A·Aᵀ, for A n × k. */
  syrk(a: Float64Array, c: Float64Array, n: number, k: number): void;
  /** C (m × n) loses A·Bᵀ, for A m × k and B n × k. */
  gemm(a: Float64Array, b: Float64Array, c: Float64Array, m: number, n: number, k: number): void;
}

/**
 * The kernels on tiles that stay in the back end's own layout, which spares every call its copies. The last tile must not
 * overlap the others. potrf and syrk leave its upper triangle undefined, and a potrf that fails all of it.
 */
export interface PackedKernels extends CholeskyKernels {
  /** Rearranges a row-major m × n tile in place. It gains where m is a multiple of 8. */
  pack(tile: Float64Array, m: number, n: number): void;
  unpack(tile: Float64Array, m: number, n: number): void;
}

/** A packed tile whose rows fill whole strips is stored in strips. Any other has no room for that, and stays row-major. */
export function choleskyKernelsOn(areas: Areas, isPacked: boolean): CholeskyKernels {
  const { strip } = areas.backend;
  const isInStrips = (rows: number): boolean => isPacked && rows % strip === 0;

  /** Returns the address of the tile in strips. */
  function load(area: number, tile: Float64Array, m: number, n: number): number {
    const { kernels, doubles } = areas.heap;
    if (!isInStrips(m)) kernels.pack(areas.at(area), rowMajor(tile, m, n));
    else if (kernels.attach) return kernels.attach(area, tile);
    else copyInto(doubles, tile.subarray(0, m * n), areas.at(area));
    return areas.at(area);
  }

  function store(at: number, tile: Float64Array, m: number, n: number, flags: number): void {
    const { kernels, doubles } = areas.heap;
    if (!isInStrips(m)) kernels.unpack(at, rowMajor(tile, m, n), flags);
    else if (!kernels.attach) copyInto(tile, doubles.subarray(at, at + m * n));
  }

  function checkApart(target: Float64Array, size: number, other: Float64Array, otherSize: number): void {
    if (!isPacked || !overlaps(target, size, other, otherSize)) return;
    throw new TaskfrontError('INVALID_INPUT', 'A packed kernel cannot write a tile that overlaps one that it reads.');
  }

  function update(a: Float64Array, b: Float64Array, c: Float64Array, [m, n, k]: number[], flags: number): void {
    checkTile('A', a, m, k);
    checkTile('B', b, n, k);
    checkTile('C', c, m, n);
    checkApart(c, m * n, a, m * k);
    checkApart(c, m * n, b, n * k);
    areas.fit([m, k], [n, k], [m, n]);
    const left = load(0, a, m, k);
    const right = flags === LOWER ? left : load(1, b, n, k);
    // A row-major C is not loaded: the product is added as it is unpacked.
    const [target, mode] = isInStrips(m) ? [load(2, c, m, n), flags] : [areas.at(2), flags | OVERWRITE];
    areas.heap.kernels.gemm(target, n * strip, left, k * strip, right, k * strip, m, n, k, mode, NONE, 0);
    store(target, c, m, n, flags);
  }

  return {
    potrf(a, n) {
      if (arguments.length > 2) warnOfExtraArguments('potrf', arguments, 2);
      checkTile('A', a, n, n);
      areas.fit([n, n], [n, 2]);
      const l = load(0, a, n, n);
      const hybrid = new HybridCholesky(areas.heap.kernels, strip, DEFAULT_PANEL_WIDTH, false);
      const index = hybrid.factorize(l, n * strip, n, n, areas.at(1), NONE);
      if (index >= 0) {
        const message = `The tile is not positive definite: pivot ${index} is not a positive number.`;
        throw new TaskfrontError('NOT_POSITIVE_DEFINITE', message, { index });
      }
      store(l, a, n, n, LOWER | OVERWRITE);
    },
    trsm(l, b, m, n) {
      if (arguments.length > 4) warnOfExtraArguments('trsm', arguments, 4);
      checkTile('L', l, n, n);
      checkTile('B', b, m, n);
      checkApart(b, m * n, l, n * n);
      for (let index = 0; index < n; index++) {
        if (l[isInStrips(n) ? packedOffset(index, index, n, strip) : index * n + index] !== 0) continue;
        throw new TaskfrontError('SINGULAR', `L cannot be inverted: its diagonal entry ${index} is zero.`, { index });
      }
      areas.fit([n, n], [m, n]);
      const [triangle, x] = [load(0, l, n, n), load(1, b, m, n)];
      areas.heap.kernels.trsm(x, n * strip, m, triangle, n * strip, n);
      store(x, b, m, n, OVERWRITE);
    },
    syrk(a, c, n, k) {
      if (arguments.length > 4) warnOfExtraArguments('syrk', arguments, 4);
      update(a, a, c, [n, n, k], LOWER);
    },
    gemm(a, b, c, m, n, k) {
      if (arguments.length > 6) warnOfExtraArguments('gemm', arguments, 6);
      update(a, b, c, [m, n, k], 0);
    },
  };
}

/** Rows that are rearranged at a time: whole strips, which stay in the first two caches. */
const ROWS_A_PASS = 24;

/** A strip lies where its rows did. */
function rearrange(areas: Areas, tile: Float64Array, m: number, n: number, packs: boolean): void {
  checkTile('The tile', tile, m, n);
  if (m % areas.backend.strip !== 0) return;
  areas.fit([ROWS_A_PASS, n]);
  const { kernels, doubles } = areas.heap;
  const at = areas.at(0);
  for (let row = 0; row < m; row += ROWS_A_PASS) {
    const rows = Math.min(ROWS_A_PASS, m - row);
    const part = tile.subarray(row * n, (row + rows) * n);
    if (packs) {
      kernels.pack(at, rowMajor(part, rows, n));
      copyInto(part, doubles.subarray(at, at + rows * n));
    } else {
      copyInto(doubles, part, at);
      kernels.unpack(at, rowMajor(part, rows, n), OVERWRITE);
    }
  }
}

export function packedKernelsOn(areas: Areas): PackedKernels {
  return {
    ...choleskyKernelsOn(areas, true),
    pack(tile, m, n) {
      if (arguments.length > 3) warnOfExtraArguments('pack', arguments, 3);
      rearrange(areas, tile, m, n, true);
    },
    unpack(tile, m, n) {
      if (arguments.length > 3) warnOfExtraArguments('unpack', arguments, 3);
      rearrange(areas, tile, m, n, false);
    },
  };
}
