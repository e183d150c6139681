import { commute, createRuntime, type Handle, type Recorder, type Runtime, read, readWrite } from '@taskfront/runtime';

export const CODELETS = new URL('../apps/bench/codelets/task-flow.js', DIST_URL);

const MODES = [read, readWrite, commute];
const HANDLES = 24;
const HANG_MS = 60_000;

interface RandomTask {
  handles: number[];
  modes: number[];
  numbers: number[];
  priority: number;
}

type Mix = (views: Int32Array[], numbers: number[]) => void;
type Random = (below: number) => number;

export interface StressResult {
  /** Graphs that ran to their end, and gave the sequential result. */
  correct: number;
  /** Graphs that ended with the injected exception, or with the abort's reason. */
  failed: number;
  aborted: number;
  tasks: number;
}

function seeded(seed: number): Random {
  let state = seed;
  return (below) => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return Math.floor(((state >>> 0) / 2 ** 32) * below);
  };
}

function randomTasks(random: Random): RandomTask[] {
  const handleCount = 1 + random(HANDLES);
  // A favoured mode makes long groups of readers or of commuting tasks.
  const [favourite, bias] = [random(3), random(100)];
  return Array.from({ length: 1 + random(random(4) === 0 ? 600 : 60) }, () => {
    const handles = [...new Set(Array.from({ length: random(5) }, () => random(handleCount)))];
    const modes = handles.map(() => (random(100) < bias ? favourite : random(3)));
    const digits = modes.reduce((sum, mode, k) => sum + mode * 3 ** k, 0);
    return { handles, modes, numbers: [random(1e6), digits, random(8) ? 0 : random(20_000), 0], priority: random(3) };
  });
}

async function withinTime<T>(promise: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const hang = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error('The graph hangs.')), HANG_MS);
  });
  return await Promise.race([promise, hang]).finally(() => clearTimeout(timer));
}

async function runOne(runtime: Runtime, data: Handle<Int32Array>[], mix: Mix, random: Random, result: StressResult) {
  const tasks = randomTasks(random);
  const expected = data.map((_, k) => Int32Array.of(k, 0));
  for (const [k, { view }] of data.entries()) view.set(expected[k]);
  for (const { handles, numbers } of tasks) {
    mix(
      handles.map((handle) => expected[handle]),
      numbers,
    );
  }
  const fault = (['failed', 'aborted'] as const)[random(10)];
  const victim = tasks[random(tasks.length)];
  if (fault === 'failed') victim.numbers[3] = 1;

  const submitAll = (to: Recorder): void => {
    for (const { handles, modes, numbers, priority } of tasks) {
      const accesses = handles.map((handle, k) => MODES[modes[k]](data[handle]));
      to.submit('mix', accesses, numbers, { priority });
    }
  };
  const controller = new AbortController();
  const { signal } = controller;
  const replayed = random(2) === 0;
  if (!replayed) submitAll(runtime);
  const run = replayed ? runtime.record(submitAll).run({ signal }) : runtime.waitForAll({ signal });
  if (fault === 'aborted') (random(2) ? setImmediate : queueMicrotask)(() => controller.abort());
  result.tasks += tasks.length;
  try {
    await withinTime(run);
  } catch (error) {
    const injected = fault === 'failed' && String(error).endsWith(`injected ${victim.numbers[0]}`);
    if (!injected && !(signal.aborted && error === signal.reason)) throw error;
    result[fault]++;
    return;
  }
  if (fault === 'failed') throw new Error('An exception was lost.');
  if (data.some(({ view }, k) => view[0] !== expected[k][0])) throw new Error('The result is not the sequential one.');
  result.correct++;
}

/** Runs random graphs, streamed and replayed, with exceptions and aborts. Throws at a wrong result or a hang. */
export async function stress(threads: number, graphs: number, seed: number, window?: number): Promise<StressResult> {
  const { mix } = (await import(/* @vite-ignore */ CODELETS.href)) as { mix: Mix };
  const runtime = await createRuntime({ threads, codelets: CODELETS, window });
  const data = Array.from({ length: HANDLES }, () => runtime.vector(2, Int32Array));
  const random = seeded(seed);
  const result = { correct: 0, failed: 0, aborted: 0, tasks: 0 };
  for (let graph = 0; graph < graphs; graph++) {
    await runOne(runtime, data, mix, random, result).catch((cause) => {
      throw new Error(`Graph ${graph} of seed ${seed}, on ${threads} threads: ${cause}`, { cause });
    });
  }
  await runtime.close();
  return result;
}
