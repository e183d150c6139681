export type Cell = string | number | null;

/**
 * Columns are named by their headings. `reference` draws a line at that value; `bound` names a column to draw dashed.
 * `ideal` draws y = x / the least x, and what lies past `cores` is shaded.
 */
export type Chart =
  | { kind: 'bars' | 'stack'; label: string; values: string[]; unit: string; reference?: number }
  | {
      kind: 'lines';
      x: string;
      y: string;
      series: string;
      bound?: string;
      log?: boolean;
      ideal?: boolean;
      cores?: number;
    }
  | { kind: 'dots'; x: string; y: string; series: string; reference: number }
  | { kind: 'heat'; x: string; y: string; value: string };

export interface Table {
  title: string;
  /** How the figures were measured, and any peer that was skipped, with the command that installs it. */
  notes: string[];
  columns: string[];
  rows: Cell[][];
  chart?: Chart;
}
