import { rowsOf } from '../columns';
import type { Monitor } from '../method/monitor';
import type { LpModel, Reduction } from '../problem/model';
import { mergeParallelColumns } from './parallel-columns';
import { mergeParallelRows } from './parallel-rows';
import { presolve } from './presolve';
import { substitute } from './substitute';

const MAX_ROUNDS = 12;

/**
 * Presolves, merges parallel lines and substitutes in turn, as each makes work for the others. A round copies the matrix
 * twice, so it must remove the share `leastGain` of the rows or of the columns. At the time limit it returns what it has.
 */
export async function reduce(original: LpModel, leastGain: number, monitor: Monitor): Promise<Reduction> {
  const stages: Reduction[] = [];
  let model = original;
  const apply = (stage: Reduction): void => {
    stages.push(stage);
    model = stage.model;
  };
  const hasTime = async (): Promise<boolean> => {
    if (monitor.shouldPause) await monitor.pause();
    return !monitor.isLate;
  };
  apply(await presolve(model, monitor));
  let isThinner = false;
  for (let round = 0; round < MAX_ROUNDS && (await hasTime()); round++) {
    const { A } = model;
    const byRows = rowsOf(A);
    // Substitution seldom makes lines parallel, so the search ends with the first that finds few.
    if (round === 0 || isThinner) {
      const rows = mergeParallelRows(model, byRows);
      if (rows.count > 0) apply(rows);
      const columns = mergeParallelColumns(model);
      if (columns.count > 0) apply(columns);
      isThinner = rows.count > leastGain * A.rows || columns.count > leastGain * A.cols;
      if (!(await hasTime())) break;
    }
    const substituted = isThinner ? undefined : substitute(model, byRows, leastGain * A.rows);
    if (substituted) apply(substituted);
    else if (!isThinner) break;
    apply(await presolve(model, monitor));
  }
  return { model, restore: (outcome) => stages.reduceRight((inner, stage) => stage.restore(inner), outcome) };
}
