// Forward and backward substitution of one vector through one panel. Each streams the panel once.
import { bytes, columns, pick, plusProduct, rowAt, spare, stripsOf, tile } from './strips';

/** The tile's first column = strip · x, over n columns. */
function stripTimes(strip: usize, x: i32, n: i32): void {
  let top = f64x2.splat(0);
  let low = top;
  for (let j = 0; j < n; j++, strip += 32) {
    const factor = v128.load64_splat(bytes(x + j));
    top = plusProduct(top, v128.load(strip), factor);
    low = plusProduct(low, v128.load(strip, 16), factor);
  }
  v128.store(tile, top);
  v128.store(tile, low, 16);
}

export function forward(l: i32, n: i32, pivots: i32, m: i32, x: i32, y: i32, table: i32, gap: i32): void {
  const stride = 4 * n + gap;
  let strip = bytes(l);
  for (let first = 0; first < pivots; first += 4, strip += bytes(stride)) {
    stripTimes(strip, x, min(first, n));
    for (let i = 0; i < min(4, pivots - first); i++) {
      let value = load<f64>(bytes(x + first + i)) - load<f64>(tile + bytes(i));
      if (first < n) {
        const row = strip + columns(first) + bytes(i);
        for (let j = 0; j < i; j++) value -= load<f64>(row + columns(j)) * load<f64>(bytes(x + first + j));
        value /= load<f64>(row + columns(i));
      }
      store<f64>(bytes(x + first + i), value);
    }
  }
  for (let first = 0; first < m; first += 4, strip += bytes(stride)) {
    stripTimes(strip, x, n);
    for (let i = 0; i < min(4, m - first); i++) {
      const at = bytes(y + pick(table, first + i));
      store<f64>(at, load<f64>(at) - load<f64>(tile + bytes(i)));
    }
  }
}

/** Adds each column of a strip, weighted by the rows [first, end) of y, to that column's two partial sums. */
function stripWeigh(strip: usize, n: i32, y: i32, table: i32, first: i32, end: i32): void {
  for (let i = 0; i < 4; i++)
    store<f64>(tile + bytes(i), first + i < end ? load<f64>(bytes(y + pick(table, first + i))) : 0);
  const top = f64x2(load<f64>(tile), load<f64>(tile, 8));
  const low = f64x2(load<f64>(tile, 16), load<f64>(tile, 24));
  for (let j = 0; j < n; j++, strip += 32) {
    const sum = spare + bytes(2 * j);
    v128.store(sum, plusProduct(plusProduct(v128.load(sum), v128.load(strip), top), v128.load(strip, 16), low));
  }
}

export function backward(l: i32, n: i32, pivots: i32, m: i32, x: i32, y: i32, table: i32, gap: i32): void {
  const stride = 4 * n + gap;
  for (let j = 0; j < n; j++) v128.store(spare + bytes(2 * j), f64x2.splat(0));
  const top = 4 * stripsOf(n);
  for (let first = top; first < pivots; first += 4) stripWeigh(rowAt(l, stride, first), n, x, -1, first, pivots);
  const updates = l + stripsOf(pivots) * stride;
  for (let first = 0; first < m; first += 4) stripWeigh(rowAt(updates, stride, first), n, y, table, first, m);
  for (let j = 0; pivots === 0 && j < n; j++) {
    const sum = spare + bytes(2 * j);
    store<f64>(bytes(x + j), load<f64>(bytes(x + j)) - load<f64>(sum) - load<f64>(sum, 8));
  }
  for (let first = top - 4; pivots > 0 && first >= 0; first -= 4) {
    const strip = rowAt(l, stride, first);
    const height = min(4, n - first);
    for (let i = height - 1; i >= 0; i--) {
      const sum = spare + bytes(2 * (first + i));
      const column = strip + columns(first + i);
      let value = load<f64>(bytes(x + first + i)) - load<f64>(sum) - load<f64>(sum, 8);
      for (let r = i + 1; r < height; r++) value -= load<f64>(column + bytes(r)) * load<f64>(bytes(x + first + r));
      store<f64>(bytes(x + first + i), value / load<f64>(column + bytes(i)));
    }
    stripWeigh(strip, first, x, -1, first, n);
  }
}
