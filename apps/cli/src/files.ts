// The command's inputs and outputs, where "-" stands for standard input or output.
import { accessSync, constants, createReadStream, realpathSync, type Stats, statSync } from 'node:fs';
import { dirname, resolve, sep } from 'node:path';
import { invalid, TaskfrontError } from '@taskfront/errors';
import { type Destination, holdsFactor, type Source } from '@taskfront/sparse';
import type { Command } from 'commander';
import { ExitStatus } from './report';

const STANDARD = '-';
const INTERRUPTS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** A second interrupt ends the process at once, unless it comes this soon: npm passes on a Ctrl-C that both have had. */
const ECHO_MILLISECONDS = 1000;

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

export interface Input {
  source: Source;
  isFactor: boolean;
}

function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** What cannot be read at all is left for its reader to report. */
const startsAsFactor = (source: Source): Promise<boolean> => holdsFactor(source).catch(() => false);

/** A pipe can be read only once, so the chunks that were looked at are given again. */
async function openPipe(pipe: AsyncIterable<Uint8Array>): Promise<Input> {
  const chunks = pipe[Symbol.asyncIterator]();
  // Promises, since gunzip reads ahead, and may still be waiting for a chunk when the look ends.
  const seen: Promise<IteratorResult<Uint8Array>>[] = [];
  let isLooking = true;
  async function* look(): AsyncGenerator<Uint8Array> {
    while (isLooking) {
      const next = chunks.next();
      seen.push(next);
      const { done, value } = await next;
      if (done) return;
      yield value;
    }
  }
  const isFactor = await startsAsFactor(look());
  isLooking = false;
  const next = () => seen.shift() ?? chunks.next();
  const close = async () => (await chunks.return?.()) ?? { done: true as const, value: undefined };
  return { source: { [Symbol.asyncIterator]: () => ({ next, return: close }) }, isFactor };
}

/** Tells by its content whether an input is a saved factor. */
export async function openInput(path: string): Promise<Input> {
  if (path === STANDARD) return await openPipe(process.stdin);
  const stats = statsOf(path);
  if (stats?.isFIFO() || stats?.isCharacterDevice()) return await openPipe(createReadStream(path));
  return { source: path, isFactor: await startsAsFactor(path) };
}

/** For an input that a saved factor cannot stand for. */
export async function sourceOf(path: string, opened?: Input): Promise<Source> {
  const { source, isFactor } = opened ?? (await openInput(path));
  if (!isFactor) return source;
  // An open pipe would keep the process waiting for its writer.
  if (typeof source === 'object' && Symbol.asyncIterator in source) void source[Symbol.asyncIterator]().return?.();
  throw invalid(`${nameOf(path)} is a saved factor. Only taskfront solve takes one, in place of the matrix.`);
}

/** Throws unless a file can be made in it. */
export function checkFolder(folder: string, message: string): void {
  try {
    // With the separator, a file does not pass for a folder.
    accessSync(folder + sep, constants.W_OK);
  } catch (cause) {
    throw new TaskfrontError('IO_ERROR', message, { cause });
  }
}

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
    const stats = statsOf(path);
    if (stats?.isDirectory() || path === '' || path.endsWith(sep))
      throw new TaskfrontError('IO_ERROR', `Cannot write ${path || '""'}: it names a folder. Give a file's name.`);
    // A file is replaced by a draft from its own folder. A device or a pipe is written as it is.
    if (stats && !stats.isFile()) continue;
    const folder = dirname(stats ? realpathSync(path) : path);
    checkFolder(folder, `Cannot write ${path}: its folder is missing or read-only. Check the path.`);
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
  await interruptibly((signal) => write(path, { signal }));
}

/** An interrupt aborts the signal, and ends the process once `work` has settled. */
export async function interruptibly(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
  const controller = new AbortController();
  const { signal } = controller;
  let firstTime = 0;
  function interrupt(name: NodeJS.Signals): void {
    if (signal.aborted && performance.now() - firstTime > ECHO_MILLISECONDS) end();
    firstTime ||= performance.now();
    controller.abort(name);
  }
  function end(): void {
    for (const name of INTERRUPTS) process.off(name, interrupt);
    if (signal.aborted) process.kill(process.pid, signal.reason);
  }
  for (const name of INTERRUPTS) process.on(name, interrupt);
  try {
    await work(signal);
  } finally {
    end();
  }
}
