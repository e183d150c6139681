import type { LpProgress } from '../method/lp-options';
import type { Tableau } from './tableau';

/** A survey reads every variable, which may take as long as many iterations. It runs once in (variables / this) of them. */
const VARIABLES_AN_ITERATION = 256;

type Report = Omit<LpProgress, 'iteration' | 'seconds'>;

/** What `onIteration` hears in one phase. Between surveys the objective follows the steps, and the infeasibilities stand. */
export function reporter(tableau: Tableau, phase: LpProgress['phase']): () => Report {
  const interval = Math.ceil(tableau.total / VARIABLES_AN_ITERATION);
  let count = 0;
  let last: Report;
  return () => {
    if (count++ % interval === 0) {
      last = survey(tableau, phase);
      tableau.objectiveChange = 0;
    }
    const { objective, primalInfeasibility, dualInfeasibility } = last;
    return { phase, objective: objective + tableau.objectiveChange, primalInfeasibility, dualInfeasibility };
  };
}

function survey(tableau: Tableau, phase: LpProgress['phase']): Report {
  const { cost, value, isBasic, basis, basicValue } = tableau;
  let objective = tableau.model.offset;
  let dualInfeasibility = 0;
  for (let r = 0; r < tableau.rows; r++) objective += cost[basis[r]] * basicValue[r];
  for (let j = 0; j < tableau.total; j++) {
    if (isBasic[j]) continue;
    objective += cost[j] * value[j];
    // In phase 1 a variable is off 0 just when its reduced cost is wrong for its true bounds.
    const isWrong = phase === 'dual-phase-1' && value[j] !== 0;
    const infeasibility = isWrong ? Math.abs(tableau.reducedCost[j]) : tableau.dualInfeasibility(j);
    if (infeasibility > dualInfeasibility) dualInfeasibility = infeasibility;
  }
  return { phase, objective, primalInfeasibility: tableau.primalInfeasibility(), dualInfeasibility };
}
