import { GraphBuilder, type Program, reads, sharedArray, type TaskGraph, writes } from '@taskfront/runtime';
import { type Dissection, Dissector } from '@taskfront/sparse';

/**
 * The top of the dissection tree, numbered like a heap: piece 1 is the whole graph, and the parts of piece k are 2k and
 * 2k + 1. Piece k is the range bounds[2k]..bounds[2k + 1], which stays empty if its parent was not split.
 */
export interface DissectionContext {
  dissection: Dissection;
  bounds: Int32Array;
}

/** The pieces that single tasks finish, for each thread. More of them even out the load. */
const PIECES_PER_THREAD = 16;
/** A smaller piece does not repay a task. */
const MIN_PIECE = 500;

export function planDissection(
  dissection: Dissection,
  threads: number,
): { graph: TaskGraph; context: DissectionContext } {
  const { n } = dissection.graph;
  const depth = Math.ceil(Math.log2(Math.max(1, Math.min(PIECES_PER_THREAD * threads, n / MIN_PIECE))));
  const firstLeaf = 2 ** depth;
  const builder = new GraphBuilder();
  const piece = Array.from({ length: 2 * firstLeaf }, () => builder.handle());
  for (let k = 1; k < 2 * firstLeaf; k++) {
    const size = n / 2 ** Math.floor(Math.log2(k));
    if (k < firstLeaf)
      builder.submit('split', [reads(piece[k]), writes(piece[2 * k]), writes(piece[2 * k + 1])], [k], size);
    else builder.submit('finish', [reads(piece[k])], [k], size * Math.log2(size + 1));
  }
  const bounds = sharedArray(Int32Array, 4 * firstLeaf);
  bounds.set([0, n], 2);
  return { graph: builder.finish(), context: { dissection, bounds } };
}

export const dissectionProgram: Program<DissectionContext> = ({ dissection, bounds }) => {
  const dissector = new Dissector(dissection);
  const range = (k: number) => [bounds[2 * k], bounds[2 * k + 1]] as const;
  return {
    split: (args, at) => bounds.set(dissector.split(range(args[at])).flat(), 4 * args[at]),
    finish: (args, at) => dissector.finish(range(args[at])),
  };
};
