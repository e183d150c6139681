import type { Table } from '../suite';
import { type Outcome, PHASES, type Phase } from './outcome';

export type Entry = [matrix: string, solver: string, outcome: Outcome | undefined];

/** A row for each solver that finished, and a column for each phase that some solver has. */
export function phaseTable(title: string, entries: Entry[], notes: string[]): Table {
  const phases = (Object.keys(PHASES) as Phase[]).filter((phase) => entries.some((entry) => entry[2]?.[phase]));
  const rows = entries.flatMap(([matrix, solver, outcome]) => {
    if (!outcome) return [];
    const times = phases.map((phase) => outcome[phase] ?? null);
    return [[matrix, solver, outcome.nnzL ?? null, ...times, outcome.backwardError ?? null]];
  });
  const columns = ['Matrix', 'Solver', 'nnz(L)', ...phases.map((phase) => PHASES[phase]), 'Backward error'];
  return { title, notes, columns, rows };
}
