// LDLᵀ of one block of columns with 1×1 and 2×2 threshold pivots, interchanged within the block.
import { LOWER } from '@taskfront/dense';
import type { Block } from '../numeric/elimination';
import type { Workspace } from '../numeric/workspace';

/** Pivots are sought among this many columns, which each pivot updates at once; the rest wait for one GEMM. */
const WINDOW = 24;
/** A 2×2 pivot's determinant keeps at least this share of its larger term, so that its inverse is accurate. */
const LEAST_DETERMINANT = 0.25;

export class PivotSearch {
  /** Columns eliminated so far. */
  done = 0;
  /** The row of the entry that `largestIn` found. */
  row = 0;
  private readonly doubles: Float64Array;
  private readonly strip: number;
  private block!: Block;
  /** The rows that the threshold test looks at. */
  private tested = 0;
  /** Columns [done, end) are up to date. Those past them lack the pivots [applied, done). */
  private end = 0;
  private applied = 0;
  /** Where the next search starts: the columns before it have failed lately. */
  private next = 0;

  /** A column with no entry above `zero` is taken for a zero pivot. */
  constructor(
    private readonly space: Workspace,
    private readonly zero: number,
  ) {
    this.doubles = space.doubles;
    this.strip = space.fronts.strip;
  }

  begin(block: Block, tested: number): void {
    this.block = block;
    this.tested = tested;
    this.done = this.applied = this.next = 0;
    this.end = Math.min(block.n, WINDOW);
  }

  /** Eliminates one pivot that keeps the entries of L within 1 / threshold. Returns false if the block has none. */
  step(threshold: number): boolean {
    for (;;) {
      for (let left = this.end - this.done, c = this.next; left > 0; left--, c++) {
        if (c < this.done || c >= this.end) c = this.done;
        if (!this.tryColumn(c, threshold)) continue;
        this.next = c + 1;
        if (this.done - this.applied >= WINDOW) this.catchUp();
        return true;
      }
      if (this.end === this.block.n) return false;
      this.catchUp();
      this.next = this.end;
      this.end = Math.min(this.block.n, this.end + WINDOW);
    }
  }

  /** Makes the next column a zero pivot, which takes its unknown out of the system. */
  drop(): void {
    this.eliminate(1, true);
  }

  /** The largest magnitude among rows [from, to) of column c, which lie below the diagonal, but for row `skip`. */
  largestIn(c: number, from: number, to: number, skip = -1): number {
    const { doubles, strip } = this;
    const jump = (this.block.n - 1) * strip;
    let largest = 0;
    for (let i = from, at = this.address(from, c); i < to; at++) {
      const size = Math.abs(doubles[at]);
      if (!(size <= largest) && i !== skip) {
        largest = size;
        this.row = i;
      }
      if ((++i & (strip - 1)) === 0) at += jump;
    }
    return largest;
  }

  private address(i: number, j: number): number {
    const lane = i & (this.strip - 1);
    return this.block.at + (i - lane) * this.block.n + j * this.strip + lane;
  }

  /** The largest magnitude off the diagonal in column c of the symmetric remainder, above row `to`. */
  private largestOff(c: number, to: number, skip: number): number {
    let largest = this.largestIn(c, c + 1, to, skip);
    for (let j = this.done, at = this.address(c, j); j < c; j++, at += this.strip) {
      const size = Math.abs(this.doubles[at]);
      if (size <= largest || j === skip) continue;
      largest = size;
      this.row = j;
    }
    return largest;
  }

  private tryColumn(c: number, threshold: number): boolean {
    const { doubles, tested } = this;
    const diagonal = doubles[this.address(c, c)];
    const largest = this.largestOff(c, tested, -1);
    const negligible = Math.max(largest, Math.abs(diagonal)) <= this.zero;
    if (negligible || (Math.abs(diagonal) >= threshold * largest && Number.isFinite(diagonal))) {
      this.swap(this.done, c);
      this.eliminate(1, negligible);
      return true;
    }
    if (this.row >= this.end && !(this.largestOff(c, this.end, -1) > 0)) return false;
    const r = this.row;
    const link = doubles[this.address(Math.max(c, r), Math.min(c, r))];
    const other = doubles[this.address(r, r)];
    const determinant = Math.abs(diagonal * other - link * link);
    if (!(determinant > LEAST_DETERMINANT * Math.max(link * link, Math.abs(diagonal * other)))) return false;
    const restOfC = this.largestOff(c, tested, r);
    const restOfR = this.largestOff(r, tested, c);
    const growth = Math.max(
      Math.abs(other) * restOfC + Math.abs(link) * restOfR,
      Math.abs(link) * restOfC + Math.abs(diagonal) * restOfR,
    );
    if (!(threshold * growth <= determinant)) return false;
    this.swap(this.done, Math.min(c, r));
    this.swap(this.done + 1, Math.max(c, r));
    this.eliminate(2, false);
    return true;
  }

  /** Interchanges rows and columns p ≤ q. */
  private swap(p: number, q: number): void {
    if (p === q) return;
    const { doubles, strip } = this;
    const { integers, arena } = this.space;
    const exchange = (a: number, b: number): void => {
      const kept = doubles[a];
      doubles[a] = doubles[b];
      doubles[b] = kept;
    };
    const rowP = this.address(p, 0);
    const rowQ = this.address(q, 0);
    for (let j = 0; j < p; j++) exchange(rowP + j * strip, rowQ + j * strip);
    exchange(rowP + p * strip, rowQ + q * strip);
    for (let i = p + 1; i < q; i++) exchange(this.address(i, p), rowQ + i * strip);
    for (let i = q + 1; i < this.block.m; i++) exchange(this.address(i, p), this.address(i, q));
    const order = arena.order + this.block.pivot;
    const kept = integers[order + p];
    integers[order + p] = integers[order + q];
    integers[order + q] = kept;
  }

  private eliminate(width: number, asZero: boolean): void {
    const { doubles, strip, done } = this;
    const { m, n, pivot } = this.block;
    const d = this.space.arena.pivots + 2 * (pivot + done);
    doubles[d] = asZero ? 0 : doubles[this.address(done, done)];
    doubles[d + 1] = width === 2 ? doubles[this.address(done + 1, done)] : 0;
    if (width === 2) {
      doubles[d + 2] = doubles[this.address(done + 1, done + 1)];
      doubles[d + 3] = 0;
    }
    const corner = done - (done & (strip - 1));
    this.space.kernels.divide(this.address(corner, done), n * strip, m - corner, width, d);
    for (let j = done; j < done + width; j++) {
      for (let i = corner; i < done + width; i++) doubles[this.address(i, j)] = i === j ? 1 : 0;
    }
    this.done += width;
    if (!asZero) this.update(done, this.done, this.end);
  }

  private catchUp(): void {
    this.update(this.applied, this.end, this.block.n);
    this.applied = this.done;
  }

  /** Updates the columns [from, to) with the pivots [first, done). */
  private update(first: number, from: number, to: number): void {
    if (from >= to || first === this.done) return;
    const { m, n, pivot } = this.block;
    const stride = n * this.strip;
    const corner = from - (from & (this.strip - 1));
    const panel = this.address(corner, first);
    const d = this.space.arena.pivots + 2 * (pivot + first);
    // biome-ignore format: one operand's address and stride stay together
    this.space.kernels.gemm(
      this.address(corner, corner), stride, panel, stride, panel, stride,
      m - corner, to - corner, this.done - first, LOWER, d, from - corner,
    );
  }
}
