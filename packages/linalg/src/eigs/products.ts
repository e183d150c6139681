// The least eigenpairs without a factor: Lanczos on A itself, where M is diagonal and definite. A product gains little
// from a block, so the blocks have one vector. A run then sees one copy of a repeated eigenvalue, and further runs with
// the pairs locked look for the others. Nothing is counted.
import { type Steps, yieldToEventLoop } from '@taskfront/runtime';
import { addMultiple, expandSymmetric, Random, SparseMatrix } from '@taskfront/sparse';
import { randomVector } from '../random';
import { Filter } from './filter';
import { keptOf, lanczos, NOTHING_NEW, type Ritz, TOLERANCE, type Verdict } from './lanczos';
import { LineBasis } from './line-basis';
import { type Pair, type Pencil, pairsOf, timesI } from './pencil';
import { Prices } from './prices';
import { marginOf } from './proof';
import { fits, NEW_ENOUGH, type Setting } from './round';
import { MOST_IN_A_ROUND, WORST_ERRORS } from './search';
import { Witness } from './witness';

/** Rows in the basis, beside twice the wanted vectors. */
const SPARE_ROWS = 22;
/** The round-off of a product goes by the radius. Past this one, it would hide the eigenvalues of the soft rows. */
const MOST_RADIUS = 1e4;
/** The chance that a run ends before it shows a copy of an eigenvalue, since its random start held so little of it. */
const UNLIKELY = 1e-5;
/** A run that shows no sign of converging gets this share of the time. Residuals fall to that one in any run. */
const BLIND_SHARE = 0.15;
const EASY_RESIDUAL = 1e-3;
/** In place of a factor that does not fit in memory. */
const MOST_STEPS = 2e4;
/** A run that has come this far when its basis is first full goes on without a filter. */
const NEARLY_THERE = 0.3;

/** The size of the factor, or nothing if it is too large. */
export type Analyze = () => Steps<{ nnzL: number; flops: number } | undefined>;

export const suitsProducts = (pencil: Pencil, pairs: number): boolean =>
  pencil.radius <= MOST_RADIUS &&
  pairs <= MOST_IN_A_ROUND &&
  pencil.n > pencil.copies * (3 * pairs + SPARE_ROWS) &&
  pencil.isBounded;

/** M^(−1/2) A M^(−1/2), with both triangles. */
function standardForm({ A, metric, spans }: Pencil): SparseMatrix {
  return expandSymmetric(metric ? A.congruence(SparseMatrix.fromDiagonal(spans)) : A);
}

/** From 0 to 1, as a residual falls from an easy one to the tolerance. Logarithms would round as each engine pleases. */
function progressOf(residual: number): number {
  let [reached, all] = [0, 0];
  for (let level = EASY_RESIDUAL; level > TOLERANCE; level /= 2, all++) if (residual < level) reached++;
  return reached / all;
}

interface Outcome extends Verdict {
  /** The pairs that are better than those found. Nothing, if the time ran out. */
  better?: Ritz[];
  /** Set if the run should begin again with this filter. */
  sharper?: Filter;
}

export class ProductSearch {
  private readonly found: Pair[] = [];
  private readonly random = new Random(1);
  private readonly prices: Prices;
  private readonly room: number;
  private readonly matrix: SparseMatrix;
  private filter: Filter | undefined;
  /** At fixed prices: the time so far, and the most. */
  private spent = 0;
  private budget: number;
  private isAnalyzed = false;

  /** `pairs` counts x and i x as one. */
  constructor(
    private readonly pencil: Pencil,
    private readonly pairs: number,
    private readonly analyze: Analyze,
    private readonly setting: Setting,
  ) {
    this.matrix = standardForm(pencil);
    this.prices = new Prices(this.matrix, pairs);
    this.room = 2 * pairs + SPARE_ROWS;
    this.budget = this.prices.budgetUnseen();
  }

  /** Returns nothing if a factor is the better way, or if the pairs do not converge in the time that it would take. */
  *find(): Steps<Pair[] | undefined> {
    const { found, pairs } = this;
    const count = pairs * this.pencil.copies;
    if (!(yield* this.mayGoOn(0))) return undefined;
    while (found.length < count || this.repeatable() !== undefined) {
      const added = yield* this.round();
      if (added === undefined) return undefined;
      if (added === 0) break;
      found.sort((a, b) => a.value - b.value).splice(count);
    }
    return found.length === count ? found : undefined;
  }

  /** The largest value found of which one more copy would push out the last. A run shows a copy of a lesser one sooner. */
  private repeatable(): number | undefined {
    const last = this.found[this.pairs * this.pencil.copies - 1];
    return last && this.found.findLast(({ value }) => value < last.value - marginOf(last))?.value;
  }

  /** The budget from a guess gives way to that from the analysis. */
  private *mayGoOn(progress: number): Steps<boolean> {
    if (this.spent < this.budget * Math.min(1, BLIND_SHARE + progress)) return true;
    if (this.isAnalyzed) return false;
    const size = yield* this.analyze();
    this.isAnalyzed = true;
    this.budget = size ? this.prices.budgetFor(size) : MOST_STEPS * this.prices.stepTime(this.prices.degree);
    return yield* this.mayGoOn(progress);
  }

  /** Returns how many pairs it has added, or nothing if it failed. */
  private *round(): Steps<number | undefined> {
    const { found, room, pairs } = this;
    const { n, spans, metric } = this.pencil;
    const { backend, signal } = this.setting;
    const locked = found.length;
    if (!fits(LineBasis.doublesFor(n, locked + room), this.setting)) return undefined;
    const basis = new LineBasis(backend, n, locked + room, signal);
    try {
      for (const { vector } of found)
        yield* basis.append([metric ? vector.map((x, i) => x / spans[i]) : vector], { floor: NOTHING_NEW });
      let outcome = yield* this.run(basis, randomVector(this.random, n), this.filter ?? new Filter(this.matrix));
      if (outcome.sharper) {
        this.filter = outcome.sharper;
        const sum = new Float64Array(room - 1);
        for (const { coordinates } of outcome.pairs.slice(0, pairs)) addMultiple(sum, 1, coordinates);
        yield* basis.compress(locked, [sum]);
        basis.alive.length = locked;
        outcome = yield* this.run(basis, basis.row(locked), this.filter);
      }
      const { better } = outcome;
      if (!better?.length) return better?.length;
      yield* basis.compress(
        locked,
        better.map(({ coordinates }) => coordinates),
      );
      const vectors = better.map((_, k) => basis.row(locked + k).slice());
      basis.alive.length = locked;
      return yield* this.accept(basis, vectors);
    } finally {
      basis.release();
    }
  }

  private *run(basis: LineBasis, start: Float64Array, filter: Filter): Steps<Outcome> {
    const { room, prices } = this;
    const { signal } = this.setting;
    yield* basis.append([start], { floor: NOTHING_NEW });
    const suspect = this.repeatable();
    const witness = suspect === undefined ? undefined : new Witness(basis, filter.at(suspect));
    return yield* lanczos({
      basis: witness ?? basis,
      room,
      kept: keptOf(this.pairs, room, 1),
      credit: prices.credit(filter.degree),
      signal,
      image: () => {
        this.spent += prices.stepTime(filter.degree);
        return filter.apply(basis.row(basis.alive.length - 1), basis.next, signal);
      },
      judge: (all) => this.judge(all, filter, witness?.share ?? 1),
    });
  }

  /** `share` is the most that the start can have held of a missing copy. A random one holds about 1 / √n. */
  private *judge(all: Ritz[], filter: Filter, share: number): Steps<Outcome> {
    const pairs = all.sort((a, b) => a.theta - b.theta);
    const known = this.found.filter(({ isCopy }) => !isCopy);
    // Ritz value k is among the best if it is under the found value that it would push out.
    const bar = (k: number): number => {
      const pair = known[this.pairs - 1 - k];
      return pair ? pair.value - marginOf(pair) : Number.POSITIVE_INFINITY;
    };
    const leading = pairs.slice(0, this.pairs).map((pair) => filter.inA(pair));
    const errors = leading.map(({ value, residual }) => residual / (1 + Math.abs(value)));
    const better = pairs.filter((_, k) => k < leading.length && leading[k].value < bar(k));
    const open = errors.slice(0, better.length).filter((error) => error > TOLERANCE);
    const isClear = errors[0] <= TOLERANCE || share * Math.sqrt(this.pencil.n) <= UNLIKELY;
    this.setting.report(this.pencil.copies * Math.max(known.length, better.length - open.length));
    if (better.length === 0 ? isClear : open.length === 0) return { pairs, better, isOver: true };
    if (!(yield* this.mayGoOn(known.length > 0 ? 1 : progressOf(Math.min(...errors))))) return { pairs, isOver: true };
    const isSlow = !this.filter && known.length === 0 && progressOf(Math.max(...errors)) < NEARLY_THERE;
    const isFull = pairs.length === this.room - 1;
    const sharper = isSlow && isFull ? filter.sharpened(pairs, this.pairs, this.prices.degree) : undefined;
    return { pairs, sharper, isOver: sharper !== undefined };
  }

  /** Checks the vectors on A and M themselves. Returns how many were new, or nothing if one fails. */
  private *accept(basis: LineBasis, vectors: Float64Array[]): Steps<number | undefined> {
    const { pencil, found } = this;
    const before = found.length;
    for (let vector of vectors) {
      if (pencil.copies === 2) {
        yield* basis.append([vector], { floor: NEW_ENOUGH });
        if (!basis.alive.at(-1)) continue;
        vector = basis.row(basis.alive.length - 1);
        yield* basis.append([timesI(vector)], { floor: NOTHING_NEW });
      }
      const x = pencil.metric
        ? new Float64Array(vector).map((entry, i) => entry * pencil.spans[i])
        : new Float64Array(vector);
      const pairs = pairsOf(pencil, x);
      if (!(pairs[0].backwardError <= WORST_ERRORS[0])) return undefined;
      found.push(...pairs);
      yield* yieldToEventLoop(this.setting.signal);
    }
    return found.length - before;
  }
}
