// The kernels with BLAS's and LAPACK's meanings. Their input is checked here, and nowhere beneath.
// biome-ignore-all lint/complexity/noArguments: a parameter for the arguments that are not taken would be public
import { BOOLEAN, invalid, numberRule, oneOf, TaskfrontError, warnOfExtraArguments } from '@taskfront/errors';
import type { Areas } from './areas';
import { type Block, rowMajor, transposed } from './block';
import { factorizeLu, swapRows } from './block-lu';
import { multiply } from './block-product';
import { solve } from './block-solve';
import { checkOptions, checkTile, overlaps } from './tile-checks';

interface DgemmOptions {
  /** A is stored k × m. */
  transposeA?: boolean;
  /** B is stored n × k. */
  transposeB?: boolean;
  /** 1 by default. With 0, A and B are not read. */
  alpha?: number;
  /** 0 by default, and then C is not read. */
  beta?: number;
}

interface DtrsmOptions {
  /** Where T stands: 'left' (the default) for an m × m T, 'right' for an n × n one. */
  side?: 'left' | 'right';
  /** The triangle of T as it is stored, 'lower' by default. The other may hold anything. */
  triangle?: 'lower' | 'upper';
  transpose?: boolean;
  /** The diagonal counts as ones, whatever it holds. */
  unit?: boolean;
  /** 1 by default. */
  alpha?: number;
}

interface DlaswpOptions {
  /** Goes from the last interchange to the first, which undoes them. */
  reverse?: boolean;
}

/** The tile that is written may not overlap the others. */
export interface GeneralKernels {
  /** C ← α op(A) op(B) + β C, for op(A) m × k and op(B) k × n. */
  dgemm(
    a: Float64Array,
    b: Float64Array,
    c: Float64Array,
    m: number,
    n: number,
    k: number,
    options?: DgemmOptions,
  ): void;
  /** B (m × n) ← α op(T)⁻¹ B, or α B op(T)⁻¹, for a triangular T. A zero on its diagonal is SINGULAR, and B is kept. */
  dtrsm(t: Float64Array, b: Float64Array, m: number, n: number, options?: DtrsmOptions): void;
  /**
   * A (m × n) becomes L and U of P A = L U, without L's unit diagonal. Step j < min(m, n) interchanged rows j and
   * pivots[j]. A zero pivot is SINGULAR, thrown once the factors are complete. Factors that are not finite are
   * INVALID_INPUT, and leave A undefined.
   */
  dgetrf(a: Float64Array, m: number, n: number, pivots: Int32Array): void;
  /** Interchanges rows j and pivots[j] of A (m × n), for each j < count in turn. */
  dlaswp(a: Float64Array, m: number, n: number, pivots: Int32Array, count: number, options?: DlaswpOptions): void;
}

const FINITE = numberRule('a finite number', Number.isFinite);
const DGEMM_RULES = { transposeA: BOOLEAN, transposeB: BOOLEAN, alpha: FINITE, beta: FINITE };
const DTRSM_RULES = {
  side: oneOf('left', 'right'),
  triangle: oneOf('lower', 'upper'),
  transpose: BOOLEAN,
  unit: BOOLEAN,
  alpha: FINITE,
};
const DLASWP_RULES = { reverse: BOOLEAN };

/** op(tile), which is rows × cols. */
function operand(name: string, tile: Float64Array, rows: number, cols: number, transpose = false): Block {
  if (transpose) return transposed(operand(name, tile, cols, rows));
  checkTile(name, tile, rows, cols);
  return rowMajor(tile, rows, cols);
}

function checkApart(
  name: string,
  target: Block,
  otherName: string,
  other: Float64Array | Int32Array,
  length: number,
): void {
  if (!overlaps(target.tile, target.rows * target.cols, other, length)) return;
  throw invalid(`${name} is written, so it may not overlap ${otherName}. Copy one of them.`);
}

function checkPivots(A: Block, pivots: Int32Array, count: number): void {
  if (!(pivots instanceof Int32Array) || pivots.length < count) {
    throw invalid(`pivots must be an Int32Array of at least ${count} numbers.`);
  }
  checkApart('A', A, 'pivots', pivots, count);
}

function checkDiagonal(name: string, { tile, rows, cols, down, across }: Block): void {
  for (let index = 0; index < Math.min(rows, cols); index++) {
    if (tile[index * (down + across)] !== 0) continue;
    throw new TaskfrontError('SINGULAR', `${name} is singular: its diagonal entry ${index} is zero.`, { index });
  }
}

/** A factor of 0 also clears NaN. */
function scale(tile: Float64Array, length: number, factor: number): void {
  if (factor === 0) tile.fill(0, 0, length);
  else if (factor !== 1) for (let k = 0; k < length; k++) tile[k] *= factor;
}

export function generalKernelsOn(areas: Areas): GeneralKernels {
  return {
    dgemm(a, b, c, m, n, k, options = {}) {
      if (arguments.length > 7) warnOfExtraArguments('dgemm', arguments, 7);
      checkOptions('dgemm', options, DGEMM_RULES);
      const { transposeA, transposeB, alpha = 1, beta = 0 } = options;
      const [A, B, C] = [operand('A', a, m, k, transposeA), operand('B', b, k, n, transposeB), operand('C', c, m, n)];
      if (alpha === 0 || m * n * k === 0) return scale(c, m * n, beta);
      checkApart('C', C, 'A', a, m * k);
      checkApart('C', C, 'B', b, k * n);
      multiply(areas, A, B, C, alpha, beta);
    },
    dtrsm(t, b, m, n, options = {}) {
      if (arguments.length > 5) warnOfExtraArguments('dtrsm', arguments, 5);
      checkOptions('dtrsm', options, DTRSM_RULES);
      const { side = 'left', triangle = 'lower', transpose = false, unit = false, alpha = 1 } = options;
      // X op(T) = B is op(T)ᵀ Xᵀ = Bᵀ.
      const isRight = side === 'right';
      const flips = transpose !== isRight;
      const B = isRight ? transposed(operand('B', b, m, n)) : operand('B', b, m, n);
      const T = operand('T', t, B.rows, B.rows, flips);
      checkApart('B', B, 'T', t, T.rows * T.cols);
      if (!unit) checkDiagonal('T', T);
      scale(b, m * n, alpha);
      if (alpha !== 0 && m * n > 0) solve(areas, T, B, (triangle === 'lower') !== flips, unit);
    },
    dgetrf(a, m, n, pivots) {
      if (arguments.length > 4) warnOfExtraArguments('dgetrf', arguments, 4);
      const A = operand('A', a, m, n);
      checkPivots(A, pivots, Math.min(m, n));
      if (m * n > 0) factorizeLu(areas, A, pivots);
      checkDiagonal('The factor U', A);
    },
    dlaswp(a, m, n, pivots, count, options = {}) {
      if (arguments.length > 6) warnOfExtraArguments('dlaswp', arguments, 6);
      checkOptions('dlaswp', options, DLASWP_RULES);
      const A = operand('A', a, m, n);
      if (!(Number.isInteger(count) && count >= 0 && count <= m)) {
        throw invalid(`The count of interchanges must be a whole number from 0 to ${m}, not ${count}.`);
      }
      checkPivots(A, pivots, count);
      for (let j = 0; j < count; j++) {
        if (pivots[j] < 0 || pivots[j] >= m) throw invalid(`pivots[${j}] is ${pivots[j]}, and A has ${m} rows.`, j);
      }
      for (let step = 0; step < count; step++) {
        const j = options.reverse ? count - 1 - step : step;
        swapRows(A, j, pivots[j]);
      }
    },
  };
}
