import '../../../entries/accelerate';
import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import {
  COUNTS_WANTED,
  defaultCounts,
  describeHost,
  formatTable,
  parseCounts,
  QUICK_WARNING,
  type SuiteResult,
} from '@taskfront/measure';
import { writeLines } from '@taskfront/sparse';
import { Command, InvalidArgumentError, Option } from 'commander';
import { PEER_NAMES } from './contest/contenders';
import { readResult } from './report/read';
import { writeReport } from './report/write';
import type { BenchOptions, Suite } from './suite';
import { SUITES } from './suites';
import { withoutVerdicts } from './targets';

type Flags = Omit<BenchOptions, 'files'> & { out: string; report?: string[] };

const list = (text: string): string[] => text.split(',').map((item) => item.trim());

function threadList(text: string): number[] {
  const counts = parseCounts(text);
  if (counts) return counts;
  throw new InvalidArgumentError(COUNTS_WANTED);
}

function positive(wanted: string, most = Number.POSITIVE_INFINITY): (text: string) => number {
  return (text) => {
    if (Number(text) > 0 && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give ${wanted}.`);
  };
}

function peerList(text: string): string[] {
  const names = text === 'none' ? [] : list(text.toLowerCase());
  if (names.every((name) => PEER_NAMES.some((known) => known === name))) return names;
  throw new InvalidArgumentError(`Give some of ${PEER_NAMES.join(',')}, or none.`);
}

function named(word: string): Suite[] {
  return SUITES.filter(({ name }) => name === word || (word === 'all' && name !== 'large'));
}

function complain(error: unknown, context = ''): void {
  console.error(`error: ${context}${error instanceof Error ? error.message : error}`);
  process.exitCode = 1;
}

async function runSuite({ name, description, run }: Suite, options: BenchOptions, out: string): Promise<SuiteResult> {
  const { quick, targets } = options;
  const [began, host] = [new Date(), describeHost()];
  console.log(`== ${name}: ${description}\n${host.host}; load ${host.load.toFixed(2)}`);
  if (quick) console.log(QUICK_WARNING);
  const tables = (await run(options)).map((table) => (targets && !quick ? table : withoutVerdicts(table)));
  console.log(`\n${tables.map(formatTable).join('\n')}`);
  const command = ['npm run bench --', ...process.argv.slice(2)].join(' ');
  const seconds = (Date.now() - began.getTime()) / 1000;
  const result = { suite: name, description, command, started: began.toISOString(), seconds, ...host, quick, tables };
  const path = join(out, `${name}.json`);
  await writeLines(path, [JSON.stringify(result, null, 1)]);
  console.log(`Wrote ${path}\n`);
  return result;
}

async function main(words: string[], { out, report, ...flags }: Flags): Promise<void> {
  const files = words.filter((word) => named(word).length === 0);
  const missing = files.find((path) => !existsSync(path));
  if (missing !== undefined) {
    throw new Error(`${missing} is neither a file nor a suite (${SUITES.map(({ name }) => name).join(', ')}, all).`);
  }
  if (flags.data && !existsSync(flags.data)) throw new Error(`There is no folder ${flags.data}. Check --data.`);
  const saved = report?.map(readResult) ?? [];
  const results = flags.targets ? saved : saved.map((one) => ({ ...one, tables: one.tables.map(withoutVerdicts) }));
  const chosen = new Set(words.flatMap(named));
  const byDefault = chosen.size === 0 && (!report || files.length > 0);
  mkdirSync(out, { recursive: true });
  for (const suite of byDefault ? named('cholesky') : chosen) {
    try {
      results.push(await runSuite(suite, { ...flags, files }, out));
    } catch (error) {
      complain(error, `The suite ${suite.name} stopped. `);
    }
  }
  if (results.length > 0) for (const path of await writeReport(out, results)) console.log(`Wrote ${path}`);
}

// A pipe that closes early must not lose the run: the results still go to their files.
process.stdout.on('error', () => {});

const suiteLines = [...SUITES, { name: 'all', description: 'Every suite but large' }].map(
  ({ name, description }) => `  ${name.padEnd(12)} ${description}`,
);

await new Command('npm run bench --')
  .description('Measures Taskfront against its peers.')
  .argument('[suites-or-files...]', 'suites to run (default: cholesky), and your own files to run them on')
  .option('--threads <counts>', 'for scaling; comparisons use the largest', threadList, defaultCounts())
  .addOption(
    new Option('--data <folder>', 'public test data, with spd/, indefinite/ and netlib/').env('TASKFRONT_DATA'),
  )
  .option(
    '--bandwidth <GB/s>',
    "the simulated host's memory bandwidth",
    positive('gigabytes a second, such as 200, or Infinity'),
    200,
  )
  .option('--only <names>', 'run these problems alone', list)
  .option(
    '--scale <factor>',
    "for saving and out-of-core: multiplies a model's sides",
    positive('a factor up to 100, such as 1.5', 100),
  )
  .option(
    '--limit <MiB>',
    'for out-of-core: a memory limit that the system enforces',
    positive('mebibytes, such as 2048, or Infinity'),
  )
  .option('--peers <names>', `compare solvers with these alone: ${PEER_NAMES.join(',')} or none`, peerList)
  .option('--quick', 'small problems and few repeats, to see that a suite works', false)
  .option('--targets', "judge the figures against the project's own targets", false)
  .option('--out <folder>', 'where the results go', 'bench-results')
  .option('--report <files...>', 'draw the report from these saved JSON results')
  .addHelpText('after', `\nSuites:\n${suiteLines.join('\n')}`)
  .action(main)
  .parseAsync()
  .catch(complain);
