import { mark, release, scratch } from '../../subset';
import type { Graph } from '../graph';
import { bisect } from './bisect';
import { type Cut, Side } from './cut';
import { orderLeaf } from './leaves';
import { Local, Piece } from './piece';
import { Random } from './random';

/** Pieces of up to this many vertices go to minimum degree. Larger leaves save time and cost flops. */
export const LEAF_SIZE = 300;
/** A cut whose lighter part has less than this share of the mass has failed. This bounds the depth. */
const MIN_PART = 0.05;
const SEED = 1;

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

  /** The first `graph.n` places of `order` receive the result. */
  constructor(
    private readonly graph: Graph,
    private readonly order: Int32Array,
    pieces: number,
  ) {
    for (let v = 0; v < graph.n; v++) order[v] = v;
    this.local = scratch(graph.n);
    this.bounds = new Int32Array(2 * pieces);
    this.bounds[3] = graph.n;
  }

  split(piece: number): void {
    const { bounds } = this;
    this.splitRange(bounds[2 * piece], bounds[2 * piece + 1], bounds, 4 * piece);
  }

  /** Orders a piece completely. */
  finish(piece: number): void {
    const { bounds } = this;
    const top = mark();
    // The pieces that wait are disjoint, and none is empty but the first.
    const waiting = scratch(2 * (bounds[2 * piece + 1] - bounds[2 * piece]) + 4);
    waiting[0] = bounds[2 * piece];
    waiting[1] = bounds[2 * piece + 1];
    for (let at = 0; at >= 0; ) at += this.splitRange(waiting[at], waiting[at + 1], waiting, at) ? 2 : -2;
    release(top);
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
    const { graph, order } = this;
    const piece = new Piece(graph, order, start, end, this.local);
    if (piece.isForest || piece.largestComponent <= LEAF_SIZE) return false;
    let middle = start + piece.middle;
    let separator = end;
    if (piece.components > 1) {
      order.set(piece.vertices, start);
    } else {
      const cut = bisect(piece.level, (end - start) / graph.n, new Random((start + Math.imul(31, end) + SEED) | 0));
      if (cut.mass[cut.lighterSide] < MIN_PART * piece.level.totalMass) return false;
      middle = this.distribute(cut, piece.vertices, start);
      separator = end - cut.size;
    }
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
