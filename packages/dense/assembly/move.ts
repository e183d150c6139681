// Kernels that move numbers between layouts.
import { bytes, columns, pick, rowAt, stripsOf } from './strips';

const GATHER = 0;
const SCATTER_ADD = 2;

export function assemble(target: i32, size: i32, table: i32, count: i32, values: i32): void {
  // memory.fill on shared memory goes word by word.
  const zero = f64x2.splat(0);
  for (let i = 0; i + 1 < size; i += 2) v128.store(bytes(target + i), zero);
  if (size & 1) store<f64>(bytes(target + size - 1), 0);
  for (let e = 0; e < count; e++) {
    store<f64>(bytes(target + pick(table, 2 * e)), load<f64>(bytes(values + pick(table, 2 * e + 1))));
  }
}

function columnOf(local: usize, c: i32): usize {
  return columns(load<i32>(local + ((<usize>c) << 2)));
}

function addEntry(target: usize, source: usize): void {
  store<f64>(target, load<f64>(target) + load<f64>(source));
}

// biome-ignore format: as in src/kernels.ts
export function extendAdd(
  parent: i32, ps: i32, child: i32, cs: i32, table: i32, row: i32, rowEnd: i32, from: i32, to: i32,
): void {
  const local = (<usize>table) << 2;
  while (row < rowEnd) {
    const target = rowAt(parent, ps, pick(table, row));
    const source = rowAt(child, cs, row);
    const end = min(to, row + 1);
    // Two rows that are neighbours in a strip of both fronts go as one vector.
    if ((row & 3) < 3 && row + 1 < rowEnd && rowAt(parent, ps, pick(table, row + 1)) === target + 8) {
      for (let c = from; c < end; c++) {
        const at = target + columnOf(local, c);
        v128.store(at, f64x2.add(v128.load(at), v128.load(source + columns(c))));
      }
      row++;
      if (from <= row && row < to) addEntry(target + 8 + columnOf(local, row), source + 8 + columns(row));
    } else {
      for (let c = from; c < end; c++) addEntry(target + columnOf(local, c), source + columns(c));
    }
    row++;
  }
}

export function copy(target: i32, ts: i32, source: i32, ss: i32, m: i32, n: i32): void {
  for (let strip = 0; strip < stripsOf(m); strip++) {
    const to = bytes(target + strip * ts);
    const from = bytes(source + strip * ss);
    for (let at: usize = 0; at < columns(n); at += 16) v128.store(to + at, v128.load(from + at));
  }
}

/** Doubles without their sign order as integers do, with NaN above infinity. */
export function largest(x: i32, xs: i32, m: i32, n: i32): f64 {
  let top: i64 = 0;
  for (let strip = 0; strip < stripsOf(m); strip++) {
    for (let i = 0; i < 4 * n; i++) top = max(top, load<i64>(bytes(x + strip * xs + i)) & i64.MAX_VALUE);
  }
  return reinterpret<f64>(top);
}

export function moveRows(mode: i32, x: i32, width: i32, table: i32, n: i32, w: i32, ws: i32, step: i32): void {
  for (let r = 0; r < n; r++) {
    const row = bytes(x + pick(table, r) * width);
    const column = w + r * step;
    if (width === 1) {
      if (mode === GATHER) store<f64>(bytes(column), load<f64>(row));
      else store<f64>(row, load<f64>(bytes(column)) + (mode === SCATTER_ADD ? load<f64>(row) : 0));
    }
    for (let i = 0; i + 1 < width; i += 2) {
      const here = row + bytes(i);
      const there = rowAt(column, ws, i);
      if (mode === GATHER) v128.store(there, v128.load(here));
      else v128.store(here, mode === SCATTER_ADD ? f64x2.add(v128.load(here), v128.load(there)) : v128.load(there));
    }
  }
}
