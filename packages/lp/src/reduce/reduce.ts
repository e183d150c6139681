import type { LpModel, Reduction } from '../problem/model';
import type { Monitor } from '../solve/monitor';
import { presolve } from './presolve';
import { substitute } from './substitute';

const MAX_ROUNDS = 12;

/**
 * Presolves and substitutes in turn, as each makes work for the other. A round copies the matrix twice, so it must remove
 * the share `leastGain` of the rows. At the time limit it returns what it has.
 */
export async function reduce(original: LpModel, leastGain: number, monitor: Monitor): Promise<Reduction> {
  const stages = [await presolve(original, monitor)];
  let { model } = stages[0];
  for (let round = 0; round < MAX_ROUNDS; round++) {
    if (monitor.shouldPause) await monitor.pause();
    if (monitor.isLate) break;
    const substituted = substitute(model, leastGain * model.A.rows);
    if (!substituted) break;
    const presolved = await presolve(substituted.model, monitor);
    stages.push(substituted, presolved);
    model = presolved.model;
  }
  return { model, restore: (outcome) => stages.reduceRight((inner, stage) => stage.restore(inner), outcome) };
}
