import type { TaskfrontError } from '@taskfront/errors';
import type { Command } from 'commander';
import { inFlags } from './advice';

export enum ExitStatus {
  Failure = 1,
  Usage = 2,
  NoOptimum = 3,
}

/** A label and its text. A row whose text is undefined is left out. */
export type Row = [label: string, text: string | undefined];

interface ReportFlags {
  json?: boolean;
  out?: string;
  trace?: string;
  plot?: string;
}

/** Not by `toLocaleString`, whose first call takes 20 ms. */
export const count = (value: number): string => value.toFixed(0).replace(/\B(?=(\d{3})+$)/g, ',');

export const scientific = (value: number): string => value.toExponential(1);

export function duration(seconds: number): string {
  return seconds < 1 ? `${(1000 * seconds).toFixed(1)} ms` : `${seconds.toFixed(2)} s`;
}

/** Names from a file must not reach the terminal as control sequences. */
export const printable = (text: string): string => text.replace(/\p{Cc}/gu, '?');

/** The subcommand that runs. Advice names only its flags. */
let running: Command | undefined;
const warnings: string[] = [];

export function reportFor(command: Command): void {
  running = command;
}

export const worded = (message: string): string => (running ? inFlags(message, running) : message);

/** Prints it at once, since it may explain a failure, and keeps it for the report. */
export function warn(message: string): void {
  const text = worded(message);
  console.error(`taskfront: warning: ${printable(text)}`);
  warnings.push(text);
}

/** Prints `data` and the warnings as JSON, or `rows` as a table. It makes way when standard output carries a file. */
export function printReport(data: object, rows: Row[], options: ReportFlags): void {
  const shown = rows.filter((row): row is [string, string] => row[1] !== undefined);
  const width = Math.max(...shown.map(([label]) => label.length));
  const table = shown.map(([label, text]) => `${label.padEnd(width)}  ${printable(text)}`).join('\n');
  const stream = [options.out, options.trace, options.plot].includes('-') ? process.stderr : process.stdout;
  stream.write(`${options.json ? JSON.stringify({ ...data, warnings }, null, 2) : table}\n`);
}

export function printFailure(error: TaskfrontError, json: boolean): void {
  const { code, index, row, col, line, bytes } = error;
  const message = worded(error.message);
  console.error(`taskfront: ${printable(message)} [${code}]`);
  if (json) console.log(JSON.stringify({ error: { code, message, index, row, col, line, bytes } }, null, 2));
}
