import { type Command, InvalidArgumentError } from 'commander';
import { runBench } from '../bench/run';
import { addKindOptions } from '../methods';
import { finiteNumber, jsonOption, wholeNumber } from '../options';
import {
  addComputeOptions,
  addFrontOptions,
  addMatrixFileOptions,
  addOutOfCoreOptions,
  gridOption,
  orderingOption,
} from '../problem';

function scaleFactor(text: string): number {
  if (Number(text) > 0 && Number(text) <= 100) return Number(text);
  throw new InvalidArgumentError('Give a factor above 0 and up to 100, such as 0.5.');
}

function seconds(text: string): number {
  if (finiteNumber(text) >= 0) return Number(text);
  throw new InvalidArgumentError('Give seconds, 0 or more.');
}

export function defineBench(program: Command): void {
  const command = program
    .command('bench')
    .description('measure how each phase speeds up with threads, on your matrices or on generated models')
    .argument('[matrices...]', 'files in any format that solve reads; - for standard input (default: the models)')
    .option(
      '-t, --threads <counts>',
      "the counts to measure, such as 1,2,4 (default: doublings up to the host's cores)",
    )
    .option('--models <names>', 'some of grid2d,shell,solid,grid3d')
    .option('--scale <factor>', "multiplies each side of a model's grid", scaleFactor)
    .addOption(gridOption('a generated problem on a grid, such as 40x40x40'))
    .option('--runs <n>', 'the least number of runs of each phase', wholeNumber(1), 3)
    .option('--time <seconds>', 'the least time for the runs of each phase', seconds, 0.5)
    .option('-o, --out <folder>', 'where bench.html, bench.csv and bench.json go', 'bench-results');
  addMatrixFileOptions(command).addOption(orderingOption());
  addKindOptions(addOutOfCoreOptions(addComputeOptions(addFrontOptions(command))))
    .addOption(jsonOption())
    .action(runBench);
}
