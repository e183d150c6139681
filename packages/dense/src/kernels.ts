// The kernels as callers see them. A call writes its operation and operands to registers, which either back end reads.
//
// Every matrix lives packed, so that no kernel packs or handles a ragged edge. Its rows come in strips of `strip`
// rows, each stored column after column; the last strip is padded with zero rows. A matrix is an address and a stride,
// and entry (i, j) lies at
//
//     address + floor(i / strip) * stride + j * strip + i % strip.
//
// Addresses count doubles from the start of a heap, or 32-bit integers where an argument is called a table.
// The block diagonal D of an LDLᵀ is a list of pairs: d(j, j), then d(j + 1, j), which is 0 outside a 2×2 pivot.
//
// An unsymmetric matrix has two sides, each stored as a symmetric one is: `l` holds the lower triangle with the diagonal,
// and `u` the transpose of the rest. A symmetric matrix is its own other side.
//
// Compiled loops call these methods too, so they keep to the subset of packages/loops.
import type { real } from '@taskfront/loops';
import type { Block } from './block';

/** In place of an optional address. */
export const NONE = -1;
/** The widest panel. Kernels keep one strip of it in their own scratch. */
export const MAX_WIDTH = 1024;

/** Only the strips on and below the diagonal. Above it, entries within those strips hold no meaning. */
export const LOWER = 1;
/** The target's old values are neither read nor kept. */
export const OVERWRITE = 2;
/** B is k × n and is not transposed. Up to a strip of columns past its last are read, and ignored. */
export const PLAIN = 4;

export const GATHER = 0;
export const SCATTER = 1;
export const SCATTER_ADD = 2;

/** In the order of native/call.h and assembly/index.ts. Only the addon has the last two. */
// biome-ignore format: a list
export enum Operation {
  Gemm, Trsm, TrsmPlain, FactorColumns, Divide, Largest, Assemble, ExtendAdd, Copy, Forward, Backward, MoveRows,
  Eliminate, Interchange, LargestRow, Dots, Mix, Pack, Unpack,
}

/** A thread's scratch in the heap: these registers, and then what assembly/strips.ts describes. */
export const REGISTERS = 16;
export const KERNEL_SCRATCH = REGISTERS + 16 + 4 * MAX_WIDTH;

// biome-ignore format: one operand's address and stride stay together
export abstract class Kernels {
  readonly registers: Float64Array;

  constructor(registers: Float64Array) {
    this.registers = registers;
  }

  /** Runs the operation in the registers. Its result replaces it. */
  abstract dispatch(): void;

  /** GEMM and SYRK: columns [from, n) of C (m × n) lose A·D·Bᵀ, with A m × k. D is optional. */
  gemm(
    c: number, cs: number, a: number, as: number, b: number, bs: number,
    m: number, n: number, k: number, flags: number, d: number, from: number,
  ): void {
    this.load(Operation.Gemm, c, cs, a, as, b, bs);
    this.run(m, n, k, flags, d, from);
  }

  /** X (m × n) becomes X·L⁻ᵀ. With `from`, the columns of both and the rows of L before it are left out. */
  trsm(x: number, xs: number, m: number, l: number, ls: number, n: number, from = 0): void {
    this.load(Operation.Trsm, x, xs, m, l, ls, n);
    this.run(from);
  }

  /** X (m × n) becomes X·L⁻¹. */
  trsmPlain(x: number, xs: number, m: number, l: number, ls: number, n: number): void {
    this.load(Operation.TrsmPlain, x, xs, m, l, ls, n);
    this.run();
  }

  /**
   * Column Cholesky of the columns [from, to) of a panel of m rows; with `unit`, LDLᵀ without pivoting. The pivots go
   * to `d`. Returns the column whose pivot cannot serve, or -1.
   *
   * `guards` is optional, a pair for each column: a pivot that does not pass the first, in the direction of the
   * second's sign, is replaced by the second. What that added, or 0, replaces the first.
   */
  factorColumns(
    a: number, as: number, m: number, from: number, to: number, d: number, guards: number, unit: number,
  ): number {
    this.load(Operation.FactorColumns, a, as, m, from, to, d);
    return this.run(guards, unit) | 0;
  }

  /**
   * L·D·U of the columns [from, to) of a panel of m rows, in their order, with unit L and U. Each pivot updates the rest
   * of these columns. It must keep the multipliers in the first `tested` rows of both sides within 1 / threshold; in a
   * symmetric panel, a column that fails alone is tried with the next. A column with no entry above `zero` becomes a zero
   * pivot with no multipliers. Returns the first column that fails, or `to`, which is within MAX_WIDTH of `from`.
   */
  eliminate(
    l: number, u: number, stride: number, m: number, tested: number,
    from: number, to: number, d: number, threshold: real, zero: real,
  ): number {
    this.load(Operation.Eliminate, l, u, stride, m, tested, from);
    return this.run(to, d, threshold, zero) | 0;
  }

  /** Interchanges rows p < q of a panel when given (l, u, l), columns when given (u, l, l), and both if l is u. */
  interchange(x: number, y: number, diagonal: number, stride: number, m: number, p: number, q: number): void {
    this.load(Operation.Interchange, x, y, diagonal, stride, m, p);
    this.run(q);
  }

  /** The first of the rows [from, to) that holds the largest magnitude among them. */
  largestRow(column: number, stride: number, from: number, to: number): number {
    this.load(Operation.LargestRow, column, stride, from, to, 0, 0);
    return this.run() | 0;
  }

  /** X (m × n) becomes X·D⁻¹. A zero pivot gives a zero column. */
  divide(x: number, xs: number, m: number, n: number, d: number): void {
    this.load(Operation.Divide, x, xs, m, n, d, 0);
    this.run();
  }

  /** The largest magnitude in X (m × n), or NaN if it holds one. */
  largest(x: number, xs: number, m: number, n: number): real {
    this.load(Operation.Largest, x, xs, m, n, 0, 0);
    return this.run();
  }

  /** Zeroes `size` doubles, then sets `count` of them. The table holds pairs: a place there, and one in `values`. */
  assemble(target: number, size: number, table: number, count: number, values: number, valueCount: number): void {
    this.load(Operation.Assemble, target, size, table, count, values, valueCount);
    this.run();
  }

  /**
   * Adds entry (r, c) of the child to entry (table[r], table[c]) of the parent, for r ≥ c in rows [row, rowEnd) and
   * columns [from, to). Only that window needs to exist.
   */
  extendAdd(
    parent: number, ps: number, child: number, cs: number,
    table: number, row: number, rowEnd: number, from: number, to: number,
  ): void {
    this.load(Operation.ExtendAdd, parent, ps, child, cs, table, row);
    this.run(rowEnd, from, to);
  }

  copy(target: number, ts: number, source: number, ss: number, m: number, n: number): void {
    this.load(Operation.Copy, target, ts, source, ss, m, n);
    this.run();
  }

  /**
   * Forward substitution through a panel of n columns, with `gap` doubles between its strips. Its first `pivots` rows
   * match the vector x. From the next strip on, its m update rows match y[table[r]], or y[r] without a table.
   * With no such first rows, it is a product alone.
   */
  forward(l: number, n: number, pivots: number, m: number, x: number, y: number, table: number, gap = 0): void {
    this.load(Operation.Forward, l, n, pivots, m, x, y);
    this.run(table, gap);
  }

  /** The transpose of `forward`. It changes the first n entries of x alone, and reads past the last column as PLAIN does. */
  backward(l: number, n: number, pivots: number, m: number, x: number, y: number, table: number, gap = 0): void {
    this.load(Operation.Backward, l, n, pivots, m, x, y);
    this.run(table, gap);
  }

  /** x = Vᵀy. Here V is not packed: its k columns lie whole, `vs` apart. Their length, n, is whole strips. */
  dots(x: number, y: number, v: number, vs: number, n: number, k: number): void {
    this.load(Operation.Dots, x, y, v, vs, n, k);
    this.run();
  }

  /** y += V x, with V as for `dots`. */
  mix(y: number, x: number, v: number, vs: number, n: number, k: number): void {
    this.load(Operation.Mix, y, x, v, vs, n, k);
    this.run();
  }

  /**
   * Moves rows table[0…n) (or the first n) of a row-major X to or from the columns of W, which lie `step` apart.
   * `width` is 1 or whole strips.
   */
  moveRows(
    mode: number, x: number, width: number, table: number, n: number, w: number, ws: number, step: number,
  ): void {
    this.load(Operation.MoveRows, mode, x, width, table, n, w);
    this.run(ws, step);
  }

  protected load(operation: Operation, a: real, b: real, c: real, d: real, e: real, f: real): void {
    const { registers } = this;
    registers[0] = operation;
    registers[1] = a;
    registers[2] = b;
    registers[3] = c;
    registers[4] = d;
    registers[5] = e;
    registers[6] = f;
  }

  /** Runs what was loaded, with up to six more operands. */
  protected run(a: real = 0, b: real = 0, c: real = 0, d: real = 0, e: real = 0, f: real = 0): real {
    const { registers } = this;
    registers[7] = a;
    registers[8] = b;
    registers[9] = c;
    registers[10] = d;
    registers[11] = e;
    registers[12] = f;
    this.dispatch();
    return registers[0];
  }
}

/** Copies between blocks of arrays outside the heap and packed matrices without gaps. */
export interface Packer {
  /** For the addon's own loops: the place of the kernels' instruction set among the addon's, or NONE. */
  readonly nativeSet: number;
  pack(x: number, block: Block): void;
  /** The block becomes α X + β block, and is not read if β is 0. With OVERWRITE it becomes X. LOWER is for row-major blocks. */
  unpack(x: number, block: Block, flags: number, alpha?: number, beta?: number): void;
  /** Where the back end can: the address at which gemm, trsm and factorColumns find a packed tile. `number` is 0, 1 or 2. */
  attach?(number: number, tile: Float64Array): number;
}

/** Where entry (i, j) lies in a matrix of `width` columns without gaps. Rows and columns add: they may be found apart. */
export function packedOffset(i: number, j: number, width: number, strip: number): number {
  return (i & -strip) * width + j * strip + (i & (strip - 1));
}

/** `roundUp` to a strip, without its division, for code that runs once for each front. */
export function wholeStrips(rows: number, strip: number): number {
  return (rows + strip - 1) & -strip;
}

export function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}
