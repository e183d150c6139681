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

/** sum + a · b, which the relaxed build rounds once where the processor can. */
export function plusProduct(sum: v128, a: v128, b: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return f64x2.relaxed_madd(a, b, sum);
  return f64x2.add(sum, f64x2.mul(a, b));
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
  v128.store(target, plusProduct(v128.load(target), v128.load(source), splat));
  v128.store(target, plusProduct(v128.load(target, 16), v128.load(source, 16), splat), 16);
}

/** target = target - source. */
export function subtractColumn(target: usize, source: usize): void {
  v128.store(target, f64x2.sub(v128.load(target), v128.load(source)));
  v128.store(target, f64x2.sub(v128.load(target, 16), v128.load(source, 16)), 16);
}

/** What `productInto` does with its target. */
export enum Into {
  Set,
  Subtract,
  SetNegated,
}

function put(target: usize, mode: Into, top: v128, low: v128): void {
  if (mode === Into.Subtract) {
    top = f64x2.sub(v128.load(target), top);
    low = f64x2.sub(v128.load(target, 16), low);
  } else if (mode === Into.SetNegated) {
    top = f64x2.neg(top);
    low = f64x2.neg(low);
  }
  v128.store(target, top);
  v128.store(target, low, 16);
}

/** tile = A Bᵀ over k columns of the strips a and b. */
export function product(a: usize, b: usize, k: i32): void {
  productInto(tile, Into.Set, a, b, k);
}

/**
 * The same product, into four columns of a strip. Eight sums hide the adder's latency and leave V8 enough registers for
 * the rest; a wider tile or an unrolled loop makes it spill them.
 */
export function productInto(target: usize, mode: Into, a: usize, b: usize, k: i32): void {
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
    let factor = v128.load64_splat(b);
    top0 = plusProduct(top0, top, factor);
    low0 = plusProduct(low0, low, factor);
    factor = v128.load64_splat(b, 8);
    top1 = plusProduct(top1, top, factor);
    low1 = plusProduct(low1, low, factor);
    factor = v128.load64_splat(b, 16);
    top2 = plusProduct(top2, top, factor);
    low2 = plusProduct(low2, low, factor);
    factor = v128.load64_splat(b, 24);
    top3 = plusProduct(top3, top, factor);
    low3 = plusProduct(low3, low, factor);
  }
  inline.always(put(target, mode, top0, low0));
  inline.always(put(target + 32, mode, top1, low1));
  inline.always(put(target + 64, mode, top2, low2));
  inline.always(put(target + 96, mode, top3, low3));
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
