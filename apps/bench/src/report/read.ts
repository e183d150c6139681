// The saved results that `--report` draws from.
import { readFileSync } from 'node:fs';
import type { Cell, SuiteResult, Table } from '@taskfront/measure';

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
