// What a wide pool costs when there is little for it to do. Neither figure needs as many cores as threads.
import { execFileSync } from 'node:child_process';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { createRuntime, type Runtime, readWrite } from '@taskfront/runtime';
import type { Table } from '../suite';
import { median, timeOf } from '../timing';
import type { Cost } from './first-factorization';
import { CODELETS } from './stress';

const FEW = 2;
const manyFor = (quick: boolean): number => (quick ? 4 : 64);

/** By name: the milliseconds of idleness before a trip, and the trip. */
function tripsOn(runtime: Runtime): [string, number, () => Promise<unknown>][] {
  const x = runtime.vector(1);
  const submit = (handle = x, tasks = 1): Promise<unknown> => {
    for (let k = 0; k < tasks; k++) runtime.submit('empty', [readWrite(handle)]);
    return runtime.waitForAll();
  };
  const graph = runtime.record((to) => to.submit('empty', [readWrite(x)]));
  return [
    ['One task', 1, () => submit()],
    ['One task, after 60 ms of idleness', 60, () => submit()],
    ['One task on a new handle', 1, () => submit(runtime.vector(1))],
    ['A call', 1, () => runtime.call('empty', [readWrite(x)])],
    ['A recorded graph of one task', 1, () => graph.run()],
    ['A chain of 100 tasks', 1, () => submit(x, 100)],
  ];
}

export async function roundTrips(_threads: number, quick: boolean): Promise<Table> {
  const many = manyFor(quick);
  const runtimes = await Promise.all([FEW, many].map((threads) => createRuntime({ threads, codelets: CODELETS })));
  const trips = runtimes.map(tripsOn);
  const rows: Table['rows'] = [];
  for (const [kind, [name, pause]] of trips[0].entries()) {
    const times: number[][] = [[], []];
    for (let k = 0; k < (quick ? 2 : pause > 1 ? 50 : 500); k++) {
      for (const [side, some] of times.entries())
        some.push(await setTimeout(pause).then(() => timeOf(trips[side][kind][2])));
    }
    const [narrow, wide] = times.map((some) => 1000 * median(some));
    rows.push([name, narrow, wide, wide / narrow]);
  }
  for (const runtime of runtimes) await runtime.close();
  return {
    title: 'Submitting to an idle runtime, and waiting',
    notes: ['Medians, with the two runtimes in turn. Target for one task: at most 2×.'],
    columns: ['Round trip', `${FEW} threads, µs`, `${many} threads, µs`, 'Ratio'],
    rows,
  };
}

export async function threadCost(_threads: number, quick: boolean): Promise<Table> {
  const many = manyFor(quick);
  const program = fileURLToPath(new URL('bench-first.js', DIST_URL));
  const costOf = (model: string, threads: number): Cost =>
    JSON.parse(
      execFileSync(process.execPath, [program, model, quick ? '0.1' : '1', String(threads)], { encoding: 'utf8' }),
    );
  const rows = (quick ? ['grid2d'] : ['grid2d', 'shell', 'solid']).map((model) => {
    const pairs = Array.from({ length: quick ? 1 : 5 }, () => [costOf(model, FEW), costOf(model, many)]);
    const each = (of: keyof Cost): number =>
      median(pairs.map(([narrow, wide]) => wide[of] - narrow[of])) / (many - FEW);
    return [model, each('cpu'), each('bytes') / 1e6, each('planned') / 1e6];
  });
  return {
    title: `What each thread from ${FEW} to ${many} adds to a process's first factorization`,
    notes: [
      'Medians over pairs of new processes, with nested dissection. Targets: 100 ms and 10 MB.',
      'The last column is what the plan gives a thread for its stack and for spare update tiles. The part of it that is touched is in the peak.',
    ],
    columns: ['Matrix', 'CPU ms', 'Peak MB', 'Planned for its work, MB'],
    rows,
  };
}
