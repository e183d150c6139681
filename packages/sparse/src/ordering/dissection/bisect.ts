import { cutBand } from './band';
import { coarsen } from './coarsen';
import { Cut, Side } from './cut';
import type { Level } from './level';
import { cutAlongLevel } from './level-cut';
import type { Random } from './random';
import { Refiner } from './refine';
import type { Workspace } from './workspace';

// The top separators make most of the flops, and every depth takes about the same time. So effort follows size.
/** A piece with this share of the graph is major: it is coarsened less far, and a level cut competes for it. */
const MAJOR_SHARE = 0.05;
/** From this share, a cut is polished by maximum flow. */
const FLOW_SHARE = 0.01;
/** Coarsening stops at this many vertices, and at twice as many for a major piece. */
const COARSEST = 60;
/** First cuts grown on the coarsest graph, and one more for a major piece. */
const FIRST_CUTS = 2;
/** Rounds of maximum flow. Each lets the separator travel by the depth of the band. */
const FLOW_ROUNDS = 2;
/** A round that gains less than this share is the last. */
const MIN_FLOW_GAIN = 0.01;

/** Finds a small vertex separator of a connected piece, numbered breadth first, that has `share` of all vertices. */
export function bisect(level: Level, share: number, space: Workspace, random: Random): Cut {
  const major = share >= MAJOR_SHARE;
  const best = new Cut(level, space);
  multilevel(best, major, space, random);
  if (share >= FLOW_SHARE) polish(best, space);
  if (!major) return best;
  const rival = new Cut(level, space);
  cutAlongLevel(rival, level.n - 1, space);
  if (rival.size === 0) return best;
  refine(rival, space);
  if (rival.cost >= best.cost) return best;
  polish(rival, space);
  return rival;
}

/** Each level has a fraction of the vertices of the one before, so the recursion is shallow. */
function multilevel(cut: Cut, major: boolean, space: Workspace, random: Random): void {
  const { level } = cut;
  const top = space.top;
  if (level.n <= (major ? 2 * COARSEST : COARSEST)) {
    growFirstCuts(cut, major ? FIRST_CUTS + 1 : FIRST_CUTS, space, random);
    space.top = top;
    return;
  }
  const clusterOf = space.ints(level.n);
  const coarse = new Cut(coarsen(level, clusterOf, space), space);
  multilevel(coarse, major, space, random);
  cut.project(coarse, clusterOf);
  space.top = top;
  refine(cut, space);
}

/** Sweeps a separator across the whole graph from each of some random vertices, and keeps the best that it finds. */
function growFirstCuts(best: Cut, count: number, space: Workspace, random: Random): void {
  const { n } = best.level;
  const trial = new Cut(best.level, space);
  const refiner = new Refiner(trial, space);
  for (let k = 0; k < count; k++) {
    trial.plant(random.below(n));
    refiner.sweep(Side.Left, n);
    refiner.refine();
    if (k === 0 || trial.cost < best.cost) best.copy(trial);
  }
}

function refine(cut: Cut, space: Workspace): void {
  const top = space.top;
  new Refiner(cut, space).refine();
  space.top = top;
}

function polish(cut: Cut, space: Workspace): void {
  for (let round = 0; round < FLOW_ROUNDS; round++) {
    const before = cut.cost;
    if (!cutBand(cut, space)) return;
    refine(cut, space);
    if (cut.cost > (1 - MIN_FLOW_GAIN) * before) return;
  }
}
