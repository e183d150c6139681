import { type Graph, identity, sharedInts } from '../graph';
import { bisect } from './bisect';
import { type Cut, Side } from './cut';
import { Leaves } from './leaves';
import { Local, Piece } from './piece';
import { Random } from './random';
import { Workspace } from './workspace';

/**
 * A nested dissection in progress. Plain data, in shared memory.
 *
 * A piece is a range of `order`. Pieces that are not nested have no edge between them, and work on one writes only its
 * own range and its own vertices' entries of `local`. So threads need no locks, and cannot change each other's results.
 */
export interface Dissection {
  graph: Graph;
  order: Int32Array;
  /** By vertex: its number within its piece, or a mark of `Local`. */
  local: Int32Array;
}

export type Range = readonly [start: number, end: number];

/** Pieces of up to this many vertices go to minimum degree. Larger leaves save time and cost flops. */
export const LEAF_SIZE = 300;
/** A cut whose lighter part has less than this share of the mass has failed. This bounds the depth. */
const MIN_PART = 0.05;
const SEED = 1;

export function beginDissection(graph: Graph): Dissection {
  return { graph, order: identity(graph.n), local: sharedInts(graph.n) };
}

/** One thread's means of working on a dissection. */
export class Dissector {
  private readonly space = new Workspace();
  private readonly leaves: Leaves;

  constructor(private readonly dissection: Dissection) {
    this.leaves = new Leaves(dissection.graph, this.space);
  }

  /** Orders a piece completely. */
  finish(range: Range): void {
    const pending = [range];
    for (let next = pending.pop(); next; next = pending.pop()) pending.push(...this.split(next));
  }

  /** Rearranges a piece as two parts and then their separator, and returns the parts. Or orders it, and returns none. */
  split([start, end]: Range): Range[] {
    const { space } = this;
    const { graph, order, local } = this.dissection;
    const members = order.subarray(start, end);
    space.top = 0;
    if (members.length <= LEAF_SIZE) return this.orderLeaf(members);
    const piece = new Piece(graph, members, local, space);
    if (piece.isForest || piece.largestComponent <= LEAF_SIZE) return this.orderLeaf(members);
    if (piece.components > 1) {
      members.set(piece.vertices);
      return parts(start, piece.middle, members.length);
    }
    const cut = bisect(piece.level, members.length / graph.n, space, new Random(start + 31 * end + SEED));
    if (cut.mass[cut.lighterSide] < MIN_PART * piece.level.totalMass) return this.orderLeaf(members);
    return parts(start, distribute(cut, piece.vertices, members, local), members.length - cut.size);
  }

  private orderLeaf(members: Int32Array): Range[] {
    this.space.top = 0;
    this.leaves.order(members);
    return [];
  }
}

function parts(start: number, first: number, both: number): Range[] {
  return [
    [start, start + first],
    [start + first, start + both],
  ];
}

/** Returns the size of the left part. The right is reversed, so that it too begins far from the separator. */
function distribute({ side, size }: Cut, vertices: Int32Array, members: Int32Array, local: Int32Array): number {
  let left = 0;
  for (let k = 0, right = members.length - size, last = right; k < members.length; k++) {
    const v = vertices[k];
    if (side[k] === Side.Left) {
      members[left++] = v;
    } else if (side[k] === Side.Right) {
      members[--right] = v;
    } else {
      members[last++] = v;
      local[v] = Local.Separator;
    }
  }
  return left;
}
