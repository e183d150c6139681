import type { Cell, Table } from './suite';

export interface Target {
  measure: string;
  /** A figure for each problem. A missing one keeps the target from being met. */
  results: [problem: string, figure: number | null][];
  /** Whether a larger figure is the better one. */
  sense: '≥' | '≤';
  /** Bounds on the geometric mean, and on every problem. With neither, the row only informs. */
  mean?: number;
  each?: number;
  /** The figures are differences, which have no geometric mean. */
  signed?: boolean;
}

/** What a part of a suite found. The notes go under the suite's targets. */
export interface Findings {
  tables: Table[];
  targets: Target[];
  notes: string[];
}

export const TARGET_COLUMNS = ['Measure', 'Target', 'Geometric mean', 'Worst', 'Worst on', 'Met'];

export function geometricMean(figures: number[]): number {
  return Math.exp(figures.reduce((sum, figure) => sum + Math.log(figure), 0) / figures.length);
}

export function ratio(over: number | null | undefined, under: number | null | undefined): number | null {
  return typeof over === 'number' && under ? over / under : null;
}

function judge({ measure, results, sense, mean, each, signed }: Target): Cell[] {
  const spell = (bound: number): string =>
    `${sense} ${bound > 0 && bound < 1e-3 ? bound.toExponential() : +bound.toPrecision(3)}`;
  const bounds = [mean !== undefined && `mean ${spell(mean)}`, each !== undefined && `each ${spell(each)}`];
  const target = bounds.filter(Boolean).join(', ') || null;
  const known = results.filter((result): result is [string, number] => result[1] !== null);
  if (known.length === 0) return [measure, target, null, null, null, target && 'not measured'];
  const holds = (figure: number, bound?: number): boolean =>
    bound === undefined || (sense === '≥' ? figure >= bound : figure <= bound);
  const [worstOn, worst] = known.reduce((a, b) => (Number.isNaN(a[1]) || holds(b[1], a[1]) ? a : b));
  const average = geometricMean(known.map(([, figure]) => figure));
  const met = known.length < results.length ? 'incomplete' : 'yes';
  return [
    measure,
    target,
    signed ? null : average,
    worst,
    worstOn,
    target && (holds(average, mean) && holds(worst, each) ? met : 'NO'),
  ];
}

/** A target with no problem to be measured on is left out. */
export function targetTable(title: string, targets: Target[], notes: string[] = []): Table {
  return { title, notes, columns: TARGET_COLUMNS, rows: targets.filter(({ results }) => results.length).map(judge) };
}

/** In a note, a sentence that states a target. */
const GOAL = /(?:^| )(?:The targets?|Targets?)\b.*?\.(?= |$)/g;

/** The figures without their goals. */
export function withoutVerdicts(table: Table): Table {
  const notes = table.notes.map((note) => note.replace(GOAL, '').trim()).filter(Boolean);
  if (table.columns.join() !== TARGET_COLUMNS.join()) return { ...table, notes };
  const kept = <Item>(cells: Item[]): Item[] => cells.filter((_, k) => !/^(Target|Met)$/.test(TARGET_COLUMNS[k]));
  return {
    ...table,
    notes,
    title: table.title.replace('targets', 'summary'),
    columns: kept(table.columns),
    rows: table.rows.map(kept),
  };
}
