// Orders a pattern and finds the structure of its factor: which stages run, and where.

import { formatBytes, TaskfrontError } from '@taskfront/errors';
import { compiled, type Loop } from '@taskfront/loops';
import { expectWork, graphSteps, isWorthSending, type Steps, sharedArray } from '@taskfront/runtime';
import {
  beginDissection,
  beginElimination,
  buildSymbolicFactor,
  type CheckedOptions,
  Choice,
  countUpdateRows,
  type Elimination,
  endDissection,
  evaluate,
  findSupernodes,
  type OrderingProblem,
  orderByBand,
  type Pattern,
  prepareOrdering,
  type Rules,
  type Shape,
  shapeOfCore,
  sizeOfFactor,
} from '@taskfront/sparse';
import { copyOutInSlices } from './copy-out';
import {
  countPieces,
  countStaged,
  DISSECTION_PROGRAM,
  planDissection,
  TASK_LOOPS,
  VARIABLES_A_CALL,
} from './dissection-tasks';
import type { Placement, PooledLoops } from './pooled-loops';
import type { Tree } from './tree';

const LOOPS = compiled({
  prepareOrdering,
  shapeOfCore,
  beginElimination,
  orderByBand,
  beginDissection,
  endDissection,
  evaluate,
  sizeOfFactor,
  findSupernodes,
  countUpdateRows,
  buildSymbolicFactor,
});

export interface Threads extends Placement {
  threads: number;
  /** See Setup. */
  threadsWanted?: number;
  deterministic?: boolean;
}

/** About the time of a stage that reads a matrix or a graph a few times, for each column and for each entry. */
export const passMilliseconds = (columns: number, entries: number): number => 4e-5 * columns + 8e-6 * entries;
/** In milliseconds: a dissection that takes less than this stays on one thread. */
const QUICK_DISSECTION = 3;
/** What a thread does of minimum degree for one message. More sends fewer, and an abort waits longer. */
const MILLISECONDS_A_MESSAGE = 25;
/** The most row indices kept (2 GiB). The factor that they describe is many times larger still. */
const MAX_ROWS = 2 ** 29;

const NOTHING = new Int32Array(0);

function rulesOf({ ordering, groups = NOTHING, last, maxZeros = -1 }: CheckedOptions): Rules {
  const reducesFill = ordering === 'auto' || ordering === 'amd' || ordering === 'nd';
  const given = typeof ordering === 'string' ? NOTHING : ordering;
  return { reducesFill, keepsOrder: !reducesFill && ordering !== 'rcm', given, groups, last, maxZeros };
}

type Ordered = [Elimination, Tree['ordering']];

class Orderings {
  constructor(
    private readonly loops: PooledLoops,
    private readonly problem: OrderingProblem,
    private readonly shape: Shape,
    private readonly call: Threads,
  ) {}

  *choose(options: CheckedOptions): Steps<Ordered> {
    const { ordering, expectedFactorizations } = options;
    const { shape, call } = this;
    if (ordering === 'amd') return yield* this.byMinimumDegree();
    if (ordering === 'nd') return yield* this.byDissection();
    if (ordering !== 'auto') return yield* this.byRule(typeof ordering === 'string' ? ordering : 'given');
    const choice = new Choice(expectedFactorizations, call.deterministic ? 1 : (call.threadsWanted ?? call.threads));
    const opening = choice.opening(shape);
    const sizeOf = ([elimination]: Ordered) => this.loops.call(LOOPS.sizeOfFactor, elimination);
    let rival: Ordered | undefined;
    if (opening === 'amd') {
      rival = yield* this.byMinimumDegree();
      if (!choice.dissectionPays(shape, sizeOf(rival))) return rival;
      yield* this.announce(rival[0], options);
    } else if (opening === 'both') rival = [this.begin(), 'amd'];
    const dissected = yield* this.byDissection(opening === 'both' ? rival?.[0] : undefined);
    if (!rival && Choice.wasMisjudged(shape, sizeOf(dissected))) rival = yield* this.byMinimumDegree();
    const time = (ordered: Ordered): number => choice.factorizationTime(sizeOf(ordered));
    return rival && time(rival) < time(dissected) ? rival : dissected;
  }

  /** The threads that its factorizations are worth start while the rest of the analysis runs. */
  announce(elimination: Elimination, { expectedFactorizations }: CheckedOptions): Steps<void> {
    const size = this.loops.call(LOOPS.sizeOfFactor, elimination);
    const { threads, runtime } = this.call;
    return expectWork(new Choice(expectedFactorizations, 1).factorizationTime(size) / 1e6, threads, runtime);
  }

  pass<Arguments extends unknown[], Result>(loop: Loop<Arguments, Result>, ...given: Arguments): Steps<Result> {
    return this.loops.run(passMilliseconds(this.shape.vertices, this.shape.edges), this.call, loop, ...given);
  }

  private begin(): Elimination {
    return this.loops.call(LOOPS.beginElimination, this.problem);
  }

  private *byRule(method: 'rcm' | 'natural' | 'given'): Steps<Ordered> {
    const elimination = this.begin();
    if (method === 'rcm') yield* this.pass(LOOPS.orderByBand, this.problem, elimination);
    yield* this.pass(LOOPS.evaluate, this.problem, elimination);
    return [elimination, method];
  }

  /** In slices on the calling thread, or in longer ones on a thread that has started. */
  private *byMinimumDegree(): Steps<Ordered> {
    const { loops, call } = this;
    const elimination = this.begin();
    const run = yield* this.pass(TASK_LOOPS.beginMinimumDegree, this.problem, elimination);
    const isLong = Choice.minimumDegreeTime(this.shape) > 1e6 * MILLISECONDS_A_MESSAGE;
    for (let done = false; !done; ) {
      const milliseconds = isLong && isWorthSending(MILLISECONDS_A_MESSAGE, call.runtime) ? MILLISECONDS_A_MESSAGE : 1;
      done = yield* loops.run(
        milliseconds,
        call,
        TASK_LOOPS.advanceMinimumDegree,
        run,
        milliseconds * VARIABLES_A_CALL,
      );
    }
    yield* this.pass(TASK_LOOPS.endMinimumDegree, run);
    return [elimination, 'amd'];
  }

  /** With `rival`, minimum degree runs beside it. */
  private *byDissection(rival?: Elimination): Steps<Ordered> {
    const { loops, problem, shape } = this;
    const { runtime, signal } = this.call;
    const { shared } = loops;
    const milliseconds = new Choice(1, 1).dissectionTime(shape) / 1e6;
    const isQuick = !shared || milliseconds < QUICK_DISSECTION;
    const threads = isQuick ? 1 : this.call.threads;
    const pieces = countPieces(shape.vertices, threads);
    const staged = countStaged(rival ? threads - 1 : threads);
    const elimination = this.begin();
    const context = {
      shared,
      problem,
      rival,
      dissection: loops.call(LOOPS.beginDissection, problem, elimination, pieces, threads > 1),
      splits: sharedArray(Float64Array, staged),
    };
    const longest = Math.max(Choice.cutTime(shape), rival ? Choice.minimumDegreeTime(shape) : 0) / 1e6;
    loops.stacks = threads;
    yield* graphSteps(
      planDissection(shape.vertices, pieces, staged, rival !== undefined),
      { program: DISSECTION_PROGRAM, context, threads, runtime, signal },
      { own: loops.exports, stays: isQuick, milliseconds, longestTask: longest },
    );
    loops.call(LOOPS.endDissection, context.dissection);
    yield* this.pass(LOOPS.evaluate, problem, elimination);
    return [elimination, 'nd'];
  }
}

export function* orderAndFindTree(
  loops: PooledLoops,
  pattern: Pattern,
  options: CheckedOptions,
  call: Threads,
): Steps<Tree> {
  const milliseconds = passMilliseconds(pattern.cols, pattern.rowIdx.length);
  const held = yield* loops.holdInSlices(LOOPS.prepareOrdering, pattern, call);
  const problem = yield* loops.run(milliseconds, call, LOOPS.prepareOrdering, held, rulesOf(options));
  let shape = loops.call(LOOPS.shapeOfCore, problem, false);
  if (options.ordering === 'auto' && Choice.probes(shape))
    shape = yield* loops.run(milliseconds / 2, call, LOOPS.shapeOfCore, problem, true);
  const orderings = new Orderings(loops, problem, shape, call);
  const [elimination, ordering] = yield* orderings.choose(options);
  yield* orderings.announce(elimination, options);
  const supernodes = yield* orderings.pass(LOOPS.findSupernodes, problem, elimination);
  const rows = loops.call(LOOPS.countUpdateRows, supernodes);
  if (rows > MAX_ROWS) throw tooLarge(4 * rows);
  const symbolic = yield* loops.run(milliseconds + 4e-6 * rows, call, LOOPS.buildSymbolicFactor, supernodes);
  const schur = options.last.length > 0 ? symbolic.supernodes - 1 : -1;
  return { ...(yield* copyOutInSlices(symbolic, call)), ordering, schur, tail: -1 };
}

function tooLarge(bytes: number): TaskfrontError {
  const message =
    `The factor is too large: its row indices alone need ${formatBytes(bytes)}. ` +
    `Use an ordering that reduces fill ('auto' or 'nd'), and leave maxZeros out or raise it`;
  return new TaskfrontError('TOO_LARGE', message, { bytes });
}
