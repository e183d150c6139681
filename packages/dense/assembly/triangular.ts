// Triangular solves and column Cholesky, both left-looking by groups of four columns.
import { timesPivots } from './gemm';
import {
  addColumn,
  bytes,
  columns,
  Into,
  plusProduct,
  product,
  productInto,
  rowAt,
  scaleColumn,
  spare,
  stripsOf,
  subtractColumn,
  tile,
  transposeToSpare,
} from './strips';

/** The factor that takes column j of a group out of column i, from the group's 4 × 4 block of L. */
function minus(l: usize, i: usize, j: usize): v128 {
  return f64x2.neg(v128.load64_splat(l + 32 * j + 8 * i));
}

/** X (4 × 4) becomes X·L⁻ᵀ, in registers. */
function solveWhole(x: usize, l: usize): void {
  const one = f64x2.splat(1);
  const first = f64x2.div(one, f64x2(load<f64>(l), load<f64>(l, 40)));
  const second = f64x2.div(one, f64x2(load<f64>(l, 80), load<f64>(l, 120)));
  for (const end = x + 32; x !== end; x += 16) {
    const x0 = f64x2.mul(v128.load(x), f64x2.shuffle(first, first, 0, 0));
    const x1 = f64x2.mul(plusProduct(v128.load(x, 32), x0, minus(l, 1, 0)), f64x2.shuffle(first, first, 1, 1));
    const rest2 = plusProduct(plusProduct(v128.load(x, 64), x0, minus(l, 2, 0)), x1, minus(l, 2, 1));
    const rest3 = plusProduct(plusProduct(v128.load(x, 96), x0, minus(l, 3, 0)), x1, minus(l, 3, 1));
    const x2 = f64x2.mul(rest2, f64x2.shuffle(second, second, 0, 0));
    v128.store(x, x0);
    v128.store(x, x1, 32);
    v128.store(x, x2, 64);
    v128.store(x, f64x2.mul(plusProduct(rest3, x2, minus(l, 3, 2)), f64x2.shuffle(second, second, 1, 1)), 96);
  }
}

/** Solves the columns [from, to) of the group that starts at column `first`. b is that group's strip of L. */
function solveTile(x: usize, b: usize, first: i32, from: i32, to: i32): void {
  if (from <= first && first + 4 <= to) {
    productInto(x + columns(first), Into.Subtract, x + columns(from), b + columns(from), first - from);
    solveWhole(x + columns(first), b + columns(first));
    return;
  }
  product(x + columns(from), b + columns(from), first - from);
  const end = min(to - first, 4);
  for (let j = max(from - first, 0); j < end; j++) {
    const column = x + columns(first + j);
    const l = b + columns(first + j);
    subtractColumn(column, tile + columns(j));
    scaleColumn(column, column, 1 / load<f64>(l + bytes(j)));
    for (let later = j + 1; later < end; later++) addColumn(tile + columns(later), column, load<f64>(l + bytes(later)));
  }
}

export function trsm(x: i32, xs: i32, m: i32, l: i32, ls: i32, n: i32, from: i32): void {
  for (let first = from & ~3; first < n; first += 4) {
    for (let strip = 0; strip < stripsOf(m); strip++)
      solveTile(bytes(x + strip * xs), rowAt(l, ls, first), first, from, n);
  }
}

export function trsmPlain(x: i32, xs: i32, m: i32, l: i32, ls: i32, n: i32): void {
  for (let first = 4 * stripsOf(n) - 4; first >= 0; first -= 4) {
    transposeToSpare(l, ls, first, first + 4, n);
    for (let strip = 0; strip < stripsOf(m); strip++) {
      const group = bytes(x + strip * xs) + columns(first);
      product(group + 128, spare, n - first - 4);
      for (let j = min(n - first, 4) - 1; j >= 0; j--) {
        const column = group + columns(j);
        const row = rowAt(l, ls, first + j) + columns(first);
        subtractColumn(column, tile + columns(j));
        scaleColumn(column, column, 1 / load<f64>(row + columns(j)));
        for (let earlier = 0; earlier < j; earlier++) {
          addColumn(tile + columns(earlier), column, load<f64>(row + columns(earlier)));
        }
      }
    }
  }
}

/** Replaces a pivot that is not past its guard's floor, and leaves in the guard what was added. */
function guarded(pivot: f64, guard: usize): f64 {
  const replacement = load<f64>(guard, 8);
  const kept = (replacement < 0 ? -pivot : pivot) <= load<f64>(guard) ? replacement : pivot;
  store<f64>(guard, kept - pivot);
  return kept;
}

export function factorColumns(a: i32, as: i32, m: i32, from: i32, to: i32, d: i32, guards: i32, unit: i32): i32 {
  for (let first = from & ~3; first < to; first += 4) {
    const row = rowAt(a, as, first);
    // What the rows below solve against: L for Cholesky, L D otherwise.
    const b = unit ? spare : row;
    if (unit) timesPivots(spare + columns(from), row, d, from, first, first);
    product(row + columns(from), b + columns(from), first - from);
    for (let j = max(from - first, 0); j < min(to - first, 4); j++) {
      const l = row + columns(first + j);
      subtractColumn(l, tile + columns(j));
      let pivot = load<f64>(l + bytes(j));
      if (guards >= 0) pivot = guarded(pivot, bytes(guards + 2 * (first + j)));
      v128.store(bytes(d + 2 * (first + j)), f64x2(pivot, 0));
      const size = unit ? abs(pivot) : pivot;
      if (!(size >= f64.MIN_NORMAL_VALUE && size <= f64.MAX_VALUE)) return first + j;
      const inverse = 1 / pivot;
      for (let later = j + 1; later < 4; later++)
        addColumn(tile + columns(later), l, load<f64>(l + bytes(later)) * inverse);
      const root = unit ? 1 : sqrt(pivot);
      store<f64>(l + bytes(j), pivot);
      scaleColumn(b + columns(first + j), l, 1);
      scaleColumn(l, l, unit ? inverse : 1 / root);
      store<f64>(l + bytes(j), root);
      for (let above = 0; above < j; above++) store<f64>(l + bytes(above), 0);
    }
    for (let below = first + 4; below < m; below += 4) solveTile(rowAt(a, as, below), b, first, from, to);
  }
  return -1;
}

export function divide(x: i32, xs: i32, m: i32, n: i32, d: i32): void {
  for (let p = 0; p < n; p++) {
    const pair = bytes(d + 2 * p);
    const link = p + 1 < n ? load<f64>(pair, 8) : 0;
    if (link === 0) {
      const inverse = load<f64>(pair) === 0 ? 0 : 1 / load<f64>(pair);
      for (let row = 0; row < m; row += 4) {
        const column = rowAt(x, xs, row) + columns(p);
        scaleColumn(column, column, inverse);
      }
      continue;
    }
    // Dividing through by the link first keeps the determinant from overflowing.
    const top = load<f64>(pair) / link;
    const bottom = load<f64>(pair, 16) / link;
    const scale = 1 / (link * (top * bottom - 1));
    for (let row = 0; row < m; row += 4) {
      const column = rowAt(x, xs, row) + columns(p);
      scaleColumn(tile, column, bottom);
      scaleColumn(tile + 32, column + 32, top);
      subtractColumn(tile, column + 32);
      subtractColumn(tile + 32, column);
      scaleColumn(column, tile, scale);
      scaleColumn(column + 32, tile + 32, scale);
    }
    p++;
  }
}
