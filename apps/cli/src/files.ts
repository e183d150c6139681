// The command's inputs and outputs, where "-" stands for standard input or output.
import { accessSync, constants, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { TaskfrontError } from '@taskfront/errors';
import type { Destination, Source } from '@taskfront/sparse';
import type { Command } from 'commander';
import { ExitStatus } from './report';

const STANDARD = '-';
const INTERRUPTS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Whether the command has named a file to write. */
let writesFiles = false;

/** A reader that has had enough, such as `head`, closes the pipe. That ends the command, unless it has files to write. */
export function surviveClosedPipes(): void {
  let hasFailed = false;
  process.stderr.on('error', () => {});
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE' && !hasFailed) {
      console.error(`taskfront: Cannot write to standard output: ${error.message}`);
      process.exitCode = ExitStatus.Failure;
      hasFailed = true;
    }
    if (!writesFiles) process.exit();
  });
}

/** The file that the user named, or else standard input, unless that is a terminal. */
export function inputPath(path: string | undefined, command: Command): string {
  if (path === undefined && process.stdin.isTTY) command.error('error: name a file, or pipe one in');
  return path ?? STANDARD;
}

export const nameOf = (path: string): string => (path === STANDARD ? 'standard input' : path);

export const sourceOf = (path: string): Source => (path === STANDARD ? process.stdin : path);

function identity(path: string): string | undefined {
  try {
    const stats = statSync(path, { bigint: true });
    return stats.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
  } catch {
    return undefined;
  }
}

/** Finds before the work, not after it, that an output has nowhere to go or would replace an input. */
export function checkFiles(inputs: (string | undefined)[], outputs: (string | undefined)[], command: Command): void {
  if (inputs.filter((path) => path === STANDARD).length > 1)
    command.error('error: only one file can be standard input');
  const named = outputs.filter((path) => path !== undefined);
  if (new Set(named.map((path) => (path === STANDARD ? path : resolve(path)))).size < named.length)
    command.error('error: give each output a file of its own');
  const read = inputs.map((path) => path && identity(path));
  for (const path of named.filter((name) => name !== STANDARD)) {
    writesFiles = true;
    const existing = identity(path);
    if (existing && read.includes(existing)) command.error(`error: ${path} is an input. Write to another file`);
    try {
      if (statSync(path, { throwIfNoEntry: false }) === undefined) accessSync(dirname(path), constants.W_OK);
    } catch (cause) {
      const message = `Cannot write ${path}: its folder is missing or read-only. Check the path.`;
      throw new TaskfrontError('IO_ERROR', message, { cause });
    }
  }
}

/** Runs `write`. An interrupt meanwhile first lets it remove its draft. */
export async function writeOutput(
  path: string,
  write: (destination: Destination, options: { signal?: AbortSignal }) => Promise<void>,
): Promise<void> {
  if (path === STANDARD) {
    const put = (chunk: Uint8Array) => new Promise<void>((done) => process.stdout.write(chunk, () => done()));
    return write(new WritableStream({ write: put }), {});
  }
  const controller = new AbortController();
  const { signal } = controller;
  const interrupt = (name: NodeJS.Signals): void => controller.abort(name);
  for (const name of INTERRUPTS) process.once(name, interrupt);
  try {
    await write(path, { signal });
  } finally {
    for (const name of INTERRUPTS) process.off(name, interrupt);
    if (signal.aborted) process.kill(process.pid, signal.reason);
  }
}
