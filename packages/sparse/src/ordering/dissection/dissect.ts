import { borrow, giveBack, mark, real, release, reserve, scratch } from '@taskfront/loops';
import type { Graph } from '../graph';
import { Bisection } from './bisect';
import { type Cut, Side } from './cut';
import { orderLeaf } from './leaves';
import { Local, Piece } from './piece';
import { Random } from './random';

/** Pieces of up to this many vertices go to minimum degree. Larger leaves save time and cost flops. */
export const LEAF_SIZE = 300;
/** A cut whose lighter part has less than this share of the mass has failed. This bounds the depth. */
const MIN_PART = 0.05;
const SEED = 1;

/** A smaller piece works on its thread's own stack. */
const LEAST_BORROWER = 4096;
/** The integers that a piece's stages need together, for each vertex and each end of an edge. Any more come from the heap. */
const VERTEX_ROOM = 21;
const EDGE_ROOM = 5;
const MOST_ROOM = 400_000_000;
/** Where in a piece's room the two candidates start, as shares. The copy of the piece comes before them. */
const COARSENING_AT = 0.27;
const LEVEL_CUT_AT = 0.72;

/** A piece on its way to being split. */
export class Split {
  readonly piece: Piece;
  /** Whether it is to be split at all; and whether by a separator, which a piece of several components does not need. */
  readonly isWorthIt: boolean;
  readonly needsCut: boolean;
  readonly bisection: Bisection;

  constructor(
    graph: Graph,
    order: Int32Array,
    readonly start: number,
    readonly end: number,
    local: Int32Array,
  ) {
    const piece = new Piece(graph, order, start, end, local);
    const isWorthIt = !piece.isForest && piece.largestComponent > LEAF_SIZE;
    this.piece = piece;
    this.isWorthIt = isWorthIt;
    this.needsCut = isWorthIt && piece.components === 1;
    const random = new Random((start + Math.imul(31, end) + SEED) | 0);
    this.bisection = new Bisection(piece.level, (end - start) / graph.n, random);
  }
}

/**
 * A nested dissection in progress.
 *
 * A piece is a range of `order`. Pieces that are not nested have no edge between them, and work on one writes only its
 * own range and its own vertices' entries of `local`. So threads need no locks, and cannot change each other's results.
 */
export class Dissection {
  /** By vertex: its number within its piece, or a mark of `Local`. */
  private readonly local: Int32Array;
  /**
   * The pieces at the top, numbered like a heap: piece 1 is the whole graph, and the parts of piece k are 2k and 2k + 1.
   * Piece k is the range bounds[2k]..bounds[2k + 1], which stays empty if its parent was not split.
   */
  private readonly bounds: Int32Array;
  /**
   * For several threads: each piece works in the part of this that matches its range. On their own stacks, every depth
   * would touch new pages.
   */
  private readonly room: Int32Array;
  private readonly bottom: number;

  /** The first `graph.n` places of `order` receive the result. */
  constructor(
    private readonly graph: Graph,
    private readonly order: Int32Array,
    pieces: number,
    isShared: boolean,
  ) {
    this.bottom = mark();
    for (let v = 0; v < graph.n; v++) order[v] = v;
    this.local = scratch(graph.n);
    this.bounds = new Int32Array(2 * pieces);
    this.bounds[3] = graph.n;
    const wanted: real = VERTEX_ROOM * real(graph.n) + EDGE_ROOM * real(graph.ptr[graph.n]);
    this.room = reserve(isShared && graph.n >= LEAST_BORROWER ? Math.floor(Math.min(wanted, MOST_ROOM)) : 0);
  }

  /** Frees its arrays. */
  close(): void {
    release(this.bottom);
  }

  split(piece: number): void {
    const { bounds } = this;
    this.enter(piece, 0, 1);
    this.splitRange(bounds[2 * piece], bounds[2 * piece + 1], bounds, 4 * piece);
    giveBack();
  }

  /** `split` in stages, of which the two candidates may run at once. The result lasts until the last stage. */
  beginSplit(piece: number): Split {
    const { bounds } = this;
    this.enter(piece, 0, COARSENING_AT);
    const split = new Split(this.graph, this.order, bounds[2 * piece], bounds[2 * piece + 1], this.local);
    giveBack();
    return split;
  }

  findCandidate(piece: number, split: Split, byLevel: boolean): void {
    if (!split.needsCut) return;
    this.enter(piece, byLevel ? LEVEL_CUT_AT : COARSENING_AT, byLevel ? 1 : LEVEL_CUT_AT);
    if (byLevel) split.bisection.byLevel(true);
    else split.bisection.byCoarsening();
    giveBack();
  }

  endSplit(piece: number, split: Split): void {
    const { start, end } = split;
    this.enter(piece, COARSENING_AT, 1);
    const top = mark();
    if (!this.rearrange(split, this.bounds, 4 * piece) && end > start)
      orderLeaf(this.graph, this.order, start, end, this.local);
    release(top);
    giveBack();
  }

  /** Orders a piece completely. */
  finish(piece: number): void {
    const { bounds } = this;
    this.enter(piece, 0, 1);
    const top = mark();
    // The pieces that wait are disjoint, and none is empty but the first.
    const waiting = scratch(2 * (bounds[2 * piece + 1] - bounds[2 * piece]) + 4);
    waiting[0] = bounds[2 * piece];
    waiting[1] = bounds[2 * piece + 1];
    for (let at = 0; at >= 0; ) at += this.splitRange(waiting[at], waiting[at + 1], waiting, at) ? 2 : -2;
    release(top);
    giveBack();
  }

  /** Borrows this share of the piece's room. */
  private enter(piece: number, from: real, to: real): void {
    const { room, bounds } = this;
    const start = bounds[2 * piece];
    const size = bounds[2 * piece + 1] - start;
    if (room.length === 0 || size < LEAST_BORROWER) return;
    const each: real = room.length / this.graph.n;
    borrow(room, Math.floor(each * (start + from * size)), Math.floor(each * (start + to * size)));
  }

  /**
   * Rearranges a piece as two parts and then their separator, and writes their bounds to parts[at..at + 4]. Or orders
   * it, and returns false.
   */
  private splitRange(start: number, end: number, parts: Int32Array, at: number): boolean {
    const top = mark();
    const isSplit = end - start > LEAF_SIZE && this.cut(start, end, parts, at);
    release(top);
    if (!isSplit && end > start) orderLeaf(this.graph, this.order, start, end, this.local);
    release(top);
    return isSplit;
  }

  private cut(start: number, end: number, parts: Int32Array, at: number): boolean {
    const split = new Split(this.graph, this.order, start, end, this.local);
    if (split.needsCut) {
      split.bisection.byCoarsening();
      split.bisection.byLevel(false);
    }
    return this.rearrange(split, parts, at);
  }

  private rearrange(split: Split, parts: Int32Array, at: number): boolean {
    const { piece, start, end } = split;
    if (!split.isWorthIt) return false;
    let middle = start + piece.middle;
    let separator = end;
    if (split.needsCut) {
      const cut = split.bisection.choose();
      if (cut.mass[cut.lighterSide] < MIN_PART * piece.level.totalMass) return false;
      middle = this.distribute(cut, piece.vertices, start);
      separator = end - cut.size;
    } else this.order.set(piece.vertices, start);
    parts[at] = start;
    parts[at + 1] = middle;
    parts[at + 2] = middle;
    parts[at + 3] = separator;
    return true;
  }

  /** Returns the end of the left part. The right is reversed, so that it too begins far from the separator. */
  private distribute({ side, size }: Cut, vertices: Int32Array, start: number): number {
    const { order, local } = this;
    let left = start;
    for (let k = 0, right = start + vertices.length - size, last = right; k < vertices.length; k++) {
      const v = vertices[k];
      if (side[k] === Side.Left) {
        order[left++] = v;
      } else if (side[k] === Side.Right) {
        order[--right] = v;
      } else {
        order[last++] = v;
        local[v] = Local.Separator;
      }
    }
    return left;
  }
}
