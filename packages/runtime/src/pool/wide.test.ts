// Many threads and large arrays. The arrays are reserved, and only a few of their pages are touched.
import { setImmediate } from 'node:timers/promises';
import { MessagePort } from 'node:worker_threads';
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { LONGEST_ARRAY } from '#host';
import { read, readWrite } from '../flow/accesses';
import { createRuntime } from '../flow/runtime';
import { writes } from '../graph/access';
import { GraphBuilder } from '../graph/builder';
import { sharedArray, sharedArrays } from '../memory/shared-array';
import { CODELETS, withCode } from '../threads.fixture';
import { callOnWorker } from './call';
import { runGraph } from './run-graph';

/** More than one word of a WorkerSet holds. */
const THREADS = 34;
const runtime = await createRuntime({ threads: THREADS, codelets: CODELETS });
afterAll(() => runtime.close());

/** Counts the messages to threads from now on. The clock stands still, so that no run is retired meanwhile. */
function watchMessages() {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const post = vi.spyOn(MessagePort.prototype, 'postMessage');
  onTestFinished(() => {
    vi.runAllTimers().useRealTimers();
    post.mockRestore();
  });
  return async (work) => {
    post.mockClear();
    await work();
    return post.mock.calls.length;
  };
}

function meetAll(to, gate) {
  for (let k = 0; k < THREADS; k++) to.submit('meet', [read(gate)], [THREADS]);
}

test('a task on a new handle costs two messages, and a task on a known one none', async () => {
  const messagesOf = watchMessages();
  const gate = runtime.vector(1, Int32Array);
  meetAll(runtime, gate);
  await runtime.waitForAll();
  const x = runtime.vector(1);
  const increment = () => {
    runtime.submit('increment', [readWrite(x)]);
    return runtime.waitForAll();
  };
  expect(await messagesOf(increment)).toBe(2);
  expect(await messagesOf(increment)).toBe(0);
  expect(await messagesOf(() => runtime.unregister(x))).toBe(1);
  expect(x.view[0]).toBe(2);
});

test('sleeping workers wake each other for a later round, with no message', async () => {
  const messagesOf = watchMessages();
  const gate = runtime.vector(1, Int32Array);
  const graph = runtime.record((to) => meetAll(to, gate));
  const submitted = () => {
    meetAll(runtime, gate);
    return runtime.waitForAll();
  };
  for (const run of [() => graph.run(), submitted]) {
    for (let round = 0; round < 10; round++) {
      gate.view[0] = 0;
      const tasks = async () => expect((await run()).workers.map(({ tasks }) => tasks)).toEqual(Array(THREADS).fill(1));
      expect((await messagesOf(tasks)) > 0).toBe(round === 0);
    }
  }
});

test('a thread that missed some handles has them before its first task', async () => {
  for (let round = 0; round < 5; round++) {
    const [gate, dropped] = [runtime.vector(1, Int32Array), runtime.vector(1)];
    runtime.submit('empty', [read(gate), read(dropped)]);
    await runtime.unregister(dropped);
    const parts = Array.from({ length: THREADS }, () => runtime.vector(1));
    for (const part of parts) runtime.submit('meetThenIncrement', [read(gate), readWrite(part)], [THREADS]);
    await runtime.waitForAll();
    expect(parts.map(({ view }) => view[0])).toEqual(Array(THREADS).fill(1));
  }
});

test('a context that has changed in place is sent again', async () => {
  const builder = new GraphBuilder();
  builder.submit('count', [writes(builder.handle())], [0], 1);
  const [graph, first, second] = [builder.finish(), sharedArray(Int32Array, 1), sharedArray(Int32Array, 1)];
  const options = {
    program: { module: CODELETS.href, name: 'program' },
    context: { counts: first },
    threads: 1,
    runtime,
  };
  for (const counts of [first, first, second, first]) {
    options.context.counts = counts;
    await runGraph(graph, options);
  }
  expect([first[0], second[0]]).toEqual([3, 1]);
});

test('views that reach past 4 GiB arrive whole', async () => {
  const { low, long, high } = sharedArrays({
    low: [Float64Array, 8],
    long: [Float64Array, 2 ** 29 + 10],
    high: [Int16Array, 8],
  });
  const length = runtime.vector(1);
  for (const view of [long, high]) {
    runtime.submit('stampEnd', [readWrite(runtime.register(view)), readWrite(length)], [7]);
    expect([(await runtime.waitFor(length))[0], view.at(-1)]).toEqual([view.length, 7]);
  }
  expect(low.some(Boolean)).toBe(false);
  const argument = { list: [high], map: new Map([[1, long]]) };
  const { list, map } = await callOnWorker({ module: CODELETS.href, name: 'sameAgain' }, argument, { runtime });
  const shapeOf = (view) => [view.constructor, view.byteOffset, view.length, view.at(-1)];
  expect([list[0], map.get(1)].map(shapeOf)).toEqual([high, long].map(shapeOf));
});

test('a tiled matrix may have more elements than an array can', async () => {
  const A = runtime.tiledMatrix({ rows: 66_000, cols: 66_000, tileSize: 22_000, type: Uint8Array });
  runtime.submit('stampEnd', [readWrite(A.tile(2, 2)), readWrite(runtime.vector(1))], [9]);
  await runtime.waitForAll();
  expect(A.get(65_999, 65_999)).toBe(9);
});

test.runIf(LONGEST_ARRAY <= 2 ** 32)('an array that is too long for the engine is refused by name', () => {
  expect(() => runtime.vector(2 ** 32 + 1, Uint8Array)).toThrow(withCode('TOO_LARGE', /2³² elements.*Node.js 22/));
});

test('a misspelt option warns once, and the call goes on', async () => {
  const warning = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => warning.mockRestore());
  const own = await createRuntime({ threads: 1, codelets: CODELETS, windows: 8 });
  for (let k = 0; k < 3; k++) own.submit('empty', [], [], { priorty: 1 });
  expect((await own.waitForAll({ abort: 1 })).workers[0].tasks).toBe(3);
  await own.record((graph) => graph.submit('empty', [], [], { cost: 2 })).run({ tracing: true });
  await own.close();
  expect(warning.mock.calls.map(([message]) => /no field '(\w+)'/.exec(message)[1])).toEqual([
    'windows',
    'priorty',
    'abort',
    'tracing',
  ]);
});

test('small runs do not wait for a thread that another has taken', async () => {
  const own = await createRuntime({ threads: 4, codelets: CODELETS });
  const gate = own.vector(1, Int32Array);
  const meet = (to) => to.submit('meet', [read(gate)], [4]);
  meet(own);
  await Promise.all([own.waitForAll(), ...[0, 1, 2].map(() => own.record(meet).run())]);
  expect(gate.view[0]).toBe(4);
  await own.close();
});

test('a run that has failed leaves nothing in its words for the next', async () => {
  const own = await createRuntime({ threads: 1, codelets: CODELETS });
  const [x, y] = [own.vector(1), own.vector(1)];
  const graph = own.record((to) => {
    for (let k = 0; k < 200; k++) to.submit('increment', [readWrite(x)]);
    to.submit('failOnSeventh', [readWrite(x), readWrite(y)]);
  });
  let failures = 0;
  for (let round = 0; round < 700; round++) {
    own.submit('empty', []);
    await own.waitForAll();
    await graph.run().catch(() => failures++);
  }
  expect([x.view[0], failures]).toEqual([700 * 200, 100]);
  await own.close();
});

test('a thread that starts late does not join a run that has ended', async () => {
  const own = await createRuntime({ threads: 4 });
  const builder = new GraphBuilder();
  for (let k = 0; k < 4; k++) builder.submit('whoAmI', [], [], 1);
  const graph = builder.finish();
  const [stale, counts] = [sharedArray(Int32Array, 4), sharedArray(Int32Array, 4)];
  const options = { program: { module: CODELETS.href, name: 'program' }, threads: 4, runtime: own };
  const standIn = (whoAmI) => ({ kernels: () => ({ whoAmI }), milliseconds: 1000, longestTask: 1 });
  const failing = standIn(() => JSON.parse('{'));
  await expect(runGraph(graph, { ...options, context: { counts: stale }, standIn: failing })).rejects.toThrow();
  await setImmediate();
  // The same words, in rounds that last until the threads have come.
  for (; !counts.some(Boolean); await setImmediate())
    await runGraph(graph, { ...options, context: { counts }, standIn: standIn(() => Atomics.wait(stale, 0, 0, 2)) });
  await own.close();
  expect(stale.some(Boolean)).toBe(false);
});
