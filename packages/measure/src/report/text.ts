import type { Cell, Table } from './table';

/** A file's name must neither steer the terminal nor break an SVG file. */
const printable = (text: string): string => text.replace(/\p{Cc}/gu, '\ufffd');

/** Three digits, but whole numbers in full. */
export function formatCell(cell: Cell): string {
  if (typeof cell !== 'number') return printable(cell ?? '–');
  const size = Math.abs(cell);
  if (Number.isInteger(cell) || size >= 99.95) return Math.round(cell).toLocaleString('en-US');
  return size < 1e-3 ? cell.toExponential(1) : cell.toPrecision(3);
}

/** Columns of numbers are aligned to the right. */
export function isNumeric({ rows }: Table, column: number): boolean {
  return rows.every((row) => typeof row[column] !== 'string');
}

export function formatTable(table: Table): string {
  const cells = [table.columns, ...table.rows].map((row) => row.map(formatCell));
  const widths = table.columns.map((_, k) => Math.max(...cells.map((row) => row[k].length)));
  cells.splice(
    1,
    0,
    widths.map((width) => '─'.repeat(width)),
  );
  const align = (text: string, k: number) => (isNumeric(table, k) ? text.padStart(widths[k]) : text.padEnd(widths[k]));
  const lines = table.rows.length > 0 ? cells.map((row) => row.map(align).join('  ').trimEnd()) : [];
  return [printable(table.title), ...lines, ...table.notes.map((note) => `  ${printable(note)}`), ''].join('\n');
}
