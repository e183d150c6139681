#!/usr/bin/env node
import '../../../entries/accelerate';
import { readFileSync } from 'node:fs';
import { TaskfrontError } from '@taskfront/errors';
import { Command, CommanderError } from 'commander';
import { defineAnalyze } from './commands/analyze';
import { defineBench } from './commands/bench';
import { defineDoctor } from './commands/doctor';
import { defineEigs } from './commands/eigs';
import { defineFactorize } from './commands/factorize';
import { defineLp } from './commands/lp';
import { defineSolve } from './commands/solve';
import { surviveClosedPipes } from './files';
import { warnOfRepeatedFlags } from './options';
import { ExitStatus, printFailure, reportFor, warn } from './report';

const { version, description } = JSON.parse(readFileSync(new URL('../package.json', DIST_URL), 'utf8'));
const program = new Command('taskfront')
  .description(description)
  .version(version)
  .showHelpAfterError('Add --help to see the options.')
  .exitOverride();
for (const define of [defineSolve, defineFactorize, defineAnalyze, defineEigs, defineLp, defineBench, defineDoctor])
  define(program);
for (const command of program.commands) warnOfRepeatedFlags(command);
program.hook('preSubcommand', (_, command) => reportFor(command));
surviveClosedPipes();

// Node.js would print the library's warnings in the library's words.
const nodeListeners = process.listeners('warning');
process.removeAllListeners('warning').on('warning', (warning) => {
  if (warning.name === 'TaskfrontWarning') warn(warning.message);
  else for (const listener of nodeListeners) listener(warning);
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
