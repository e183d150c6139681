// Measures each matrix in turn, and writes what there is after each, whatever became of it.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { TaskfrontError } from '@taskfront/errors';
import type { Plan, Scaling, SuiteResult } from '@taskfront/measure';
import { writeLines } from '@taskfront/sparse';
import type { Command } from 'commander';
import { checkFiles, interruptibly } from '../files';
import { type MethodFlags, meansOf } from '../methods';
import { showStatus } from '../phases';
import { Reading } from '../reading';
import { ExitStatus, printable, printReport, warn, worded } from '../report';
import { csvLines } from './csv';
import { chooseSubjects } from './subjects';

interface BenchFlags extends Omit<MethodFlags, 'threads'> {
  threads?: string;
  runs: number;
  time: number;
  out: string;
}

export interface BenchResult extends SuiteResult {
  interrupted: boolean;
  matrices: Scaling[];
}

function makeFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    const message = `Cannot make the folder "${folder}" (${code}). Give --out a folder that can be written.`;
    throw new TaskfrontError('IO_ERROR', message, { cause });
  }
}

/** A terminal follows every run. A log gets a line for each count. */
function progressOf(label: string): Plan['onRun'] {
  let last = '';
  return (threads, step, run) => {
    // Drawing for each of thousands of short runs would disturb them.
    if (run > 10 && run % 1000 > 0) return;
    const stage = `${label}: ${threads} ${threads === 1 ? 'thread' : 'threads'}`;
    const line = step === 'warm-up' ? `${label}: warm-up` : stage;
    if (showStatus(`${stage}, ${step}, run ${run}`) || line === last) return;
    console.error(line);
    last = line;
  };
}

/** Notes what stopped a matrix, and says each of its failures in the command's words. */
function reportFailures(found: Scaling, error: unknown): void {
  if (error instanceof TaskfrontError) found.failures.push({ code: error.code, message: error.message });
  else if (error !== undefined) found.failures.push({ code: 'INTERNAL', message: String(error) });
  for (const failure of found.failures) {
    failure.message = worded(failure.message);
    const where = found.matrix + (failure.threads ? ` at count ${failure.threads}` : '');
    console.error(`taskfront: ${printable(`${where}: ${failure.message}`)} [${failure.code}]`);
    process.exitCode = ExitStatus.Failure;
  }
}

export async function runBench(files: string[], flags: BenchFlags, command: Command): Promise<void> {
  // Only now, so that the other commands do not load the timer and the charts.
  const measure = await import('@taskfront/measure');
  const { threads, kind, ordering, maxZeros, allowSingular, out } = flags;
  const counts = threads === undefined ? measure.defaultCounts() : measure.parseCounts(threads);
  if (!counts)
    return command.error(`error: --threads ${printable(threads ?? '')} is invalid. ${measure.COUNTS_WANTED}`);
  if (out === '' || out === '-') command.error('error: give --out a folder. For standard output, use --json');
  const subjects = chooseSubjects(files, command, measure);
  const [json, csv, html] = ['json', 'csv', 'html'].map((ending) => join(out, `bench.${ending}`));
  makeFolder(out);
  checkFiles(files, [json, csv, html], command);

  const effort = { runs: flags.runs, seconds: flags.time };
  const options = { ...meansOf({ ...flags, threads: undefined }), kind, ordering, maxZeros, allowSingular };
  const [began, host] = [new Date(), measure.describeHost(flags.backend)];
  const matrices: Scaling[] = [];
  const hasFigures = (): boolean => matrices.some(({ measurements }) => measurements.length > 0);
  const print = (text: string): void => void (flags.json || console.log(text));

  async function save(interrupted: boolean): Promise<BenchResult> {
    const result: BenchResult = {
      suite: 'bench',
      description: `Speed by thread count${interrupted ? '. The run did not finish' : ''}`,
      command: ['taskfront', ...process.argv.slice(2)].join(' '),
      started: began.toISOString(),
      seconds: (Date.now() - began.getTime()) / 1000,
      ...host,
      quick: false,
      interrupted,
      matrices: structuredClone(matrices),
      tables: [...matrices.map(measure.scalingTable), measure.methodTable(effort)],
    };
    // A mistyped name must not wipe out the results of an earlier run.
    if (!hasFigures()) return result;
    await writeLines(json, [JSON.stringify(result, null, 1)]);
    await writeLines(csv, csvLines(result.matrices));
    await writeLines(html, [measure.renderPage([result])]);
    return result;
  }

  print(`${host.host}; load ${host.load.toFixed(2)}\n`);
  await interruptibly(async (signal) => {
    // An ordering, or a read from a pipe, may be slow to notice the signal, so nothing waits for it.
    const interrupt = new Promise<void>((done) => signal.addEventListener('abort', () => done()));
    const reading = new Reading(command);
    for (const [k, { name, path, load }] of subjects.entries()) {
      const found: Scaling = { matrix: name, measurements: [], failures: [] };
      matrices.push(found);
      const label = `[${k + 1}/${subjects.length}] ${printable(name)}`;
      showStatus(`${label}: ${path === undefined ? 'generating' : 'reading'}`);
      const plan = { ...effort, counts, options: { ...options, signal }, isWellConditioned: path === undefined };
      const sweep = async () =>
        measure.measureScaling(await load(reading), { ...plan, onRun: progressOf(label) }, found);
      const error = await Promise.race([sweep(), interrupt]).catch((reason: unknown) => reason);
      showStatus('');
      reportFailures(found, signal.aborted ? undefined : error);
      if (found.measurements[0]?.kind === 'triangular')
        warn(
          `"${name}" stores one triangle, so it was measured as triangular. If the other is implied, add --symmetric.`,
        );
      if (found.measurements.length > 0) print(measure.formatTable(measure.scalingTable(found)));
      // The system may end the process for the next matrix's memory.
      if (!signal.aborted && k + 1 < subjects.length) await save(true);
      if (signal.aborted) break;
    }
    if (matrices.every(({ size }) => size) && !signal.aborted) reading.finish();
    const result = await save(signal.aborted);
    if (flags.json) printReport(result, [], { json: true });
    if (hasFigures()) print(measure.formatTable(measure.methodTable(effort)));
    const outcome = hasFigures()
      ? `Wrote ${html}, ${csv} and ${json}`
      : 'Nothing was measured, so no file was written.';
    console.error((result.interrupted ? 'Interrupted. ' : '') + printable(outcome));
  });
}
