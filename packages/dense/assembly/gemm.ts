import {
  addColumn,
  bytes,
  columns,
  Into,
  product,
  productInto,
  scaleColumn,
  spare,
  stripsOf,
  subtractColumn,
  tile,
  transposeToSpare,
} from './strips';

const LOWER = 1;
const OVERWRITE = 2;
const PLAIN = 4;
/** Columns of A a pass: deeper saves passes over C, shallower keeps a strip in L1. */
const DEPTH = 256;
/** Doubles of B in one pass. Every strip of A reads them all, so they must stay in L2. */
const B_DOUBLES = 24000;

/** Columns [from, to) of A D, for one strip. D is tridiagonal of order k. */
export function timesPivots(out: usize, a: usize, d: i32, from: i32, to: i32, k: i32): void {
  for (let p = from; p < to; p++, out += 32) {
    const column = a + columns(p);
    const pair = bytes(d + 2 * p);
    scaleColumn(out, column, load<f64>(pair));
    if (p > 0 && load<f64>(pair - 8) !== 0) addColumn(out, column - 32, load<f64>(pair - 8));
    if (p + 1 < k && load<f64>(pair, 8) !== 0) addColumn(out, column + 32, load<f64>(pair, 8));
  }
}

/** The columns [from, to) of the tile of C at `target`, which may reach past its four on either side. */
function updateTile(target: usize, a: usize, b: usize, k: i32, from: i32, to: i32, overwrite: bool): void {
  if (from <= 0 && to >= 4) {
    inline.always(productInto(target, overwrite ? Into.SetNegated : Into.Subtract, a, b, k));
    return;
  }
  product(a, b, k);
  for (let at = columns(max(from, 0)); at < columns(min(to, 4)); at += 32) {
    if (overwrite) scaleColumn(target + at, tile + at, -1);
    else subtractColumn(target + at, tile + at);
  }
}

// WebAssembly has no prefetch. So the inner loop goes along a strip of C, where the processor's own can follow it.
// biome-ignore format: as in src/kernels.ts
export function gemm(
  c: i32, cs: i32, a: i32, as: i32, b: i32, bs: i32, m: i32, n: i32, k: i32, flags: i32, d: i32, from: i32,
): void {
  const groups = stripsOf(n);
  const isPlain = (flags & PLAIN) !== 0;
  for (let p = 0; p === 0 || p < k; p += DEPTH) {
    const depth = min(DEPTH, k - p);
    const overwrite = (flags & OVERWRITE) !== 0 && p === 0;
    // A plain B is transposed into the spare strip, a group at a time.
    const width = isPlain ? 1 : B_DOUBLES / (4 * max(depth, 1));
    for (let first = from >> 2; first < groups; first += width) {
      if (isPlain) transposeToSpare(b, bs, 4 * first, p, p + depth);
      for (let strip = flags & LOWER ? first : 0; strip < stripsOf(m); strip++) {
        const left = d >= 0 ? spare + columns(DEPTH) : bytes(a + strip * as) + columns(p);
        if (d >= 0) timesPivots(left, bytes(a + strip * as), d, p, p + depth, k);
        const end = min(first + width, flags & LOWER ? min(groups, strip + 1) : groups);
        for (let group = first; group < end; group++) {
          const right = isPlain ? spare : bytes(b + group * bs) + columns(p);
          const target = bytes(c + strip * cs) + columns(4 * group);
          inline.always(updateTile(target, left, right, depth, from - 4 * group, n - 4 * group, overwrite));
        }
      }
    }
  }
}
