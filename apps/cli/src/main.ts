#!/usr/bin/env node
import '../../../entries/accelerate';
import { readFileSync } from 'node:fs';
import { TaskfrontError } from '@taskfront/errors';
import { Command, CommanderError } from 'commander';
import { defineAnalyze } from './commands/analyze';
import { defineDoctor } from './commands/doctor';
import { defineEigs } from './commands/eigs';
import { defineLp } from './commands/lp';
import { defineSolve } from './commands/solve';
import { ExitStatus, printFailure } from './report';

const { version, description } = JSON.parse(readFileSync(new URL('../package.json', DIST_URL), 'utf8'));
const program = new Command('taskfront')
  .description(description)
  .version(version)
  .showHelpAfterError('Add --help to see the options.')
  .exitOverride();
for (const define of [defineSolve, defineAnalyze, defineEigs, defineLp, defineDoctor]) define(program);

// A reader that has had enough, such as `head`, closes the pipe.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') console.error(`taskfront: Cannot write to standard output: ${error.message}`);
  process.exit(error.code === 'EPIPE' ? 0 : ExitStatus.Failure);
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : ExitStatus.Usage;
  } else if (error instanceof TaskfrontError) {
    printFailure(error, process.argv.includes('--json'));
    process.exitCode = ExitStatus.Failure;
  } else {
    throw error;
  }
}
