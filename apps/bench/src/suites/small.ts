import { inC, inJavaScript } from '../contest/contenders';
import { Contest, contestRules } from '../contest/contest';
import { stepTime } from '../contest/outcome';
import { tiny } from '../linalg/tiny';
import { chooseProblems } from '../problems';
import type { BenchOptions, Cell, Suite, Table } from '../suite';
import { ratio, type Target, targetTable } from '../targets';

const MATRICES = ['1138_bus', 'nos7', 'bcsstk14'];

async function run(options: BenchOptions): Promise<Table[]> {
  const notes: string[] = [];
  const rows: Cell[][] = [];
  const times: Target = { measure: "Refactorize + solve, × CHOLMOD's time", results: [], sense: '≤', each: 2 };
  const threads: Target = { measure: 'Threads started', results: [], sense: '≤', each: 0 };
  for (const { name, load } of chooseProblems(options, MATRICES)) {
    const A = await load();
    const sync = inJavaScript('Taskfront', { solver: 'taskfront', options: {}, sync: true });
    const contenders = [sync, ...inC('cholmod', 'default', options, notes)];
    const contest = new Contest(name, A, options.quick).run(contenders.map((one) => ({ ...one, width: 1 })));
    const [ours, theirs] = [contest.best('Taskfront'), contest.best('CHOLMOD')];
    const slowdown = ratio(stepTime(ours), stepTime(theirs));
    const microseconds = [ours, theirs].flatMap((one) => [ratio(one?.refactorization, 1e-3), ratio(one?.solve, 1e-3)]);
    rows.push([name, A.cols, ...microseconds, theirs?.method ?? null, slowdown, ours?.backwardError ?? null]);
    times.results.push([name, slowdown]);
    threads.results.push([name, ours?.threadsStarted ?? null]);
    notes.push(...contest.failures);
  }
  if (rows.length === 0) notes.push(`Skipped: it needs ${MATRICES.join(', ')} in spd/ of --data, or your own files.`);
  const tinier = await tiny(options);
  const phases = ['Refactorize', 'Solve', 'CHOLMOD refactorize', 'CHOLMOD solve'];
  return [
    ...tinier.tables,
    {
      title: 'Small systems on the calling thread, µs',
      notes: [...contestRules(options.quick), 'CHOLMOD makes its default choice of ordering and method.'],
      columns: ['Matrix', 'n', ...phases, 'Its method', "× CHOLMOD's time", 'Backward error'],
      rows,
      chart: { kind: 'bars', label: 'Matrix', values: ["× CHOLMOD's time"], unit: "× CHOLMOD's time", reference: 1 },
    },
    targetTable('Small systems: targets', [...tinier.targets, times, threads], [...tinier.notes, ...notes]),
  ];
}

export const small: Suite = {
  name: 'small',
  description: 'Sync calls on tiny and small systems, against SciPy, KLU and CHOLMOD',
  run,
};
