// Nested dissection as a task graph, with minimum degree beside it where the two are close.
import { compiled, type Exports, functionsOf, openLoops, type SharedLoops } from '@taskfront/loops';
import { GraphBuilder, type Kernel, keysOf, reads, type TaskGraph, writes } from '@taskfront/runtime';
import {
  advanceMinimumDegree,
  beginMinimumDegree,
  beginSplit,
  type Dissection,
  type Elimination,
  endMinimumDegree,
  endSplit,
  findCandidate,
  finishPiece,
  type OrderingProblem,
  type Split,
  splitPiece,
} from '@taskfront/sparse';
import { HOST } from './pooled-loops';

export const TASK_LOOPS = compiled({
  splitPiece,
  beginSplit,
  findCandidate,
  endSplit,
  finishPiece,
  beginMinimumDegree,
  advanceMinimumDegree,
  endMinimumDegree,
});

/** Variables that minimum degree visits in one call: a millisecond or two. The engine's best code takes over between calls. */
export const VARIABLES_A_CALL = 20_000;

export interface DissectionContext {
  /** Left out where no other thread can take part. The rest are handles, or objects where the loops run as their source. */
  shared: SharedLoops | undefined;
  dissection: Dissection;
  problem: OrderingProblem;
  /** For minimum degree. */
  rival: Elimination | undefined;
  /** By piece that is split in stages: the handle of its Split. */
  splits: Float64Array;
}

/** The pieces that single tasks finish, for each thread. More of them even out the load. */
const PIECES_PER_THREAD = 16;
/** A smaller piece does not repay a task. */
const MIN_PIECE = 500;

/** The graph has tasks for the pieces below this number: see Dissection. */
export function countPieces(vertices: number, threads: number): number {
  return 2 ** (1 + Math.ceil(Math.log2(Math.max(1, Math.min(PIECES_PER_THREAD * threads, vertices / MIN_PIECE)))));
}

/** Below this number a piece is large enough to have two candidates for its cut. */
const MAJOR_PIECES = 32;

/** The pieces below this number have a thread to spare for their second candidate. */
export const countStaged = (threads: number): number => Math.min(threads, MAJOR_PIECES);

export function planDissection(vertices: number, pieces: number, staged: number, withRival: boolean): TaskGraph {
  const builder = new GraphBuilder();
  const piece = Array.from({ length: pieces }, () => builder.handle());
  for (let k = 1; k < pieces; k++) {
    const size = vertices / 2 ** Math.floor(Math.log2(k));
    const parts = [writes(piece[2 * k]), writes(piece[2 * k + 1])];
    if (2 * k >= pieces) builder.submit('finish', [reads(piece[k])], [k], size * Math.log2(size + 1));
    else if (k >= staged) builder.submit('split', [reads(piece[k]), ...parts], [k], size);
    else {
      builder.submit('beginSplit', [writes(piece[k])], [k], size / 4);
      for (const byLevel of [0, 1]) builder.submit('candidate', [reads(piece[k])], [k, byLevel], size / (2 + byLevel));
      builder.submit('endSplit', [writes(piece[k]), ...parts], [k], size / 8);
    }
  }
  if (withRival) builder.submit('minimumDegree', [], [], vertices);
  return builder.finish();
}

/** The thread that holds the heap passes its own way in. */
export function dissectionProgram(context: DissectionContext, worker: number, own?: Exports): Record<string, Kernel> {
  const { shared, dissection, problem, rival, splits } = context;
  const handles = splits as unknown as Split[];
  const loops = functionsOf(TASK_LOOPS, own ?? (shared && openLoops(shared, worker, HOST).exports));
  return {
    split: (args, at) => loops.splitPiece(dissection, args[at]),
    beginSplit(args, at) {
      handles[args[at]] = loops.beginSplit(dissection, args[at]);
    },
    candidate: (args, at) => loops.findCandidate(dissection, args[at], handles[args[at]], args[at + 1] === 1),
    endSplit: (args, at) => loops.endSplit(dissection, args[at], handles[args[at]]),
    finish: (args, at) => loops.finishPiece(dissection, args[at]),
    minimumDegree() {
      const run = loops.beginMinimumDegree(problem, rival as Elimination);
      while (!loops.advanceMinimumDegree(run, VARIABLES_A_CALL));
      loops.endMinimumDegree(run);
    },
  };
}

export const DISSECTION_PROGRAM = keysOf({ dissectionProgram }).dissectionProgram;
