import type { Tableau } from './tableau';

/** An earlier, shorter step is preferred when the pivot would be under this share of the largest one passed. */
const PIVOT_SHARE = 0.1;

/**
 * Harris's ratio test with bound flipping. The dual objective rises along the step with a slope that starts at the
 * leaving variable's infeasibility, and falls at each breakpoint by what flipping that variable removes. Breakpoints are
 * passed in groups that lie within the dual tolerance of each other, and the largest pivot of the last group enters.
 */
export class DualRatioTest {
  /** The entering variable, or -1 if the step is unbounded, and its entry in the pivot row. */
  entering = -1;
  pivot = 0;
  /** The step in the multiple of the pivot row, not negative; 0 if the entering reduced cost had the wrong sign. */
  length = 0;
  /** The first `flips` candidates go to their other bounds. */
  flips = 0;
  /** For each candidate: its place in the pivot row, the rate at which its reduced cost nears 0, and the distance. */
  readonly place: Int32Array;
  private readonly rate: Float64Array;
  private readonly slack: Float64Array;
  private readonly groupEnd: Int32Array;
  /** The longest step that keeps every candidate not yet passed within the tolerance. */
  private reach = 0;

  constructor(private readonly tableau: Tableau) {
    this.place = new Int32Array(tableau.total);
    this.rate = new Float64Array(tableau.total);
    this.slack = new Float64Array(tableau.total);
    this.groupEnd = new Int32Array(tableau.total + 1);
  }

  /** `excess` is the leaving variable's value less the bound that it violates. */
  run(excess: number, leastPivot: number): void {
    const slope = Math.abs(excess);
    const count = this.collect(excess > 0 ? 1 : -1, slope, leastPivot);
    this.entering = -1;
    if (count > 0) this.choose(this.passGroups(this.narrow(count, slope), slope));
  }

  /** Lists the candidates, but none that lies beyond one which alone would use up the slope. */
  private collect(sign: number, slope: number, leastPivot: number): number {
    const { pivotRow, move, reducedCost, lower, upper, dualTolerance } = this.tableau;
    const { index, entry, count: length } = pivotRow;
    const { place, rate, slack } = this;
    const hasFree = this.tableau.hasFreeNonbasic();
    let count = 0;
    let reach = Infinity;
    let horizon = Infinity;
    for (let t = 0; t < length; t++) {
      const j = index[t];
      let direction = move[j];
      if (hasFree && direction === 0) direction = entry[t] > 0 ? sign : -sign;
      const speed = entry[t] * sign * direction;
      const distance = reducedCost[j] * direction;
      // This one test, which nearly always holds, also passes over the entries of the wrong sign.
      if (distance >= horizon * speed || !(speed > leastPivot)) continue;
      place[count] = t;
      rate[count] = speed;
      slack[count++] = distance;
      const longest = (distance + dualTolerance) / speed;
      if (longest < reach) reach = longest;
      if (longest < horizon && speed * (upper[j] - lower[j]) >= slope) horizon = Math.max(0, longest);
    }
    this.reach = reach;
    return count;
  }

  /** Moves to the front, in steps that grow tenfold, enough candidates to use up the slope. Returns how many. */
  private narrow(count: number, slope: number): number {
    const { rate, slack } = this;
    let front = 0;
    let left = slope;
    for (let limit = Math.max(this.reach, 1e-12); left > 0 && front < count && limit < Infinity; limit *= 10) {
      let nearest = Infinity;
      for (let c = front; c < count; c++) {
        if (slack[c] <= limit * rate[c]) left -= this.pass(c, front++);
        else if (slack[c] < nearest * rate[c]) nearest = slack[c] / rate[c];
      }
      limit = Math.max(limit, nearest / 2);
    }
    return front;
  }

  /** Returns the number of groups. */
  private passGroups(count: number, slope: number): number {
    const { rate, slack, groupEnd } = this;
    const { dualTolerance } = this.tableau;
    let groups = 0;
    let front = 0;
    let left = slope;
    let { reach } = this;
    while (left > 0 && front < count && reach < Infinity) {
      let nextReach = Infinity;
      const before = front;
      for (let c = front; c < count; c++) {
        if (slack[c] <= reach * rate[c]) left -= this.pass(c, front++);
        else if (slack[c] + dualTolerance < nextReach * rate[c]) nextReach = (slack[c] + dualTolerance) / rate[c];
      }
      if (front > before) groupEnd[++groups] = front;
      // Rounding can leave out the very candidate that set the reach.
      reach = front > before ? nextReach : nextReach + 1e-14 * Math.abs(nextReach);
    }
    return groups;
  }

  /** Swaps candidate c to `front`, and returns what flipping it takes from the slope. */
  private pass(c: number, front: number): number {
    const { place, rate, slack } = this;
    const t = place[c];
    const speed = rate[c];
    const distance = slack[c];
    place[c] = place[front];
    rate[c] = rate[front];
    slack[c] = slack[front];
    place[front] = t;
    rate[front] = speed;
    slack[front] = distance;
    const { pivotRow, lower, upper } = this.tableau;
    const j = pivotRow.index[t];
    return speed * (upper[j] - lower[j]);
  }

  private choose(groups: number): void {
    const { place, rate, groupEnd } = this;
    let largest = 0;
    for (let c = 0; c < groupEnd[groups]; c++) if (rate[c] > largest) largest = rate[c];
    const enough = Math.min(1, PIVOT_SHARE * largest);
    for (let group = groups - 1; group >= 0; group--) {
      let best = groupEnd[group];
      for (let c = best + 1; c < groupEnd[group + 1]; c++) if (rate[c] > rate[best]) best = c;
      if (rate[best] < enough) continue;
      const { index, entry } = this.tableau.pivotRow;
      this.entering = index[place[best]];
      this.pivot = entry[place[best]];
      this.length = Math.max(0, this.slack[best] / rate[best]);
      this.flips = this.length > 0 ? groupEnd[group] : 0;
      return;
    }
  }
}
