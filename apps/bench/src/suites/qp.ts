import { join } from 'node:path';
import { readQps, solveQp } from '@taskfront/lp';
import { nameOf, optimaOf, relativeError } from '../programs';
import type { BenchOptions, Cell, Suite, Table } from '../suite';

const TIME_LIMIT = 20;
const QUICK = 3;

async function run(options: BenchOptions): Promise<Table[]> {
  const { data = '', files, only, quick } = options;
  const optima = optimaOf(options, 'qp');
  const names = [...optima.keys()].filter((name, k) => only?.includes(name) ?? (!quick || k < QUICK));
  const rows: Cell[][] = [];
  for (const file of [...files, ...names.map((name) => join(data, 'qp', `${name}.qps.gz`))]) {
    const problem = await readQps(file);
    const { status, objective, residuals, iterations, seconds } = await solveQp(problem, { timeLimit: TIME_LIMIT });
    const known = optima.get(nameOf(file));
    const error = known === undefined ? null : relativeError(objective, known);
    const worst = Math.max(residuals.primal, residuals.dual, residuals.gap);
    rows.push([nameOf(file), problem.A.rows, problem.A.cols, status, worst, error, iterations, 1000 * seconds]);
  }
  const solved = rows.filter((row) => row.includes('optimal')).length;
  const note =
    rows.length > 0
      ? `One run with default options, reading excluded. ${solved} of ${rows.length} are optimal within ${TIME_LIMIT} s.`
      : 'Skipped: give QPS files, or the folder of public data with --data or TASKFRONT_DATA.';
  const columns = ['problem', 'rows', 'columns', 'status', 'worst residual', 'objective error', 'iterations', 'ms'];
  return [{ title: 'Quadratic programs', notes: [note], columns, rows }];
}

export const qp: Suite = { name: 'qp', description: 'Convex quadratic programs of Maros and Mészáros', run };
