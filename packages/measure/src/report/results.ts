// What a run leaves behind, and what the report is drawn from.
import { cpus, loadavg, totalmem } from 'node:os';
import { chooseBackend } from '@taskfront/dense';
import { defaultThreads } from '@taskfront/runtime';
import type { Table } from './table';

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

export function describeHost(backend?: Parameters<typeof chooseBackend>[0]): Pick<SuiteResult, 'host' | 'load'> {
  const { name, note } = chooseBackend(backend);
  const machine = `${cpus()[0]?.model.trim() ?? process.arch}, ${defaultThreads()} cores, ${Math.round(totalmem() / 2 ** 30)} GiB`;
  return { host: `${machine}; Node ${process.versions.node}; ${name} back end (${note})`, load: loadavg()[0] };
}
