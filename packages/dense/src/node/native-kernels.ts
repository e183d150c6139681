import type { Kernels, Packer } from '../kernels';
import type { NativeSet } from '../native-library';

/** See native/addon.c. */
export interface Addon {
  instructionSets: NativeSet[];
  select(set: NativeSet, heap: Float64Array, registers: Float64Array): void;
  run(): void;
  runWithTile(tile: Float64Array): void;
  prepare(heap: Float64Array): number;
  discard(heap: Float64Array): void;
  populate(heap: Float64Array): void;
}

/** In the order of native/call.h. */
// biome-ignore format: a list
enum Operation {
  Gemm, Trsm, TrsmPlain, FactorColumns, Divide, Largest, Assemble, ExtendAdd, Copy, Forward, Backward, MoveRows,
  Pack, Unpack, Eliminate, Interchange, LargestRow,
}

const registers = new Float64Array(new ArrayBuffer(8 * 16));
// A number, so that the addon's choice of heap keeps no heap alive. Whoever calls holds the heap that it selected.
let selected = 0;
let opened = 0;

// biome-ignore format: one operand's address and stride stay together
export class NativeKernels implements Kernels, Packer {
  private readonly id = ++opened;

  constructor(private readonly addon: Addon, private readonly set: NativeSet, private readonly heap: Float64Array) {}

  private load(operation: Operation, a: number, b: number, c: number, d: number, e: number, f: number): void {
    if (selected !== this.id) {
      selected = 0;
      this.addon.select(this.set, this.heap, registers);
      selected = this.id;
    }
    registers[0] = operation;
    registers[1] = a;
    registers[2] = b;
    registers[3] = c;
    registers[4] = d;
    registers[5] = e;
    registers[6] = f;
  }

  /** Runs what was loaded, with up to six more arguments. */
  private run(a = 0, b = 0, c = 0, d = 0, e = 0, f = 0): number {
    registers[7] = a;
    registers[8] = b;
    registers[9] = c;
    registers[10] = d;
    registers[11] = e;
    registers[12] = f;
    this.addon.run();
    return registers[0];
  }

  gemm(
    c: number, cs: number, a: number, as: number, b: number, bs: number,
    m: number, n: number, k: number, flags: number, d: number, from: number,
  ): void {
    this.load(Operation.Gemm, c, cs, a, as, b, bs);
    this.run(m, n, k, flags, d, from);
  }

  trsm(x: number, xs: number, m: number, l: number, ls: number, n: number, from = 0): void {
    this.load(Operation.Trsm, x, xs, m, l, ls, n);
    this.run(from);
  }

  trsmPlain(x: number, xs: number, m: number, l: number, ls: number, n: number): void {
    this.load(Operation.TrsmPlain, x, xs, m, l, ls, n);
    this.run();
  }

  factorColumns(
    a: number, as: number, m: number, from: number, to: number, d: number, guards: number, unit: number,
  ): number {
    this.load(Operation.FactorColumns, a, as, m, from, to, d);
    return this.run(guards, unit);
  }

  eliminate(
    l: number, u: number, stride: number, m: number, tested: number,
    from: number, to: number, d: number, threshold: number, zero: number,
  ): number {
    this.load(Operation.Eliminate, l, u, stride, m, tested, from);
    return this.run(to, d, threshold, zero);
  }

  interchange(x: number, y: number, diagonal: number, stride: number, m: number, p: number, q: number): void {
    this.load(Operation.Interchange, x, y, diagonal, stride, m, p);
    this.run(q);
  }

  largestRow(column: number, stride: number, from: number, to: number): number {
    this.load(Operation.LargestRow, column, stride, from, to, 0, 0);
    return this.run();
  }

  divide(x: number, xs: number, m: number, n: number, d: number): void {
    this.load(Operation.Divide, x, xs, m, n, d, 0);
    this.run();
  }

  largest(x: number, xs: number, m: number, n: number): number {
    this.load(Operation.Largest, x, xs, m, n, 0, 0);
    return this.run();
  }

  assemble(target: number, size: number, table: number, count: number, values: number, valueCount: number): void {
    this.load(Operation.Assemble, target, size, table, count, values, valueCount);
    this.run();
  }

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

  forward(l: number, n: number, pivots: number, m: number, x: number, y: number, table: number, gap = 0): void {
    this.load(Operation.Forward, l, n, pivots, m, x, y);
    this.run(table, gap);
  }

  backward(l: number, n: number, pivots: number, m: number, x: number, y: number, table: number, gap = 0): void {
    this.load(Operation.Backward, l, n, pivots, m, x, y);
    this.run(table, gap);
  }

  moveRows(
    mode: number, x: number, width: number, table: number, n: number, w: number, ws: number, step: number,
  ): void {
    this.load(Operation.MoveRows, mode, x, width, table, n, w);
    this.run(ws, step);
  }

  pack(x: number, tile: Float64Array, m: number, n: number): void {
    this.load(Operation.Pack, x, m, n, 0, 0, 0);
    this.addon.runWithTile(tile);
  }

  unpack(x: number, tile: Float64Array, m: number, n: number, flags: number): void {
    this.load(Operation.Unpack, x, m, n, flags, 0, 0);
    this.addon.runWithTile(tile);
  }
}
