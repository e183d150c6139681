// The one loop of iterative refinement. What a correction is, and what counts as an error, is the caller's to say.
import { perform, runAsync, type Steps } from '@taskfront/runtime';

/** One measure of a solution, and the value at which it needs no more steps. */
export interface Gap {
  error: number;
  goal: number;
}

export interface Persistence {
  /** The most steps. */
  most: number;
  /** A step is idle unless it leaves less than this share of some error that is above its goal. */
  gain: number;
  /** This many idle steps in a row end the search. */
  patience: number;
}

/** A solve, and then thirty corrections. */
const PLAIN: Persistence = { most: 31, gain: 0.7, patience: 1 };

/**
 * `step` corrects the solutions that are still open, and gives the gaps of each. A solution closes when it has met its
 * goals, or has stalled. Returns the number of steps.
 */
export function* refine<Solution>(
  solutions: Solution[],
  step: (open: Solution[], steps: number) => Steps<Gap[][]>,
  { most, gain, patience } = PLAIN,
): Steps<number> {
  let open = solutions.map((solution) => ({ solution, before: [] as Gap[], idle: 0 }));
  let steps = 0;
  for (; open.length > 0 && steps < most; steps++) {
    const gaps = yield* step(
      open.map(({ solution }) => solution),
      steps,
    );
    open = open.filter((state, c) => {
      const isClosing = ({ error, goal }: Gap, k: number): boolean =>
        error > goal && error < gain * (state.before[k]?.error ?? Number.POSITIVE_INFINITY);
      state.idle = gaps[c].some(isClosing) ? 0 : state.idle + 1;
      state.before = gaps[c];
      return state.idle < patience && gaps[c].some(({ error, goal }) => error > goal);
    });
  }
  return steps;
}

/** For one solution, whose steps are async calls. */
export function refineAsync(step: (steps: number) => Promise<Gap[]>, persistence?: Persistence): Promise<number> {
  const send = (_: unknown, steps: number): Steps<Gap[][]> =>
    perform({ here: () => [[]], elsewhere: async () => [await step(steps)] });
  return runAsync(refine([undefined], send, persistence));
}
