import { createRuntime, type Recorder, read, readWrite } from '@taskfront/runtime';
import { Piscina } from 'piscina';
import { buildPeer, runPeer, scratchFolder } from '../native-peer';
import type { Table } from '../suite';
import { CODELETS } from './stress';
import { bestTime } from './timing';

const HANDLES = 1024;
/** A virtual machine's cores may share a cache at one moment and not at the next, so the contenders take turns. */
const ROUNDS = 5;

const STARPU = {
  name: 'StarPU',
  source: 'starpu.c',
  flags: ['-I/usr/include/starpu/1.3', '-I/usr/include/starpu/1.4', '-lstarpu-1.3'],
  packages: 'libstarpu-dev',
};

/** Microseconds a task with one piscina task each, which carries its three views and waits for nothing. */
async function timePiscina(threads: number, tasks: number, repeats: number): Promise<number> {
  const piscina = new Piscina({ filename: CODELETS.href, minThreads: threads, maxThreads: threads });
  const views = Array.from({ length: 3 }, () => new Float64Array(new SharedArrayBuffer(8)));
  const time = await bestTime(() => Promise.all(Array.from({ length: tasks }, () => piscina.run(views))), repeats);
  await piscina.destroy();
  return (1e3 * time) / tasks;
}

export async function emptyTasks(threads: number, quick: boolean): Promise<Table> {
  const [tasks, repeats] = quick ? [2000, 1] : [100_000, 15];
  const runtime = await createRuntime({ threads, codelets: CODELETS });
  const handles = Array.from({ length: HANDLES }, () => runtime.vector(1));
  const submitAll = (to: Recorder): void => {
    for (let k = 0; k < tasks; k++) {
      const [a, b, c] = [handles[(7 * k + 1) % HANDLES], handles[(13 * k + 6) % HANDLES], handles[k % HANDLES]];
      to.submit('empty', [read(a), read(b), readWrite(c)]);
    }
  };
  const stream = (): Promise<unknown> => {
    submitAll(runtime);
    return runtime.waitForAll();
  };
  const graph = runtime.record(submitAll);
  const peer = buildPeer(STARPU);
  const env = { STARPU_SCHED: 'lws', STARPU_NCPU: String(threads), STARPU_SILENT: '1', STARPU_HOME: scratchFolder() };
  const perTask = async (run: () => Promise<unknown>): Promise<number> =>
    (1e3 * (await bestTime(run, repeats))) / tasks;
  let [streamed, replayed] = [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY];
  let starpu: number | null = null;
  for (let round = 0; round < (quick ? 1 : ROUNDS); round++) {
    streamed = Math.min(streamed, await perTask(stream));
    replayed = Math.min(replayed, await perTask(() => graph.run()));
    if (!('path' in peer)) continue;
    const time = runPeer<number>(peer.path, [tasks, HANDLES, Math.min(repeats, 5)], env);
    starpu = Math.min(time, starpu ?? time);
  }
  const leaves = runtime.vector(tasks / 2);
  const nested = await perTask(() => runtime.call('halve', [readWrite(leaves)]));
  await runtime.close();

  const piscina = await timePiscina(threads, tasks / 10, Math.min(repeats, 3));
  const times = { 'Taskfront, submitted': streamed, 'Taskfront, replayed': replayed, 'StarPU lws': starpu, piscina };
  return {
    title: `${tasks} empty tasks with three handles each, on ${threads} threads`,
    notes: [
      `Each reads two of ${HANDLES} handles and writes a third. Best of several runs in turn; submission is included.`,
      `In a binary tree of nested tasks, each on a half of its parent's view, one costs ${nested.toFixed(2)} µs.`,
      `piscina runs ${tasks / 10} tasks and tracks no dependencies.`,
      'Targets: submitted, 12× StarPU and 50× piscina; replayed, 25× StarPU.',
      ...('skipped' in peer ? [peer.skipped] : []),
    ],
    columns: ['Runtime', 'µs a task', '× as fast as StarPU', '× as fast as piscina'],
    rows: Object.entries(times).map(([name, time]) => [
      name,
      time,
      time && starpu && starpu / time,
      time && piscina / time,
    ]),
    chart: { kind: 'bars', label: 'Runtime', values: ['µs a task'], unit: 'µs' },
  };
}
