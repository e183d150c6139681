// What a run leaves behind, and what the report is drawn from.
import { readFileSync } from 'node:fs';
import { cpus, loadavg, totalmem } from 'node:os';
import { chooseBackend } from '@taskfront/dense';
import { defaultThreads } from '@taskfront/runtime';
import type { Cell, Table } from '../suite';

export interface SuiteResult {
  suite: string;
  description: string;
  command: string;
  /** In ISO 8601. */
  started: string;
  seconds: number;
  host: string;
  /** The host's load average over the minute before. */
  load: number;
  quick: boolean;
  tables: Table[];
}

export const QUICK_WARNING = 'A quick run: small problems and few repeats. Its figures measure nothing of note.';

export function describeHost(): Pick<SuiteResult, 'host' | 'load'> {
  const { name, note } = chooseBackend();
  const machine = `${cpus()[0]?.model.trim() ?? process.arch}, ${defaultThreads()} cores, ${Math.round(totalmem() / 2 ** 30)} GiB`;
  return { host: `${machine}; Node ${process.versions.node}; ${name} back end (${note})`, load: loadavg()[0] };
}

const FIELDS: Record<Exclude<keyof SuiteResult, 'tables'>, string> = {
  suite: 'string',
  description: 'string',
  command: 'string',
  started: 'string',
  seconds: 'number',
  host: 'string',
  load: 'number',
  quick: 'boolean',
};

const isListOf = <Item>(list: Item[], accepts: (item: Item) => boolean) => Array.isArray(list) && list.every(accepts);
const isText = (value: unknown): boolean => typeof value === 'string';
const isCell = (cell: Cell): boolean => cell === null || isText(cell) || typeof cell === 'number';

function isTable(table: Table): boolean {
  const headed = isText(table?.title) && isListOf(table.notes, isText) && isListOf(table.columns, isText);
  return headed && isListOf(table.rows, (row) => isListOf(row, isCell) && row.length === table.columns.length);
}

export function readResult(path: string): SuiteResult {
  try {
    const result = JSON.parse(new TextDecoder().decode(readFileSync(path))) as SuiteResult;
    const wrong = Object.entries(FIELDS).find(([name, type]) => typeof result?.[name as keyof SuiteResult] !== type);
    if (!wrong && isListOf(result.tables, isTable)) return result;
    throw new Error(`"${wrong?.[0] ?? 'tables'}" is missing or malformed`);
  } catch (error) {
    throw new Error(
      `${path} is not a suite's result in UTF-8 (${(error as Error).message}). Give the JSON files that a run wrote.`,
    );
  }
}
