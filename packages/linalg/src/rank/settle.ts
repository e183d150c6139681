// Changes which columns a factor holds, until it passes the test of rank.
import type { Steps } from '@taskfront/runtime';
import { addMultiple, lengthOf, Random } from '@taskfront/sparse';
import type { AugmentedForm, Call, OrthogonalForm } from './forms';
import { checkDense, Inverse } from './inverse';
import { changeOfBasis, hubOf } from './local';
import { culpritsOf, isNull, NULL, overgrown, pivotsOf, remainder, survivors } from './rank';
import { isEmptyColumn } from './structure';
import type { Pair, Tall } from './tall';

/** Each round tries this many times more errors than the last. A column too many costs little. */
const GROWTH = 4;
/** The rounds that may go to making combinations modest. One most often does. */
export const MOST_EXCHANGES = 8;
/** Past this many, it is the round-off of heavy rows that survives, and deferring more columns would not end it. */
const MOST_WEIGHTED_ERRORS = 64;
/** A local direction is weak beyond doubt above this. */
const CLEARLY_WEAK = 50 * NULL;
/** The wide directions that are taken out of a remainder, at a solve or two each. */
const MOST_WIDE = 16;

class Search {
  readonly inverse: Inverse;
  private readonly random = new Random(1);
  /** The columns that are left out whatever their pivots. */
  private without: readonly number[] = [];

  constructor(
    private readonly tall: Tall,
    private readonly form: OrthogonalForm,
    balanced: Tall,
    private call: Call,
  ) {
    this.inverse = new Inverse(tall, form, balanced);
  }

  *leaveOut(columns: readonly number[]): Steps<void> {
    this.without = [...new Set([...this.without, ...columns])];
    yield* this.form.factorize(this.inverse.change?.image ?? this.tall.B, this.without, this.call);
    this.call = { ...this.call, onProgress: undefined };
  }

  *converges(skipped = this.form.deferred as readonly number[]): Steps<boolean> {
    return (yield* survivors(this.inverse, skipped, 1, this.random, this.call)).length === 0;
  }

  /** Defers columns until refinement converges on the rest. Returns false if it cannot tell which. */
  *converge(mostErrors = Number.POSITIVE_INFINITY): Steps<boolean> {
    const { inverse, form, tall } = this;
    for (let count = 1; ; count = Math.min(GROWTH * count, tall.B.cols)) {
      this.checkRoom(2 * count);
      const errors = yield* survivors(inverse, form.deferred, count, this.random, this.call);
      if (errors.length === 0 || count >= mostErrors) return errors.length === 0;
      const culprits = yield* culpritsOf(inverse, errors, this.random, this.call);
      const columns = culprits.filter((j) => !this.without.includes(j));
      if (columns.length === 0 && !(tall === inverse.balanced && form.dampen())) return false;
      yield* this.leaveOut(columns);
    }
  }

  remainder(columns: readonly number[] = this.form.deferred): Steps<Pair> {
    return remainder(this.inverse, columns, this.random, this.call);
  }

  /** Returns the last remainder, or nothing if `check` fails on the way. */
  *exchange(check: () => Steps<boolean>): Steps<Pair | undefined> {
    for (let round = 0; yield* check(); round++) {
      const rest = yield* this.remainder();
      const isLost = !Number.isFinite(lengthOf(rest.x));
      if (isLost && !this.form.dampen()) break;
      const columns = round < MOST_EXCHANGES ? overgrown(this.inverse, rest.x) : [];
      if (columns.length === 0 && !isLost) return rest;
      yield* this.leaveOut(columns);
    }
    return undefined;
  }

  /** Takes local weak directions into the factor. Returns the remainder after that, or nothing if the factor is lost. */
  *localize(rest: Pair): Steps<Pair | undefined> {
    const { inverse, form, tall, without } = this;
    inverse.change = changeOfBasis(tall.B, form.deferred, yield* this.narrowed(rest.x), CLEARLY_WEAK);
    if (!inverse.change) return rest;
    this.without = [];
    yield* this.leaveOut(without.filter((j) => inverse.change?.T.get(j, j) === 1));
    if (yield* this.converges()) return yield* this.remainder();
    inverse.change = undefined;
    this.without = without;
    return undefined;
  }

  addDirection({ r, x }: Pair): void {
    this.checkRoom(1);
    const length = lengthOf(r);
    this.inverse.directions.push({ z: x.map((value) => value / length), q: r.map((value) => -value / length) });
  }

  /** A remainder without the few directions, such as a gauge's, that reach everywhere and so join the local ones. */
  private *narrowed(given: Float64Array): Steps<Float64Array> {
    const { deferred } = this.form;
    const wide: [hub: number, x: Float64Array][] = [];
    let x = given;
    while (wide.length < MOST_WIDE && deferred.length > MOST_WIDE) {
      const hub = hubOf(this.tall.B, x);
      if (hub < 0) break;
      wide.push([hub, x]);
      const { x: next } = yield* this.remainder();
      for (const [j, other] of wide) addMultiple(next, -next[j] / other[j], other);
      const size = lengthOf(Float64Array.from(deferred, (j) => next[j])) / Math.sqrt(deferred.length);
      x = next.map((value) => value / size);
    }
    return x;
  }

  private checkRoom(more: number): void {
    const { rows, cols } = this.tall.B;
    checkDense((this.inverse.directions.length + more) * (rows + cols), this.form.options.maxMemory);
  }
}

/** The inverse by the normal equations, if they serve with no dense weak direction. */
export function* settleNormal(
  tall: Tall,
  balanced: Tall,
  form: OrthogonalForm,
  call: Call,
): Steps<Inverse | undefined> {
  const search = new Search(tall, form, balanced, call);
  const { inverse } = search;
  yield* search.leaveOut([]);
  let rest = yield* search.exchange(() => search.converges());
  if (rest && !isNull(inverse, rest.x) && balanced === tall) rest = yield* search.localize(rest);
  return rest && isNull(inverse, rest.x) ? inverse : undefined;
}

/** For a balanced matrix. */
export function* settleAugmented(tall: Tall, form: AugmentedForm, call: Call): Steps<Inverse | undefined> {
  const search = new Search(tall, form, tall, call);
  const { inverse } = search;
  yield* search.leaveOut([]);
  let rest = yield* search.exchange(() => search.converge());
  if (!rest || isNull(inverse, rest.x)) return rest && inverse;
  rest = yield* search.localize(rest);
  if (!rest) yield* search.leaveOut([]);
  // Past this many, a remainder would be all round-off.
  const most = form.deferred.filter((j) => !isEmptyColumn(tall.B, j)).length;
  while (inverse.directions.length < most) {
    rest ??= yield* search.remainder();
    if (isNull(inverse, rest.x)) break;
    search.addDirection(rest);
    rest = undefined;
  }
  return inverse;
}

/** For rows of unlike sizes, once the balanced matrix has shown which columns depend on the others. */
export function* settleWeighted(
  tall: Tall,
  balanced: Tall,
  dependent: readonly number[],
  form: AugmentedForm,
  call: Call,
): Steps<Inverse | undefined> {
  const search = new Search(tall, form, balanced, call);
  yield* search.leaveOut(dependent);
  if (!(yield* search.converge(MOST_WEIGHTED_ERRORS))) return undefined;
  const isDependent = new Set(dependent);
  const weak = form.deferred.filter((j) => !isDependent.has(j));
  for (const j of weak) search.addDirection(yield* search.remainder([j]));
  return weak.length === 0 || (yield* search.converges(dependent)) ? search.inverse : undefined;
}

/** The columns that depend on the others: the deferred ones, less one for each weak direction. */
export function dependentColumns({ tall, form, directions }: Inverse): number[] {
  const { deferred } = form;
  const along = directions.map(({ q }) => tall.B.multiplyTransposed(q));
  const weak = new Set(pivotsOf(along.map((all) => Float64Array.from(deferred, (j) => all[j]))));
  return deferred.filter((_, k) => !weak.has(k));
}
