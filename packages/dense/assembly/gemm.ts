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

export const LOWER = 1;
export const OVERWRITE = 2;
const PLAIN = 4;
/** Columns of A a pass: deeper saves passes over C, shallower keeps a strip in L1. */
const DEPTH = 256;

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

// biome-ignore format: as in src/kernels.ts
export function gemm(
  c: i32, cs: i32, a: i32, as: i32, b: i32, bs: i32, m: i32, n: i32, k: i32, flags: i32, d: i32, from: i32,
): void {
  const strips = stripsOf(m);
  for (let p = 0; p === 0 || p < k; p += DEPTH) {
    const depth = min(DEPTH, k - p);
    const overwrite = (flags & OVERWRITE) !== 0 && p === 0;
    for (let group = from >> 2; group < stripsOf(n); group++) {
      let right = spare;
      if (flags & PLAIN) transposeToSpare(b, bs, 4 * group, p, p + depth);
      else if (d >= 0) timesPivots(spare, bytes(b + group * bs), d, p, p + depth, k);
      else right = bytes(b + group * bs) + columns(p);
      const start = columns(max(from - 4 * group, 0));
      const end = columns(min(n - 4 * group, 4));
      for (let strip = flags & LOWER ? group : 0; strip < strips; strip++) {
        const left = bytes(a + strip * as) + columns(p);
        const target = bytes(c + strip * cs) + columns(4 * group);
        if (end - start === 128) {
          inline.always(productInto(target, overwrite ? Into.SetNegated : Into.Subtract, left, right, depth));
          continue;
        }
        product(left, right, depth);
        for (let at = start; at < end; at += 32) {
          if (overwrite) scaleColumn(target + at, tile + at, -1);
          else subtractColumn(target + at, tile + at);
        }
      }
    }
  }
}
