import { maxAbs } from '../columns';
import type { LpProgress } from '../method/lp-options';
import type { MethodContext } from '../method/method';
import type { LpModel, LpStatus, Outcome } from '../problem/model';
import { ordinaryCost } from '../reduce/scale';
import { withBoxes } from './boxes';
import { DualSimplex } from './dual';
import type { Pivoting } from './pivoting';
import { PrimalSimplex } from './primal';
import { reporter } from './progress';
import { Tableau } from './tableau';

/** Feasibility tolerances on the scaled model. The next is used when a vertex is not accurate on the caller's problem. */
const TOLERANCES = [1e-7, 1e-9, 1e-11];
/** A vertex whose error is this share of the tolerance is final; a worse one is polished. */
const AMPLE_MARGIN = 1e-2;
/** A reduced cost under this share of the largest cost may have the wrong sign by round-off. */
const ROUND_OFF = 2 * Number.EPSILON;
/** Reduced costs whose mean is within this factor of that are all round-off, and decide nothing. */
const FAINT = 100;
/** Turns of dual and primal method at one tolerance. Each removes the other's shifts, and makes fewer of its own. */
const MAX_ROUNDS = 8;
/** Rays that fail their check before a phase gives up. */
const MAX_FALSE_RAYS = 200;
/** After fresh factors overturn this many optima, the method is chasing rounding error. solveLp still checks the result. */
const MAX_FALSE_ENDINGS = 15;
/** A phase that takes this many iterations per variable is going round in circles. */
const MAX_ITERATIONS_PER_VARIABLE = 200;
/** The box of a free variable in phase 1: a wide one makes it basic early. */
const FREE_BOX = 1000;

/** The dual simplex method, with a primal clean-up. */
export function simplex(model: LpModel, context: MethodContext): Promise<Outcome> {
  return new Simplex(model, context).solve();
}

class Simplex {
  private readonly tableau: Tableau;
  private readonly dual: DualSimplex;
  private readonly primal: PrimalSimplex;
  private phase: LpProgress['phase'] = 'dual';
  private ray: Float64Array | undefined;

  constructor(
    model: LpModel,
    private readonly context: MethodContext,
  ) {
    this.tableau = new Tableau(model, context.options.lu);
    this.dual = new DualSimplex(this.tableau);
    this.primal = new PrimalSimplex(this.tableau);
  }

  async solve(): Promise<Outcome> {
    const { tableau, context } = this;
    tableau.setBasis(context.start);
    let best: Outcome | undefined;
    let bestError = Infinity;
    for (const tolerance of TOLERANCES) {
      tableau.primalTolerance = tolerance;
      tableau.dualTolerance = tolerance;
      const outcome = this.outcome(await this.optimize(best === undefined));
      const isSettled = outcome.status !== 'optimal' && outcome.status !== 'unbounded';
      if (isSettled) return best && bestError <= context.tolerance && outcome.status !== 'infeasible' ? best : outcome;
      const error = context.error(outcome);
      if (!best || error < bestError) {
        best = outcome;
        bestError = error;
      }
      if (error <= AMPLE_MARGIN * context.tolerance) return await this.sharpened(outcome);
    }
    return best as Outcome;
  }

  /** A penalty, or a part that all costs share, leaves the costs that decide under the tolerance. They get their own. */
  private async sharpened(outcome: Outcome): Promise<Outcome> {
    const { tableau, context } = this;
    const { cost } = tableau.model;
    let [sum, worst] = [0, 0];
    for (let j = 0; j < tableau.total; j++) {
      if (tableau.isBasic[j]) continue;
      if (tableau.move[j] !== 0) sum += Math.abs(tableau.reducedCost[j]);
      worst = Math.max(worst, tableau.dualInfeasibility(j));
    }
    const noise = ROUND_OFF * maxAbs(cost);
    const deciding = Math.min(sum / tableau.cols, ordinaryCost(cost));
    tableau.dualTolerance = Math.max(noise, context.tolerance * deciding);
    if (outcome.status !== 'optimal' || worst <= tableau.dualTolerance || !(deciding > FAINT * noise)) return outcome;
    const next = this.outcome(await this.optimize(false));
    return next.status === 'optimal' && context.error(next) <= AMPLE_MARGIN * context.tolerance ? next : outcome;
  }

  private async optimize(isFirst: boolean): Promise<LpStatus> {
    const { tableau } = this;
    this.recompute();
    // From a feasible start, such as an optimum whose costs have changed, the primal method is the short way.
    let needsDual = tableau.primalInfeasibility() > tableau.primalTolerance || (isFirst && !this.context.start);
    if (needsDual && isFirst) {
      this.dual.perturbCosts();
      const boxed = this.context.start ? undefined : await this.solveBoxed();
      if (boxed && boxed !== 'optimal') return boxed;
      needsDual = !boxed;
      const status = boxed ?? (await this.reachDualFeasibility(tableau.model));
      if (status !== 'optimal') return status;
    }
    for (let round = 0; round < MAX_ROUNDS; round++) {
      if (needsDual) {
        const status = await this.iterate(this.dual, 'dual');
        if (status !== 'optimal') return status;
        tableau.restoreCosts();
      }
      const feasible = tableau.statuses();
      const status = await this.iterate(this.primal, 'primal');
      if (status !== 'optimal' && status !== 'unbounded') return status;
      // A ray holds from any feasible point, and the one where it was found may be too far out to be accurate.
      if (status === 'unbounded') tableau.setBasis(feasible);
      this.recompute();
      needsDual = tableau.primalInfeasibility() > tableau.primalTolerance;
      if (!needsDual) return status;
    }
    return 'optimal';
  }

  /**
   * The dual method with implied bounds, which it then takes away. Undefined if it must go on without them: they may have
   * been what blocked a step, and a proof of infeasibility cannot use them.
   */
  private async solveBoxed(): Promise<LpStatus | undefined> {
    const { tableau } = this;
    // The first bounds imply more.
    const boxed = withBoxes(withBoxes(tableau.model));
    tableau.restoreBounds(boxed);
    let status = await this.reachDualFeasibility(boxed);
    if (status === 'optimal') status = await this.iterate(this.dual, 'dual', 1);
    tableau.restoreBounds();
    if (status === 'optimal') tableau.restoreCosts();
    if (status !== 'numerical-failure') return status;
    tableau.refactorize();
    return undefined;
  }

  /**
   * Phase 1 solves the problem with every variable in a box around 0 that is open only where its true bounds are. That
   * problem's optimal basis has the least dual infeasibility. Any that is left is shifted away, for the primal method.
   */
  private async reachDualFeasibility(bounds: LpModel): Promise<LpStatus> {
    const { tableau } = this;
    const { lower, upper, total } = tableau;
    tableau.computeReducedCosts();
    let isNeeded = false;
    for (let j = 0; j < total && !isNeeded; j++) {
      isNeeded = upper[j] - lower[j] === Infinity && tableau.dualInfeasibility(j) > tableau.dualTolerance;
    }
    if (!isNeeded) return 'optimal';
    for (let j = 0; j < total; j++) {
      const width = lower[j] === -Infinity && upper[j] === Infinity ? FREE_BOX : 1;
      lower[j] = lower[j] === -Infinity ? -width : 0;
      upper[j] = upper[j] === Infinity ? width : 0;
    }
    tableau.boundsChanged();
    const status = await this.iterate(this.dual, 'dual-phase-1');
    tableau.restoreBounds(bounds);
    return status;
  }

  private async iterate(method: Pivoting, phase: LpProgress['phase'], patience = MAX_FALSE_RAYS): Promise<LpStatus> {
    const { tableau } = this;
    const { monitor } = this.context;
    const describe = reporter(tableau, phase);
    const lastIteration = monitor.iterations + MAX_ITERATIONS_PER_VARIABLE * (tableau.total + 10);
    let falseRays = 0;
    let endings = 0;
    this.phase = phase;
    method.rebuild();
    while (monitor.iterations < lastIteration && falseRays < patience) {
      if (monitor.shouldPause) await monitor.pause();
      if (tableau.stale) method.rebuild();
      const limit = monitor.limitReached();
      if (limit) return method.isOptimal() ? 'optimal' : limit;
      const result = method.step();
      if (result === 'iterated') monitor.countIteration(describe);
      else if (tableau.lu.updates > 0) {
        // An ending counts only if it is seen on fresh factors.
        tableau.stale = true;
        if (result === 'optimal' && ++endings > MAX_FALSE_ENDINGS) method.loosenTolerance();
      } else if (result === 'optimal') return result;
      else {
        const status = this.tryRay(method);
        if (status) return status;
        method.setAside();
        falseRays++;
      }
    }
    return 'numerical-failure';
  }

  private tryRay(method: Pivoting): LpStatus | undefined {
    if (this.phase === 'dual-phase-1') return undefined;
    const status = this.phase === 'dual' ? 'infeasible' : 'unbounded';
    this.ray = method.ray();
    return this.context.error({ status, ...this.tableau.point(), ray: this.ray }) < Infinity ? status : undefined;
  }

  /** Removes every shift, and computes the vertex of the current basis. */
  private recompute(): void {
    const { tableau } = this;
    tableau.restoreCosts();
    tableau.restoreBounds();
    tableau.refactorize();
    tableau.computeBasicValues();
    tableau.computeReducedCosts();
  }

  private outcome(status: LpStatus): Outcome {
    this.recompute();
    const hasRay = status === 'infeasible' || status === 'unbounded';
    return { status, ...this.tableau.point(), ray: hasRay ? this.ray : undefined };
  }
}
