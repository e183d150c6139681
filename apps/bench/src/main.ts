import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { defaultThreads } from '@taskfront/runtime';
import { writeLines } from '@taskfront/sparse';
import { Command, InvalidArgumentError, Option } from 'commander';
import { PEER_NAMES } from './contest/contenders';
import { describeHost, QUICK_WARNING, type SuiteResult } from './report/results';
import { formatTable } from './report/text';
import type { BenchOptions, Suite } from './suite';
import { SUITES } from './suites';

type Flags = Omit<BenchOptions, 'files'> & { out: string };

const list = (text: string): string[] => text.split(',').map((item) => item.trim());

function threadList(text: string): number[] {
  const counts = list(text).map(Number);
  if (counts.every((count) => Number.isInteger(count) && count >= 1 && count <= 1024)) {
    return [...new Set(counts)].sort((a, b) => a - b);
  }
  throw new InvalidArgumentError('Give whole numbers from 1 to 1024, such as 1,2,4.');
}

function peerList(text: string): string[] {
  const names = text === 'none' ? [] : list(text.toLowerCase());
  if (names.every((name) => PEER_NAMES.some((known) => known === name))) return names;
  throw new InvalidArgumentError(`Give some of ${PEER_NAMES.join(',')}, or none.`);
}

function doublingsUpTo(cores: number): number[] {
  return [...Array.from({ length: Math.ceil(Math.log2(cores)) }, (_, k) => 2 ** k), cores];
}

async function runSuite(suite: Suite, options: BenchOptions): Promise<SuiteResult> {
  const { name, description } = suite;
  const [started, host] = [new Date(), describeHost()];
  console.log(`== ${name}: ${description}\n${host.host}; load ${host.load.toFixed(2)}`);
  if (options.quick) console.log(QUICK_WARNING);
  const tables = await suite.run(options);
  if (tables.every(({ rows, notes }) => rows.length === 0 && notes.length === 0) || tables.length === 0) {
    throw new Error('It has no problem to run. Check --only and --data.');
  }
  console.log(`\n${tables.map(formatTable).join('\n')}`);
  const command = ['npm run bench --', ...process.argv.slice(2)].join(' ');
  const seconds = (Date.now() - started.getTime()) / 1000;
  return {
    suite: name,
    description,
    command,
    started: started.toISOString(),
    seconds,
    ...host,
    quick: options.quick,
    tables,
  };
}

async function main(words: string[], { out, ...flags }: Flags, command: Command): Promise<void> {
  const named = (word: string): Suite[] =>
    SUITES.filter(({ name }) => name === word || (word === 'all' && name !== 'large'));
  const files = words.filter((word) => named(word).length === 0);
  for (const file of files.filter((path) => !existsSync(path))) {
    command.error(`error: ${file} is neither a file nor a suite (${SUITES.map(({ name }) => name).join(', ')}, all).`);
  }
  if (flags.data !== undefined && !existsSync(flags.data)) command.error(`error: there is no folder ${flags.data}.`);
  const chosen = new Set(words.flatMap(named));
  mkdirSync(out, { recursive: true });
  for (const suite of chosen.size > 0 ? chosen : named('cholesky')) {
    try {
      const result = await runSuite(suite, { ...flags, files });
      const path = join(out, `${suite.name}.json`);
      await writeLines(path, [JSON.stringify(result, null, 1)]);
      console.log(`Wrote ${path}\n`);
    } catch (error) {
      console.error(`error: the suite ${suite.name} failed. ${error instanceof Error ? error.message : error}`);
      process.exitCode = 1;
    }
  }
}

await new Command('npm run bench --')
  .description('Measures Taskfront against its peers.')
  .argument('[suites-or-files...]', 'suites to run (default: cholesky), and your own files to run them on')
  .option('--threads <counts>', 'for scaling; comparisons use the largest', threadList, doublingsUpTo(defaultThreads()))
  .addOption(
    new Option('--data <folder>', 'public test data, with spd/, indefinite/ and netlib/').env('TASKFRONT_DATA'),
  )
  .option('--only <names>', 'run these problems alone', list)
  .option('--peers <names>', `compare solvers with these alone: ${PEER_NAMES.join(',')} or none`, peerList)
  .option('--quick', 'small problems and few repeats, to see that a suite works', false)
  .option('--out <folder>', 'where the results go', 'bench-results')
  .addHelpText(
    'after',
    `\nSuites:\n${SUITES.map(({ name, description }) => `  ${name.padEnd(12)} ${description}`).join('\n')}\n  all          Every suite but large`,
  )
  .action(main)
  .parseAsync();
