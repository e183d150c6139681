import { setTimeout } from 'node:timers/promises';
import { TaskfrontError } from '@taskfront/errors';
import { expect, test, vi } from 'vitest';
import { program } from '../codelets.fixture';
import { readWrite } from '../flow/accesses';
import { createRuntime } from '../flow/runtime';
import { commutes, writes } from '../graph/access';
import { GraphBuilder } from '../graph/builder';
import { runGraphSync } from '../graph/run-sync';
import { sharedArray } from '../memory/shared-array';
import { Control, createControlWords } from '../schedule/control';
import { arrival, CODELETS, openGate, withCode } from '../threads.fixture';
import { callOnWorker } from './call';
import { Pool } from './pool';
import { Run } from './run';
import { type RunOptions, runGraph } from './run-graph';

const module = CODELETS.href;

/** Tasks of [codelet, number]; with `chained`, each follows the one before. */
function graphOf(tasks: [string, number?][], chained = false) {
  const builder = new GraphBuilder();
  const x = builder.handle();
  for (const [codelet, number = 0] of tasks) builder.submit(codelet, chained ? [writes(x)] : [], [number], 1);
  return builder.finish();
}

function setUp(more: Partial<RunOptions> = {}) {
  const context = { counts: sharedArray(Int32Array, 8), gate: sharedArray(Int32Array, 1) };
  return { ...context, options: { program: { module, name: 'program' }, context, threads: 4, ...more } };
}

const counting = (() => {
  const builder = new GraphBuilder();
  for (let k = 0; k < 8; k++) builder.handle();
  for (let k = 0; k < 8000; k++) builder.submit('count', [commutes(k % 8), commutes((3 * k) % 8)], [k % 8], 1);
  return builder.finish();
})();

async function expectPoolWorks(more: Partial<RunOptions> = {}) {
  const { counts, options } = setUp(more);
  const stats = await runGraph(counting, options);
  expect([...counts]).toEqual(Array(8).fill(1000));
  return stats;
}

test('one graph serves several runs at once, under every policy', async () => {
  const policies = [{}, { locality: false }, { priorities: false }];
  await Promise.all([1, 2, 8].flatMap((threads) => policies.map((policy) => expectPoolWorks({ threads, policy }))));
});

test('every worker takes part, under a number of its own', async () => {
  const { counts, options } = setUp({ trace: true });
  const { workers, trace } = await runGraph(
    graphOf([...Array(4).fill(['meet', 4]), ...Array(99).fill(['whoAmI'])]),
    options,
  );
  expect(
    Array.from(trace?.worker ?? [])
      .slice(0, 4)
      .sort(),
  ).toEqual([0, 1, 2, 3]);
  expect(workers.map(({ tasks }) => tasks - 1)).toEqual([...counts.subarray(0, 4)]);
});

test('a profile has a duration for each task, and progress ends at 1', async () => {
  const fractions: number[] = [];
  const { gate, options } = setUp({ profile: true });
  const onProgress = (fraction: number) => fractions.push(fraction) && fraction === 0.5 && openGate(gate);
  const { durations = [] } = await runGraph(graphOf([['count'], ['meet', 2]], true), { ...options, onProgress });
  expect(fractions).toContain(0.5);
  expect(fractions.at(-1)).toBe(1);
  expect([...durations].map((duration) => duration > 0)).toEqual([true, true]);
  expect((await runGraph(graphOf([]), options)).workers).toHaveLength(4);
});

test('a TaskfrontError arrives intact, and the tasks after it do not run', async () => {
  const { counts, options } = setUp();
  const error = await runGraph(graphOf([['count'], ['pivot', 17], ['count']], true), options).catch((e) => e);
  expect(error).toBeInstanceOf(TaskfrontError);
  expect(error).toMatchObject({ code: 'NOT_POSITIVE_DEFINITE', message: 'bad pivot', index: 17 });
  expect(counts[0]).toBe(1);
  await expectPoolWorks();
});

test.each([
  ['explode', {}, withCode('TASK_FAILED', /"explode" failed: out of fuel/)],
  ['exit', {}, withCode('WORKER_DIED', /code: 7/)],
  ['missing', {}, withCode('INVALID_INPUT', /no codelet "missing"/)],
  ['count', { program: { module, name: 'missing' } }, withCode('INVALID_INPUT', /no function "missing"/)],
  ['count', { context: { f() {} } }, withCode('INVALID_INPUT', /cannot be sent/)],
  ['count', { threads: 0 }, withCode('INVALID_INPUT', /threads/)],
  ['count', { runtime: {} }, withCode('INVALID_INPUT', /createRuntime/)],
])('%s with %o rejects, and the pool goes on', async (codelet, more, expected) => {
  await expect(runGraph(graphOf([[codelet]]), setUp(more).options)).rejects.toEqual(expected);
  await expectPoolWorks();
});

test('an abort waits for the running task, and starts no other', async () => {
  const controller = new AbortController();
  const { counts, gate, options } = setUp({ signal: controller.signal });
  const run = runGraph(graphOf([['meet', 2], ['count']], true), options).catch((reason) => reason);
  await arrival(gate, 1);
  controller.abort('enough');
  expect(await Promise.race([run, setTimeout(30, 'pending')])).toBe('pending');
  openGate(gate);
  expect(await run).toBe('enough');
  expect(counts[0]).toBe(0);
  await expect(runGraph(counting, options)).rejects.toBe('enough');
});

test("a runtime's pool runs a second graph while the first is stuck", async () => {
  const runtime = await createRuntime({ threads: 2 });
  const { gate, options } = setUp({ runtime });
  const stuck = runGraph(graphOf([['meet', 2]]), options);
  await arrival(gate, 1);
  expect((await expectPoolWorks({ runtime })).workers).toHaveLength(2);
  openGate(gate);
  await stuck;
  await runtime.close();
  await expect(runGraph(counting, options)).rejects.toEqual(withCode('DISPOSED'));
});

test('callOnWorker shares memory, clones the rest, and keeps errors intact', async () => {
  const shared = sharedArray(Float64Array, 1).fill(3);
  const result = await callOnWorker({ module, name: 'double' }, { shared, plain: 5 });
  expect(result).toEqual({ shared: Float64Array.of(6), plain: 10 });
  expect(shared[0]).toBe(6);
  const refusal = callOnWorker({ module, name: 'refuse' }, 4);
  await expect(refusal).rejects.toMatchObject({ code: 'NOT_POSITIVE_DEFINITE', index: 4 });
});

test('an aborted call gives its thread back', async () => {
  const runtime = await createRuntime({ threads: 1 });
  const controller = new AbortController();
  const gate = sharedArray(Int32Array, 1);
  const call = callOnWorker({ module, name: 'forever' }, gate, { runtime, signal: controller.signal });
  await arrival(gate, 1);
  controller.abort('enough');
  await expect(call).rejects.toBe('enough');
  await expectPoolWorks({ runtime });
  await runtime.close();
});

test("an aborted call leaves a thread that holds the state of a user's codelets", async () => {
  const runtime = await createRuntime({ threads: 1, codelets: CODELETS });
  const [gate, calls] = [sharedArray(Int32Array, 1), runtime.vector(1, Int32Array)];
  const controller = new AbortController();
  runtime.submit('useScratch', [readWrite(calls)], [1]);
  await runtime.waitForAll();
  const call = callOnWorker({ module, name: 'meetOne' }, gate, { runtime, signal: controller.signal });
  await arrival(gate, 1);
  controller.abort('enough');
  await expect(call).rejects.toBe('enough');
  openGate(gate);
  runtime.submit('useScratch', [readWrite(calls)], [1]);
  await runtime.close();
  expect(calls.view[0]).toBe(2);
});

test('a worker that joins a run late gets the context that the run began with', () => {
  const pool = new Pool(2);
  const post = vi.spyOn(pool, 'post').mockResolvedValue(undefined);
  const shared = sharedArray(Int32Array, 1);
  const contextOf = (value) => ({
    inner: { value, list: [value] },
    own: Int32Array.of(value),
    map: new Map([[0, value]]),
    shared,
  });
  const context = contextOf(0);
  const run = new Run(pool, new Control(createControlWords(2), pool.parking), [0, 1], {
    kind: 'replay',
    program: { context },
  });
  context.inner.value = context.inner.list[0] = context.own[0] = 1;
  context.map.set(0, 1);
  run.join(1);
  const sent = post.mock.calls[0][1].program.context;
  expect(sent).toEqual(contextOf(0));
  expect(sent.shared).toBe(shared);
});

test('an allocation that fails is TOO_LARGE', () => {
  expect(() => sharedArray(Float64Array, 2 ** 50)).toThrow(withCode('TOO_LARGE', /8.0 PiB/));
});

test.each([0, 1, 3, 16])('teams run their rounds in turn, on %i threads', async (threads) => {
  const builder = new GraphBuilder();
  for (const cells of [0, 4]) {
    const handle = builder.handle();
    builder.submitTeam({ lead: 'lead', member: 'member', size: 4 }, [writes(handle)], [cells], 1);
    // Adds to the members that were run: too early, it would upset the lead.
    builder.submit('count', [writes(handle)], [cells + 2], 1);
  }
  const graph = builder.finish();
  for (let run = 0; run < 20; run++) {
    const { counts, options } = setUp({ threads, trace: true });
    const { trace } = threads ? await runGraph(graph, options) : runGraphSync(graph, program, options.context, options);
    expect([...counts]).toEqual([200, 500, 501, 0, 200, 500, 501, 0]);
    expect(trace?.end).toHaveLength(threads ? 2 * (201 + 500 + 1) : graph.tasks);
  }
});

test('threads join a run that the calling thread began, and close waits for its end', async () => {
  const runtime = await createRuntime({ threads: 4 });
  const { counts, options } = setUp({ runtime });
  let ranHere = 0;
  const count = (args, at) => {
    ranHere++;
    counts[args[at]]++;
    for (const until = performance.now() + 2; performance.now() < until; );
  };
  const standIn = { kernels: () => ({ count }), milliseconds: 1000, longestTask: 2 };
  const running = runGraph(counting, { ...options, standIn });
  await vi.waitFor(() => expect(ranHere).toBeGreaterThan(0), { interval: 1 });
  await runtime.close();
  expect([...counts]).toEqual(Array(8).fill(1000));
  expect((await running).workers.reduce((sum, { tasks }) => sum + tasks, 0)).toBe(8000);
  expect(ranHere).toBeLessThan(8000);
});
