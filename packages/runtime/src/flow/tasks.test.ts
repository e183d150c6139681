// Calls, nested tasks, what a wait does not wait for, and what a trace or a failure says of a task.
import { setTimeout } from 'node:timers/promises';
import { afterAll, describe, expect, test } from 'vitest';
import { toChromeTrace } from '../inspect/chrome-trace';
import { arrival, CODELETS, openGate, ownRuntime, WAYS, withCode } from '../threads.fixture';
import { commute, read, readWrite, reduce } from './accesses';
import { createRuntime } from './runtime';

const runtime = await createRuntime({ threads: 4, codelets: CODELETS, trace: true });
afterAll(() => runtime.close());

const OUT_OF_FUEL = withCode('TASK_FAILED', /out of fuel/);
const count = (length) => Array.from({ length }, (_, k) => k);
const [MEET, APPEND, RANK, FAIL, GATED, HUGE] = count(6);

describe('a wait', () => {
  test.each([2, 64])('and a submitter pass a long task and its successors, in a window of %i', async (window) => {
    const own = await ownRuntime({ threads: 2, window, trace: true });
    const [gate, x] = [own.vector(1, Int32Array), own.vector(1)];
    const blocked = window === 2 ? 1 : 60;
    for (let k = 0; k < blocked; k++) own.submit('meet', [readWrite(gate)], [2]);
    for (let k = 0; k < 200; k++) own.submit('increment', [k % 3 ? commute(x) : readWrite(x)], count(k % 7));
    expect([(await own.waitFor(x))[0], gate.view[0]]).toEqual([200, 1]);
    openGate(gate.view);
    expect((await own.waitForAll()).trace.numbers.slice(blocked)).toEqual(count(200).map((k) => count(k % 7)));
  });

  test('passes a long task when tasks with many numbers fill the window', async () => {
    const [gate, x] = [runtime.vector(1, Int32Array), runtime.vector(1)];
    runtime.submit('meet', [readWrite(gate)], [2]);
    for (let k = 0; k < 30; k++) runtime.submit('sum', [readWrite(x), read(x)], new Float64Array(20_000 + k).fill(1));
    expect((await runtime.waitFor(x))[0]).toBe(30 * 20_000 + 15 * 29);
    openGate(gate.view);
    await runtime.waitForAll();
  });

  test('for room lets the event loop turn, even when there is room', async () => {
    let hasTurned = false;
    setImmediate(() => (hasTurned = true));
    await runtime.waitForRoom();
    expect(hasTurned).toBe(true);
  });

  test('needs no free worker', async () => {
    const [gate, x] = [runtime.vector(1, Int32Array), runtime.vector(1)];
    for (let k = 0; k < 100; k++) runtime.submit('increment', [commute(x)]);
    for (let k = 0; k < 8; k++) runtime.submit('meet', [read(gate), read(x)], [9]);
    await arrival(gate.view, 4);
    expect((await runtime.waitFor(read(x)))[0]).toBe(100);
    await runtime.unregister(runtime.vector(1));
    openGate(gate.view);
    await runtime.waitForAll();
  });

  test('for reading does not keep readers apart, and one for the handle waits for them', async () => {
    const gate = runtime.vector(1, Int32Array);
    runtime.submit('meet', [read(gate)], [3]);
    const all = runtime.waitFor(gate).then(() => gate.view[0]);
    await runtime.waitFor(read(gate));
    for (let k = 0; k < 2; k++) runtime.submit('meet', [read(gate)], [3]);
    expect(await all).toBe(3);
    await runtime.waitForAll();
  });
});

describe('a call', () => {
  test('gives what its codelet returns, in the order of the tasks', async () => {
    const x = runtime.vector(2);
    const totals = count(300).map(() => {
      runtime.submit('increment', [reduce(x)]);
      return runtime.call('total', [read(x)]);
    });
    expect(await Promise.all(totals)).toEqual(count(300).map((k) => k + 1));
    const numbers = [-0, 0.5, 2 ** 40, Number.NaN, -7];
    expect(await runtime.call('echo', [read(x)], numbers)).toEqual({ views: [x.view], numbers });
    const circle = await runtime.call('circle', []);
    expect(circle.next).toBe(circle);
    await runtime.record((to) => to.submit('increment', [readWrite(x)])).run();
  });

  test('that fails takes with it only what needs its data', async () => {
    const [input, x, y, z, sum] = count(5).map(() => runtime.vector(2));
    const failing = runtime.call('explode', [read(input), readWrite(runtime.slice(x, 0, 1)), reduce(sum)]);
    const lost = [
      failing,
      runtime.call('axpy', [read(x), readWrite(y)], [1]),
      runtime.call('total', [read(y)]),
      runtime.call('total', [read(sum)]),
      runtime.waitFor(x),
    ];
    for (const handle of [input, runtime.slice(x, 1), z]) runtime.submit('increment', [readWrite(handle)]);
    await Promise.all(lost.map((promise) => expect(promise).rejects.toEqual(OUT_OF_FUEL)));
    await runtime.waitForAll();
    expect([input.view[0], x.view[1], z.view[0], await runtime.call('total', [read(x)])]).toEqual([1, 1, 1, 1]);
  });

  test.each(['waitFor', 'waitForAll'])('that drops a submitted task has %s say so, once', async (wait) => {
    const [x, y, z] = count(3).map(() => runtime.vector(1));
    const failing = runtime.call('explode', [readWrite(x)]);
    runtime.submit('increment', [readWrite(y), read(x)]);
    await expect(failing).rejects.toEqual(OUT_OF_FUEL);
    await runtime.waitFor(z);
    await expect(wait === 'waitFor' ? runtime.waitFor(y) : runtime.waitForAll()).rejects.toEqual(OUT_OF_FUEL);
    await runtime.waitForAll();
    expect(y.view[0]).toBe(0);
  });

  test('that fails frees a submitter whose window is full of its successors', async () => {
    const own = await ownRuntime({ threads: 2, window: 4 });
    const [x, y] = [own.vector(1), own.vector(1)];
    const failing = expect(own.call('explode', [commute(x)])).rejects.toEqual(OUT_OF_FUEL);
    for (let k = 0; k < 100; k++) own.submit('increment', [k % 2 ? commute(y) : readWrite(x)]);
    await expect(own.waitForAll()).rejects.toEqual(OUT_OF_FUEL);
    await failing;
    expect([x.view[0], y.view[0]]).toEqual([0, 50]);
  });

  test.each([
    ['unsendable', withCode('TASK_FAILED', /could not be cloned/)],
    ['later', withCode('TASK_FAILED', /cannot be async/)],
    ['exit', withCode('WORKER_DIED')],
    ['missing', withCode('INVALID_INPUT', /no codelet/)],
  ])('of %s rejects, and the runtime goes on', async (name, expected) => {
    await expect(runtime.call(name, [])).rejects.toEqual(expected);
    expect(await runtime.call('total', [read(runtime.vector(1))])).toBe(0);
  });

  test("keeps its result when a later task fails, and reports an earlier one's failure", async () => {
    const x = runtime.vector(1);
    const before = runtime.call('total', [read(x)]);
    runtime.submit('explode', [readWrite(x)]);
    await expect(runtime.call('total', [read(x)])).rejects.toEqual(OUT_OF_FUEL);
    expect(await before).toBe(0);
    await runtime.waitForAll();
  });

  test('ends with its nested tasks, and fails with them', async () => {
    const [x, y] = [runtime.vector(1), runtime.vector(1)];
    await runtime.call('countDown', [readWrite(x)], [500]);
    expect(x.view[0]).toBe(500);
    const failing = runtime.call('spawn', [readWrite(x)], [FAIL, 5]);
    runtime.submit('increment', [readWrite(y)]);
    await expect(failing).rejects.toMatchObject({ task: 'failAt', numbers: [2, 2] });
    await runtime.waitForAll();
    expect(y.view[0]).toBe(1);
  });
});

describe.each(Object.entries(WAYS))('%s', (_, run) => {
  test('one task brings in every worker for those that it submits', async () => {
    const own = await ownRuntime({ threads: 4 });
    const { workers } = await run(own, (to) => to.submit('spawn', [read(own.vector(1, Int32Array))], [MEET, 4]));
    expect(workers.map(({ tasks }) => tasks).sort()).toEqual([1, 1, 1, 2]);
  });

  test('nested tasks keep their order, and the next task sees their work', async () => {
    const log = runtime.vector(400);
    await run(runtime, (to) => {
      to.submit('spawn', [commute(log)], [APPEND, 200]);
      to.submit('append', [readWrite(log)], [200]);
      // Too large for the nursery.
      to.submit('spawn', [readWrite(log)], [HUGE, 70]);
    });
    expect([...log.view.subarray(1, 272)]).toEqual([...count(201), ...count(70)]);
  });

  test('nested tasks sum a tree, resubmit themselves without end of room, and take views of other types', async () => {
    const [x, sum, steps, words] = [
      runtime.vector(1000),
      runtime.vector(1),
      runtime.vector(1),
      runtime.vector(3, Int32Array),
    ];
    x.view.set(count(1000));
    await run(runtime, (to) => {
      to.submit('halve', [read(x), reduce(sum)]);
      to.submit('halve', [read(runtime.slice(x, 990)), readWrite(sum)]);
      to.submit('countDown', [readWrite(steps)], [5000]);
      to.submit('stampBytes', [readWrite(runtime.slice(words, 1))]);
    });
    expect([sum.view[0], steps.view[0], ...words.view]).toEqual([499_500 + 9945, 5000, 0, 0, 0x01010101]);
  });

  test('nested tasks go by priority', async () => {
    const own = await ownRuntime({ threads: 1 });
    const log = own.vector(5);
    await run(own, (to) => to.submit('spawn', [readWrite(log)], [RANK, 4, 0, -1, 2, 0]));
    expect([...log.view]).toEqual([4, 2, 0, 3, 1]);
  });

  test.each(
    [
      /only reads/,
      /no part of a view/,
      /no part of a view/,
      /only as reduce/,
      /must be read\(view\)/,
      /no codelet/,
    ].map((message, k) => [k, message]),
  )('misuse %i of context.submit fails the task: %s', async (k, message) => {
    const accesses = [read(runtime.slice(runtime.vector(3), 1)), reduce(runtime.vector(1))];
    await expect(run(runtime, (to) => to.submit('misuse', accesses, [k]))).rejects.toEqual(
      withCode('TASK_FAILED', message),
    );
  });

  test('a failure names the numbers of its task, nested or not', async () => {
    const x = runtime.vector(1);
    const many = (to) => count(50).map((k) => to.submit('failAt', [], [k, 37]));
    await expect(run(runtime, many)).rejects.toMatchObject({
      numbers: [37, 37],
      message: expect.stringMatching(/\[37, 37\].*"failAt" failed/),
    });
    await expect(run(runtime, (to) => to.submit('spawn', [readWrite(x)], [FAIL, 5]))).rejects.toMatchObject({
      task: 'failAt',
      numbers: [2, 2],
    });
  });

  test('a trace has the numbers of each task, and how long it was ready before it ran', async () => {
    const own = await ownRuntime({ threads: 1, trace: true });
    const [gate, log] = [own.vector(1, Int32Array), own.vector(3)];
    const running = run(own, (to) => {
      to.submit('meet', [readWrite(gate)], [2], { priority: 2 });
      to.submit('empty', [read(gate)], [0.5, -1], { priority: 1 });
      to.submit('spawn', [readWrite(log)], [APPEND, 2]);
    });
    await arrival(gate.view, 1);
    await setTimeout(3);
    openGate(gate.view);
    const stats = await running;
    const { codeletNames, codelet, numbers, submitted, start, end, waited } = stats.trace;
    expect(Array.from(codelet, (k) => codeletNames[k])).toEqual(['meet', 'empty', 'spawn', 'append', 'append']);
    expect(numbers).toEqual([[2], [0.5, -1], [APPEND, 2], [0], [1]]);
    const ready = count(5).map((k) => start[k] - waited[k]);
    // The second waited for the first task, the third for its worker, and the last for the one before it.
    expect([ready[1] > end[0] - 0.01, ready[2] < end[0] - 1, ready[4] > end[3] - 0.01]).toEqual([true, true, true]);
    expect(count(5).filter((k) => submitted[k] > ready[k] + 0.01)).toEqual([]);
    expect(toChromeTrace(stats).traceEvents.at(-4).args).toEqual({
      task: 1,
      numbers: '0.5, -1',
      waited: expect.any(Number),
    });
  });
});

test('nested tasks are right even if each overlaps all before it', async () => {
  const x = runtime.vector(1600);
  await runtime.call('prefixes', [readWrite(x)]);
  expect([...x.view]).toEqual(count(1600));
});

test('an abort starts no more nested tasks', async () => {
  const [gate, x] = [runtime.vector(1, Int32Array), runtime.vector(1)];
  runtime.submit('spawn', [read(gate), readWrite(x)], [GATED, 10]);
  const controller = new AbortController();
  const all = runtime.waitForAll({ signal: controller.signal });
  await arrival(gate.view, 1);
  controller.abort('enough');
  openGate(gate.view);
  await expect(all).rejects.toBe('enough');
  expect(x.view[0]).toBe(1);
  await runtime.call('countDown', [readWrite(x)], [9]);
  expect(x.view[0]).toBe(10);
});
