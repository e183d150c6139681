import type { LpModel, Outcome } from '../problem/model';
import { certifyInfeasible, certifyUnbounded } from './certificates';
import { type Evaluation, evaluate, worstResidual } from './residuals';

/** A point whose error is under this is not worth tidying. */
const NEGLIGIBLE = 1e-9;

export interface Checked {
  /** How far the claim is from true. */
  error: number;
  /** The claim without the noise that was found in it. */
  outcome: Outcome;
  /** Of that outcome's point, where the claim rests on it. */
  evaluation?: Evaluation;
}

export function check(model: LpModel, claim: Outcome): Checked {
  if (claim.status === 'optimal') return tidiest(model, claim, worstResidual);
  if (claim.status === 'infeasible' && claim.ray) {
    const ray = certifyInfeasible(model, claim.ray);
    if (ray) return { error: 0, outcome: { ...claim, ray } };
  }
  if (claim.status === 'unbounded' && claim.ray) {
    const ray = certifyUnbounded(model, claim.ray);
    if (ray) return tidiest(model, { ...claim, y: new Float64Array(claim.y.length), ray }, ({ primal }) => primal);
  }
  return { error: Infinity, outcome: claim };
}

function tidiest(model: LpModel, claim: Outcome, measure: typeof worstResidual): Checked {
  const judged = (outcome: Outcome): Required<Checked> => {
    const evaluation = evaluate(model, outcome);
    return { error: measure(evaluation.residuals), outcome, evaluation };
  };
  const first = judged(claim);
  const { tidied } = first.evaluation;
  const second = tidied && first.error > NEGLIGIBLE ? judged({ ...claim, ...tidied }) : first;
  return second.error < first.error ? second : first;
}
