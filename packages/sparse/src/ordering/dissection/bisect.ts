import { mark, type real, release, scratch } from '@taskfront/loops';
import { cutBand } from './band';
import { coarsen } from './coarsen';
import { Cut, Side } from './cut';
import type { Level } from './level';
import { cutAlongLevel } from './level-cut';
import type { Random } from './random';
import { Refiner } from './refine';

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
/** A polish seldom takes a cut below this share of its cost, so a cut that is further behind its rival gets none. */
const POLISHED_SHARE = 0.8;

/**
 * The search for a small vertex separator of a connected piece, numbered breadth first, that has `share` of all vertices.
 * Its two candidates share nothing that they write, so two threads can make them at once.
 */
export class Bisection {
  private readonly first: Cut;
  private readonly rival: Cut;
  /** Before its polish. */
  private rivalCost: real = Number.POSITIVE_INFINITY;
  private isRivalPolished = false;

  constructor(
    level: Level,
    private readonly share: real,
    private readonly random: Random,
  ) {
    const first = new Cut(level);
    this.first = first;
    this.rival = share >= MAJOR_SHARE ? new Cut(level) : first;
  }

  byCoarsening(): void {
    multilevel(this.first, this.share >= MAJOR_SHARE, this.random);
  }

  /** With `polishes`, the rival gets its polish before it is known to need one. The result is the same. */
  byLevel(polishes: boolean): void {
    const { rival } = this;
    if (this.share < MAJOR_SHARE) return;
    cutAlongLevel(rival, rival.level.n - 1);
    if (rival.size === 0) return;
    refine(rival);
    this.rivalCost = rival.cost;
    this.isRivalPolished = polishes;
    if (polishes) polish(rival);
  }

  /** Once both candidates are made. */
  choose(): Cut {
    const { first, rival, rivalCost } = this;
    if (this.share >= FLOW_SHARE && rivalCost >= POLISHED_SHARE * first.cost) polish(first);
    if (rivalCost >= first.cost) return first;
    if (!this.isRivalPolished) polish(rival);
    return rival;
  }
}

/** Each level has a fraction of the vertices of the one before, so the recursion is shallow. */
function multilevel(cut: Cut, major: boolean, random: Random): void {
  const { level } = cut;
  const top = mark();
  if (level.n <= (major ? 2 * COARSEST : COARSEST)) {
    growFirstCuts(cut, major ? FIRST_CUTS + 1 : FIRST_CUTS, random);
    release(top);
    return;
  }
  const clusterOf = scratch(level.n);
  const coarse = new Cut(coarsen(level, clusterOf));
  multilevel(coarse, major, random);
  cut.project(coarse, clusterOf);
  release(top);
  refine(cut);
}

/** Sweeps a separator across the whole graph from each of some random vertices, and keeps the best that it finds. */
function growFirstCuts(best: Cut, count: number, random: Random): void {
  const { n } = best.level;
  const trial = new Cut(best.level);
  const refiner = new Refiner(trial);
  for (let k = 0; k < count; k++) {
    trial.plant(random.below(n));
    refiner.sweep(Side.Left, n);
    refiner.refine();
    if (k === 0 || trial.cost < best.cost) best.copy(trial);
  }
}

function refine(cut: Cut): void {
  const top = mark();
  new Refiner(cut).refine();
  release(top);
}

function polish(cut: Cut): void {
  for (let round = 0; round < FLOW_ROUNDS; round++) {
    const before = cut.cost;
    if (!cutBand(cut)) return;
    refine(cut);
    if (cut.cost > (1 - MIN_FLOW_GAIN) * before) return;
  }
}
