import { addMultiple, addTransposed } from '@taskfront/sparse';
import { addExactly, type Columns, maxAbs, multiply } from '../columns';
import { Refinement } from '../kkt/refinement';
import { isStraight, type Point } from '../problem/model';
import type { Iterate, Variables } from './iterate';
import type { Newton } from './newton';

/** The factor's D is this much larger than the path's where a bound is active, and this much smaller elsewhere. */
const SHARPER = 1e4;
/** The equations that refinement solves are sharper again by this much, which no factor could bear. */
const SHARPER_STILL = 1e4;
/** A solve is to leave this share of the residual. */
const GOAL = 1e-6;
/** A sum this small beside its terms has no sign. */
const ROUND_OFF = 4 * Number.EPSILON;
/** Where a solution is all zeros, its round-off is that of this share of the data. */
const FAINT = 1e-8;
/** A residual up to this many times its round-off counts as none. */
const LEEWAY = 100;
/** Bounds that a step meets within this factor of the first change sides with it. A thrifty step takes all that it meets. */
const TOGETHER = 2;
/** A bound that has changed sides this often is degenerate, and stays. */
const MOST_FLIPS = 6;
/** A step this many times the point's size comes from a wrong active set. Its round-off would hide any error. */
const RUNAWAY = 1e3;
/** Duals whose terms are this many times their sum cost x its digits. */
const CANCELLING = 1e5;
/** An x this large is drawn towards 0. Round-off in xᵀQx grows with its square. */
const FAR = 1e6;
const FAR_WITH_Q = 1e3;
/** The weight that draws it: too little to bend Q, and enough for a factor to see. */
const PULL = 1e-10;

interface Effort {
  /** The active sets to try. Each takes a factorization. */
  sets: number;
  /** Steps on one active set end after so many. One that moves each x by under the share `still` gives a solution. */
  steps: number;
  still: number;
  /** No solve aims at a smaller residual. */
  leastGoal: number;
}

const THOROUGH: Effort = { sets: 20, steps: 5, still: 1e-10, leastGoal: 0 };
/** Where a factorization is dear. It offers each likely solution, and goes on only if that is refused. */
const THRIFTY: Effort = { sets: 8, steps: 4, still: 1e-7, leastGoal: 1e-14 };

/** A solution on an active set. It is still if the last step hardly moved x, which is then right to about that step. */
export interface Polished extends Point {
  isStill: boolean;
}

/**
 * Guesses which bounds are active at the optimum, and solves the optimality conditions with those as equations. If the
 * guess is right, that gives every variable all its digits, however small its share of the objective. If not, the step
 * ends where it meets a bound or turns a dual's sign, and the set changes there.
 */
export class Polish {
  /** The bound on which each column rests, or −1. */
  private readonly active: Int32Array;
  private readonly flips: Uint8Array;
  private readonly xy: Float64Array;
  private readonly change: Float64Array;
  private readonly reducedCosts: Float64Array;
  /** The round-off in each reduced cost. */
  private readonly noise: Float64Array;
  /** The path's Σ z / s. */
  private readonly weight: Float64Array;
  private readonly D: Float64Array;
  private readonly refinement: Refinement;
  private readonly effort: Effort;
  /** cost + Q x, and the round-off that it leaves in any dual. */
  private slope: Float64Array;
  private dualNoise = 0;
  /** The largest round-off in a row, where the effort is thrifty. */
  private rowNoise = 0;
  private setsLeft = 0;
  /** The path's weights fall with the square of x, and would let it drift out again once it is drawn in. */
  private leastWeight = 0;
  /** Whether the last step broke a bound that may not change sides again. */
  private isForced = false;
  /** How many bounds the last step met. */
  private metCount = 0;
  /** Whether some of them have changed sides before, so that only one may now. */
  private isCircling = false;

  /** Tapia's indicator, which knows no scale: a bound is active if its slack has fallen faster than its dual. */
  constructor(
    private readonly point: Iterate,
    step: Variables,
    private readonly newton: Newton,
    isCheap: boolean,
  ) {
    this.effort = isCheap ? THOROUGH : THRIFTY;
    const { x, s, z, form } = point;
    this.slope = form.cost;
    this.active = new Int32Array(x.length).fill(-1);
    this.flips = new Uint8Array(s.length);
    this.xy = point.xy.slice();
    this.change = point.xy.slice();
    [this.reducedCosts, this.noise, this.weight, this.D] = [0, 1, 2, 3].map(() => new Float64Array(x.length));
    this.refinement = new Refinement(form, this.D);
    for (let k = 0; k < s.length; k++) {
      const j = form.column[k];
      this.weight[j] += z[k] / s[k];
      const isNearer = this.active[j] < 0 || s[k] < s[this.active[j]];
      if (isNearer && step.s[k] / s[k] < step.z[k] / z[k]) this.active[j] = k;
    }
  }

  /** Yields the solution, if one is found, and perhaps a tidier one. */
  async *run(signal: AbortSignal | undefined): AsyncIterable<Polished> {
    this.setsLeft = this.effort.sets;
    const mayRestart = this.effort === THOROUGH;
    if (!(yield* this.solve(mayRestart, signal))) return;
    // Where the optimum is not the only one, the path may end far out, and round-off there costs the small values digits.
    const isFar = this.primalSize > (this.point.form.Q ? FAR_WITH_Q : FAR);
    const dualsCancel = mayRestart && this.dualsCancel();
    if (!isFar && !dualsCancel) return;
    this.setsLeft = this.effort.sets;
    if (isFar) await this.drawIn(signal);
    if (dualsCancel) this.xy.fill(0, this.active.length);
    yield* this.solve(false, signal);
  }

  private get primalSize(): number {
    return maxAbs(this.xy.subarray(0, this.active.length));
  }

  /** Returns whether it found an active set that needs no change. */
  private async *solve(mayRestart: boolean, signal: AbortSignal | undefined): AsyncGenerator<Polished, boolean> {
    const { xy, change, point, effort } = this;
    const n = point.x.length;
    for (let metBefore = Infinity; this.setsLeft-- > 0; metBefore = this.metCount) {
      await this.factorize(false, signal);
      for (let steps = 1; ; steps++) {
        const rhs = this.residual();
        await this.aim(rhs);
        const length = this.flipFirstMet(true);
        const isNear = (part: Float64Array, size: number): boolean => length * maxAbs(part) <= RUNAWAY * (1 + size);
        if (!isNear(change.subarray(0, n), point.primalSize) || !isNear(change.subarray(n), point.dualSize))
          return false;
        addMultiple(xy, length, change);
        // A guess whose faults multiply is too poor to mend.
        if (effort === THRIFTY && this.metCount > (this.isCircling ? this.setsLeft : metBefore + 1)) return false;
        if (length < 1) break;
        const isStill = this.isStill() && (effort === THRIFTY || this.isRoundOff(rhs));
        if (!isStill && steps < effort.steps) continue;
        yield { ...this.result(), isStill: isStill && !this.isForced && !(mayRestart && this.dualsCancel()) };
        if (effort === THOROUGH || steps === effort.steps || maxAbs(change) <= ROUND_OFF * maxAbs(xy)) return true;
      }
    }
    return false;
  }

  /** Moves x towards 0 as far as the active set, the rows and Q leave it free to go. */
  private async drawIn(signal: AbortSignal | undefined): Promise<void> {
    const { active, xy, change } = this;
    this.leastWeight = PULL;
    for (let left = this.effort.sets, before = Infinity; left > 0 && this.primalSize < before; left--) {
      before = this.primalSize / 2;
      await this.factorize(true, signal);
      await this.aim(xy.map((value, j) => (j < active.length && active[j] < 0 ? -PULL * value : 0)));
      const length = this.flipFirstMet(false);
      if (!(maxAbs(change) < Infinity)) return;
      addMultiple(xy.subarray(0, active.length), length, change.subarray(0, active.length));
      if (length < 1) before = Infinity;
    }
  }

  private async factorize(isPulled: boolean, signal: AbortSignal | undefined): Promise<void> {
    const { active, weight, D, newton } = this;
    const { curvature } = this.point.form;
    const factored = D.slice();
    for (let j = 0; j < D.length; j++) {
      const own = curvature?.[j] ?? 0;
      const added =
        active[j] >= 0
          ? SHARPER * Math.max(weight[j], 1 + own)
          : Math.min(weight[j], 1) / SHARPER + this.leastWeight + newton.floorOf(j);
      factored[j] = own + added;
      D[j] = own + (active[j] >= 0 ? added * SHARPER_STILL : added / SHARPER_STILL);
      if (isPulled && active[j] < 0) factored[j] = D[j] = own + PULL;
    }
    await newton.factorizeWith(factored, signal);
  }

  /** Solves Newton's equations on the active set. */
  private async aim(rhs: Float64Array): Promise<void> {
    const { active, change } = this;
    const n = active.length;
    // An active column's step is cut to suit the sharper equations. Otherwise its residual would drown all the others.
    const solve = async (given: Float64Array, out: Float64Array): Promise<void> => {
      await this.newton.kkt.solve(given, out);
      cutActive(active, SHARPER_STILL, out);
    };
    const least = GOAL * maxAbs(rhs);
    change.fill(0);
    if (least === 0) return;
    await solve(rhs, change);
    const goal = (part: Float64Array): number => Math.max(GOAL * Math.max(maxAbs(part), least), this.effort.leastGoal);
    // To chase round-off in rows that depend on each other would send their duals far off.
    const primal = Math.max(goal(rhs.subarray(n)), this.rowNoise);
    await this.refinement.run({ solve }, rhs, change, { dual: goal(rhs.subarray(0, n)), primal });
    for (let j = 0; j < n; j++) if (active[j] >= 0) change[j] = 0;
  }

  /**
   * Aᵀy − cost − Q x for the columns that are free to move, and b − A x. Round-off is left out, since the equations may
   * depend on each other, and then no step removes it.
   */
  private residual(): Float64Array {
    const { active, xy, reducedCosts, noise } = this;
    const { A, byRows, b, cost, Q, curvature, bound } = this.point.form;
    const n = A.cols;
    for (let j = 0; j < n; j++) if (active[j] >= 0) xy[j] = bound[active[j]];
    const rhs = new Float64Array(xy.length);
    const slope = Q ? addExactly(Q, xy, cost) : cost;
    subtractWithNoise(slope, A, xy.subarray(n), reducedCosts, noise);
    // Round-off from large duals would shift x along the directions of least curvature.
    if (Q)
      reducedCosts.set(
        addExactly(
          A,
          xy.slice(n).map((dual) => -dual),
          slope,
        ),
      );
    this.slope = slope;
    this.dualNoise = FAINT * ROUND_OFF * maxAbs(slope);
    for (let j = 0; j < n; j++) {
      if (active[j] >= 0) continue;
      rhs[j] = -reducedCosts[j];
      this.dualNoise = Math.max(this.dualNoise, ROUND_OFF * Math.abs(slope[j]));
    }
    const rowNoise = new Float64Array(b.length);
    subtractWithNoise(b, byRows, xy, rhs.subarray(n), rowNoise);
    if (this.effort === THRIFTY) this.rowNoise = maxAbs(rowNoise);
    for (let i = 0; i < b.length; i++) if (Math.abs(rhs[n + i]) <= rowNoise[i]) rhs[n + i] = 0;
    for (let j = 0; j < n; j++) if (!curvature?.[j] && Math.abs(rhs[j]) <= noise[j]) rhs[j] = 0;
    return rhs;
  }

  /** The share of the step that keeps slacks and duals from turning negative. The bounds that end it change sides. */
  private flipFirstMet(mayRelease: boolean): number {
    const { active, flips, xy, change, reducedCosts, noise, point } = this;
    const { A, Q, column, side, bound } = point.form;
    const costChange = new Float64Array(A.cols);
    addTransposed(A, change.subarray(A.cols), -1, costChange, costChange);
    if (Q) addTransposed(Q, change, 1, costChange, costChange);
    const met: [bound: number, share: number][] = [];
    const primalNoise = ROUND_OFF * Math.max(this.primalSize, FAINT);
    let first = 1;
    this.isForced = false;
    for (let k = 0; k < column.length; k++) {
      const j = column[k];
      const isActive = active[j] === k;
      if (active[j] >= 0 && !(isActive && mayRelease)) continue;
      const before = side[k] * (isActive ? reducedCosts[j] : xy[j] - bound[k]);
      const after = before + side[k] * (isActive ? costChange[j] : change[j]);
      if (!(after < -(isActive ? noise[j] + this.dualNoise : primalNoise))) continue;
      this.isForced ||= flips[k] >= MOST_FLIPS;
      if (flips[k] >= MOST_FLIPS) continue;
      const share = before > 0 ? before / (before - after) : 0;
      met.push([k, share]);
      first = Math.min(first, share, 1 - Number.EPSILON);
    }
    this.metCount = met.length;
    const takesAll = mayRelease && this.effort === THRIFTY;
    const together = met.filter(([, share]) => takesAll || share <= TOGETHER * first);
    // Flipping several at once can go round in circles.
    this.isCircling = together.some(([k]) => flips[k] >= 2);
    for (const [k] of this.isCircling ? together.sort((a, b) => a[1] - b[1]).slice(0, 1) : together) {
      active[column[k]] = active[column[k]] === k ? -1 : k;
      flips[k]++;
    }
    return first;
  }

  private dualsCancel(): boolean {
    const { active, slope, noise } = this;
    return active.some(
      (bound, j) => bound < 0 && slope[j] !== 0 && noise[j] > CANCELLING * ROUND_OFF * Math.abs(slope[j]),
    );
  }

  /** Where Q does not bend a step, the conditions are linear or x has no one value, so that step does not count. */
  private isStill(): boolean {
    const { active, xy, change, effort } = this;
    const { Q, curvature } = this.point.form;
    const floor = Math.max(ROUND_OFF, effort.still ** 2) * Math.max(this.primalSize, FAINT);
    for (let j = 0; j < active.length; j++) {
      if (curvature?.[j] && !(Math.abs(change[j]) <= effort.still * Math.abs(xy[j]) + floor))
        return isStraight(Q, change);
    }
    return true;
  }

  /** Whether the equations held before the step. If not, a short step only shows that the factor lost a pivot. */
  private isRoundOff(rhs: Float64Array): boolean {
    const { active, xy, noise } = this;
    const { Q, cost } = this.point.form;
    const terms = Q && multiply({ ...Q, values: Q.values.map(Math.abs) }, xy.map(Math.abs));
    const floor = Math.max(
      this.dualNoise,
      FAINT * ROUND_OFF * Math.max(maxAbs(cost), terms ? maxAbs(terms) : 0, FAINT),
    );
    // One solve leaves the share GOAL of the rows' residual.
    if (maxAbs(rhs.subarray(active.length)) > GOAL * Math.max(this.primalSize, FAINT)) return false;
    return active.every((_, j) => Math.abs(rhs[j]) <= LEEWAY * (noise[j] + ROUND_OFF * (terms?.[j] ?? 0) + floor));
  }

  /** A row whose slack is off its bounds gets a dual of exactly zero. */
  private result(): Point {
    const { form } = this.point;
    const { A, firstSlack } = form;
    const y = this.xy.slice(A.cols);
    for (let j = firstSlack; j < A.cols; j++) if (this.active[j] < 0) y[A.rowIdx[A.colPtr[j]]] = 0;
    return form.point(this.xy, y);
  }
}

function cutActive(active: Int32Array, divisor: number, step: Float64Array): void {
  for (let j = 0; j < active.length; j++) if (active[j] >= 0) step[j] /= divisor;
}

/** out = base − Aᵀ v, and the round-off in each entry. */
function subtractWithNoise(
  base: Float64Array,
  A: Columns,
  v: Float64Array,
  out: Float64Array,
  noise: Float64Array,
): void {
  const { cols, colPtr, rowIdx, values } = A;
  for (let j = 0; j < cols; j++) {
    let sum = base[j];
    let terms = Math.abs(sum);
    for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
      const term = values[p] * v[rowIdx[p]];
      sum -= term;
      terms += Math.abs(term);
    }
    out[j] = sum;
    noise[j] = ROUND_OFF * terms;
  }
}
