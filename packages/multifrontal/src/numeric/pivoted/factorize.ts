// LDLᵀ and LU with pivoting: runs the graph, and finds it the room that it turns out to need.

import { compiled } from '@taskfront/loops';
import { type RunStats, type Steps, sharedArray } from '@taskfront/runtime';
import type { Scaling } from '@taskfront/sparse';
import type { RefactorizeOptions } from '../../analysis/options';
import { bytesWith } from '../../plan/limits';
import { claimForSolves, grow, refusalToGrow, widenRoom } from '../../store/growth';
import { claimStretch } from '../../store/paged';
import { FOR_PANELS } from '../../store/room';
import { Stop } from '../../store/stops';
import type { Store } from '../../store/store';
import { putVectors } from '../../store/vectors';
import type { Extremes } from '../diagonal';
import type { Ending, PivotedSettings, PivotSettings } from '../engine';
import { plannedFigures, runFronts } from '../run';
import { PIVOTED_PROGRAM } from './program';
import { summarize } from './summary';

/** Pivots near the largest allow little growth, and show a rank. Past 0.5, a symmetric matrix might have none. */
export const STRICT_THRESHOLD = 0.4;

const LOOPS = compiled({ summarize });

/** See PivotRun. A factor keeps its array, so that its workers need no new message. */
const finishedTasks = new WeakMap<Store, Uint8Array>();

export function* loadScaling(store: Store, scaling: Scaling): Steps<void> {
  const { n, sides } = store.fronts;
  for (let side = 0; side < sides; side++) {
    const target = { at: store.arena.scales + side * n, width: 1 };
    yield* putVectors(store, [side === 0 ? scaling.rows : scaling.cols], target, {
      rows: store.pivotsOf(side),
      scale: undefined,
    });
  }
  store.scaling = scaling;
}

/** Gives undefined for lack of room. */
export function finishPivoted(store: Store, run?: RunStats): Ending<Extremes> | undefined {
  const [loops, space] = store.workspace();
  const summary = loops.call(LOOPS.summarize, space);
  // Delays may have made a front taller than a stack.
  if (!claimStretch(store) || !claimForSolves(store, summary.tallest)) return undefined;
  const { fronts, analysis, rooms } = store;
  const figures = plannedFigures(store, run);
  figures.nnzL += summary.entries;
  figures.nnzU = analysis.matched && figures.nnzL + analysis.matched.coupled;
  figures.flops = fronts.sides * (fronts.flops + summary.flops);
  figures.peakBytes = bytesWith(store.plan, rooms[FOR_PANELS].taken);
  figures.delayed = summary.delayed;
  return { is: 'finished', findings: summary, figures };
}

/** Gives undefined for lack of room. */
function* attempt(
  store: Store,
  settings: PivotSettings,
  options: RefactorizeOptions,
  inOrder: boolean,
): Steps<Ending<Extremes> | undefined> {
  const finished = finishedTasks.get(store) ?? sharedArray(Uint8Array, store.graphs.factorization.args.length);
  finishedTasks.set(store, finished);
  for (let isFirst = true; isFirst || grow(store); isFirst = false) {
    // Otherwise the run takes up the tasks that have not finished, and what they had taken stays unused.
    if (isFirst || inOrder) {
      finished.fill(0);
      store.clearRooms();
    }
    if (inOrder) widenRoom(store);
    const run = yield* runFronts(store, PIVOTED_PROGRAM, { ...settings, finished }, options, inOrder);
    if (!('reason' in run)) return finishPivoted(store, run);
    if (run.reason === Stop.FailedPivot) return { is: 'failed', index: store.fronts.perm[run.index] };
  }
  return undefined;
}

/**
 * Workers leave gaps in the room, and how many depends on their timing. So before a factorization is refused, one worker
 * tries it in program order. That leaves the fewest, and always the same.
 */
export function* factorizePivoted(
  store: Store,
  { scaling, threshold, zero, replays }: PivotedSettings,
  options: RefactorizeOptions,
): Steps<Ending<Extremes>> {
  if (store.scaling !== scaling) yield* loadScaling(store, scaling);
  store.memory.set = 1 - store.memory.set;
  const settings = { threshold: Math.min(threshold, STRICT_THRESHOLD), zero, replays };
  const ending = (yield* attempt(store, settings, options, false)) ?? (yield* attempt(store, settings, options, true));
  return ending ?? { is: 'lackOfRoom', threads: store.plan.threads, refusal: refusalToGrow(store) };
}
