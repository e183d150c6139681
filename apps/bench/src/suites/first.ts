import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { contestRules } from '../contest/contest';
import { definite } from '../first/definite';
import { pivoted } from '../first/pivoted';
import { filesIn } from '../problems';
import type { BenchOptions, Suite } from '../suite';
import { type Target, targetTable } from '../targets';
import { bestInTurn, repeatsFor } from '../timing';

const COMMAND_MATRIX = 'bcsstk25';

async function wholeCommand(options: BenchOptions): Promise<Target[]> {
  const path = filesIn(options, 'spd').get(COMMAND_MATRIX);
  if (!path || options.files.length > 0 || options.only?.includes(COMMAND_MATRIX) === false) return [];
  const node = (...args: string[]) => {
    return (): void => {
      const { status, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
      if (status !== 0) throw new Error(stderr);
    };
  };
  const calls = [node(fileURLToPath(new URL('cli.js', DIST_URL)), 'solve', path), node('-e', '0')];
  const [command, bare] = await bestInTurn(calls, repeatsFor(options.quick));
  const measure = 'The whole process of taskfront solve, ms more than node -e 0';
  return [{ measure, results: [[COMMAND_MATRIX, command - bare]], sense: '≤', each: 200, signed: true }];
}

export const first: Suite = {
  name: 'first',
  description: 'The call solve, cold and warm, against the best peer and setting on each matrix',
  async run(options) {
    const parts = [await definite(options), await pivoted(options)];
    const targets = [...parts.flatMap((part) => part.targets), ...(await wholeCommand(options))];
    const notes = [...contestRules(options.quick), ...new Set(parts.flatMap((part) => part.notes))];
    return [...parts.flatMap((part) => part.tables), targetTable('The first answer: targets', targets, notes)];
  },
};
