// Threshold pivoting in a front's panel. src/kernels.ts describes its two sides.
import { addColumn, bytes, columns, rowAt, scaleColumn, spare, tile } from './strips';

function entryAt(x: i32, stride: i32, i: i32, j: i32): usize {
  return rowAt(x, stride, i) + columns(j);
}

/** The largest magnitude in rows [from, to) of column j. Doubles without their sign order as integers do, with NaN on top. */
function columnMax(x: i32, stride: i32, j: i32, from: i32, to: i32): f64 {
  let top: i64 = 0;
  for (let i = from; i < to; i++) top = max(top, load<i64>(entryAt(x, stride, i, j)) & i64.MAX_VALUE);
  return reinterpret<f64>(top);
}

export function largestRow(column: i32, stride: i32, from: i32, to: i32): i32 {
  const most = columnMax(column, stride, 0, from, to);
  let row = from;
  while (row + 1 < to && abs(load<f64>(rowAt(column, stride, row))) < most) row++;
  return row;
}

function exchange(a: usize, b: usize): void {
  const kept = load<f64>(a);
  store<f64>(a, load<f64>(b));
  store<f64>(b, kept);
}

export function interchange(x: i32, y: i32, diagonal: i32, stride: i32, m: i32, p: i32, q: i32): void {
  const pp = entryAt(diagonal, stride, p, p);
  const qq = entryAt(diagonal, stride, q, q);
  for (let j = 0; j < p; j++) exchange(entryAt(x, stride, p, j), entryAt(x, stride, q, j));
  for (let j = p + 1; j < q; j++) exchange(entryAt(y, stride, j, p), entryAt(x, stride, q, j));
  exchange(pp, x === y ? qq : entryAt(x, stride, q, p));
  if (x !== y) exchange(entryAt(y, stride, q, p), qq);
  for (let j = q + 1; j < m; j++) exchange(entryAt(y, stride, j, p), entryAt(y, stride, j, q));
}

/** Copies the pivot's columns, from the row below it to `to`, to pairs at `target`, negated. */
function keepRows(target: usize, x: i32, stride: i32, j: i32, width: i32, to: i32): void {
  for (let c = j + width; c < to; c++) {
    for (let k = 0; k < width; k++)
      store<f64>(target + bytes(2 * (c - j) + k), -load<f64>(entryAt(x, stride, c, j + k)));
  }
}

/**
 * Multiplies the pivot's columns of one side by its symmetric inverse, whose three entries follow the tile's first column,
 * and updates the columns up to `to` with them. `across` is the other side, from `keepRows`.
 */
function applyPivot(x: i32, stride: i32, m: i32, j: i32, width: i32, to: i32, across: usize): void {
  const corner = j & ~3;
  for (let k = j; k < j + width; k++) {
    for (let i = corner; i < j + width; i++) store<f64>(entryAt(x, stride, i, k), 0);
  }
  for (let row = corner; row < m; row += 4) {
    const first = entryAt(x, stride, row, j);
    if (width === 2) {
      scaleColumn(tile, first, load<f64>(tile, 40));
      addColumn(tile, first + 32, load<f64>(tile, 48));
    }
    scaleColumn(first, first, load<f64>(tile, 32));
    if (width === 2) {
      addColumn(first, first + 32, load<f64>(tile, 40));
      scaleColumn(first + 32, tile, 1);
    }
    for (let c = width, end = min(to, row + 4) - j; c < end; c++) {
      addColumn(first + columns(c), first, load<f64>(across + bytes(2 * c)));
      if (width === 2) addColumn(first + columns(c), first + 32, load<f64>(across + bytes(2 * c), 8));
    }
  }
  for (let k = j; k < j + width; k++) store<f64>(entryAt(x, stride, k, k), 1);
}

/** Whether columns j and j + 1 pass as a 2×2 pivot. Its determinant must not cancel, so that its inverse is accurate. */
function passesAsPair(l: i32, stride: i32, j: i32, tested: i32, threshold: f64): bool {
  const top = load<f64>(entryAt(l, stride, j, j));
  const link = load<f64>(entryAt(l, stride, j + 1, j));
  const bottom = load<f64>(entryAt(l, stride, j + 1, j + 1));
  const determinant = abs(top * bottom - link * link);
  if (link === 0 || !(4 * determinant > max(link * link, abs(top * bottom)))) return false;
  const first = columnMax(l, stride, j, j + 2, tested);
  const second = columnMax(l, stride, j + 1, j + 2, tested);
  return (
    threshold * max(abs(bottom) * first + abs(link) * second, abs(link) * first + abs(top) * second) <= determinant
  );
}

// biome-ignore format: as in src/kernels.ts
export function eliminate(
  l: i32, u: i32, stride: i32, m: i32, tested: i32, j: i32, to: i32, d: i32, threshold: f64, zero: f64,
): i32 {
  const ofU = spare + bytes(2 * (to - j));
  while (j < to) {
    const pivot = load<f64>(entryAt(l, stride, j, j));
    const size = abs(pivot);
    let largest = columnMax(l, stride, j, j + 1, tested);
    if (u !== l) largest = max(largest, columnMax(u, stride, j, j + 1, tested));
    const negligible = max(size, largest) <= zero;
    if (negligible || (size > 0 && size <= f64.MAX_VALUE && size >= threshold * largest)) {
      const end = negligible ? j : to;
      v128.store(bytes(d + 2 * j), f64x2(negligible ? 0 : pivot, 0));
      store<f64>(tile, negligible ? 0 : 1 / pivot, 32);
      keepRows(spare, l, stride, j, 1, end);
      keepRows(ofU, u, stride, j, 1, end);
      applyPivot(l, stride, m, j, 1, end, ofU);
      if (u !== l) applyPivot(u, stride, m, j, 1, end, spare);
      j++;
    } else if (u === l && j + 1 < to && passesAsPair(l, stride, j, tested, threshold)) {
      const link = load<f64>(entryAt(l, stride, j + 1, j));
      const bottom = load<f64>(entryAt(l, stride, j + 1, j + 1));
      const scale = 1 / (pivot * bottom - link * link);
      v128.store(bytes(d + 2 * j), f64x2(pivot, link));
      v128.store(bytes(d + 2 * j), f64x2(bottom, 0), 16);
      v128.store(tile, f64x2(bottom * scale, -link * scale), 32);
      store<f64>(tile, pivot * scale, 48);
      keepRows(spare, l, stride, j, 2, to);
      applyPivot(l, stride, m, j, 2, to, spare);
      j += 2;
    } else break;
  }
  return j;
}
