// The strip layout of src/kernels.ts with four rows a strip: a column of a strip is two vectors, 32 bytes.
// Threads share one memory, so the module has no static data and no allocator, only this thread's scratch.

/** The registers of src/kernels.ts, a 4 × 4 tile, and one strip of MAX_WIDTH columns. */
export let registers: usize = 0;
export let tile: usize = 0;
export let spare: usize = 0;

export function setScratch(address: i32): void {
  registers = bytes(address);
  tile = registers + 128;
  spare = tile + 128;
}

export function bytes(doubles: i32): usize {
  return (<usize>doubles) << 3;
}

/** The bytes that n columns of a strip take. */
export function columns(n: i32): usize {
  return (<usize>n) << 5;
}

export function stripsOf(rows: i32): i32 {
  return (rows + 3) >> 2;
}

export function rowAt(matrix: i32, stride: i32, row: i32): usize {
  return bytes(matrix + (row >> 2) * stride + (row & 3));
}

/** Entry i of a table, or i itself without one. */
export function pick(table: i32, i: i32): i32 {
  return table < 0 ? i : load<i32>((<usize>(table + i)) << 2);
}

/** target = source · factor, for one column of a strip. */
export function scaleColumn(target: usize, source: usize, factor: f64): void {
  const splat = f64x2.splat(factor);
  v128.store(target, f64x2.mul(v128.load(source), splat));
  v128.store(target, f64x2.mul(v128.load(source, 16), splat), 16);
}

/** target += source · factor. */
export function addColumn(target: usize, source: usize, factor: f64): void {
  const splat = f64x2.splat(factor);
  v128.store(target, f64x2.add(v128.load(target), f64x2.mul(v128.load(source), splat)));
  v128.store(target, f64x2.add(v128.load(target, 16), f64x2.mul(v128.load(source, 16), splat)), 16);
}

/** target = target - source. */
export function subtractColumn(target: usize, source: usize): void {
  v128.store(target, f64x2.sub(v128.load(target), v128.load(source)));
  v128.store(target, f64x2.sub(v128.load(target, 16), v128.load(source, 16)), 16);
}

/**
 * tile = A Bᵀ over k columns of the strips a and b. Eight accumulators leave V8 enough registers for the rest, and
 * unrolling would spill them. A pair of B serves as loaded and then swapped, which halves its loads.
 */
export function product(a: usize, b: usize, k: i32): void {
  let top0 = f64x2.splat(0);
  let top1 = top0;
  let top2 = top0;
  let top3 = top0;
  let low0 = top0;
  let low1 = top0;
  let low2 = top0;
  let low3 = top0;
  for (const end = a + columns(max(k, 0)); a !== end; a += 32, b += 32) {
    const top = v128.load(a);
    const low = v128.load(a, 16);
    let factors = v128.load(b);
    top0 = f64x2.add(top0, f64x2.mul(top, factors));
    low0 = f64x2.add(low0, f64x2.mul(low, factors));
    factors = f64x2.shuffle(factors, factors, 1, 0);
    top1 = f64x2.add(top1, f64x2.mul(top, factors));
    low1 = f64x2.add(low1, f64x2.mul(low, factors));
    factors = v128.load(b, 16);
    top2 = f64x2.add(top2, f64x2.mul(top, factors));
    low2 = f64x2.add(low2, f64x2.mul(low, factors));
    factors = f64x2.shuffle(factors, factors, 1, 0);
    top3 = f64x2.add(top3, f64x2.mul(top, factors));
    low3 = f64x2.add(low3, f64x2.mul(low, factors));
  }
  v128.store(tile, f64x2.shuffle(top0, top1, 0, 3), 0);
  v128.store(tile, f64x2.shuffle(top1, top0, 0, 3), 32);
  v128.store(tile, f64x2.shuffle(low0, low1, 0, 3), 16);
  v128.store(tile, f64x2.shuffle(low1, low0, 0, 3), 48);
  v128.store(tile, f64x2.shuffle(top2, top3, 0, 3), 64);
  v128.store(tile, f64x2.shuffle(top3, top2, 0, 3), 96);
  v128.store(tile, f64x2.shuffle(low2, low3, 0, 3), 80);
  v128.store(tile, f64x2.shuffle(low3, low2, 0, 3), 112);
}

/** Copies rows [from, to) of the four columns of B that start at `first` into the spare strip, transposed. */
export function transposeToSpare(b: i32, bs: i32, first: i32, from: i32, to: i32): void {
  for (let p = from; p < to; p++) {
    const source = rowAt(b, bs, p) + columns(first);
    const target = spare + columns(p - from);
    v128.store(target, v128.load64_lane(source, v128.load64_splat(source), 1, 32));
    v128.store(target, v128.load64_lane(source, v128.load64_splat(source, 64), 1, 96), 16);
  }
}
