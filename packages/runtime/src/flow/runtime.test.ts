import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { toChromeTrace } from '../inspect/chrome-trace';
import { sharedArray } from '../memory/shared-array';
import { arrival, CODELETS, openGate, withCode } from '../threads.fixture';
import { commute, read, readWrite } from './accesses';
import { createRuntime } from './runtime';
import type { Recorder, Runtime, RuntimeOptions } from './types';

let runtime: Runtime;
beforeAll(async () => {
  runtime = await createRuntime({ threads: 4, codelets: CODELETS });
});
afterAll(() => runtime.close());

async function withRuntime(options: RuntimeOptions, use: (own: Runtime) => Promise<void>): Promise<void> {
  const own = await createRuntime({ codelets: CODELETS, ...options });
  await use(own).finally(() => own.close());
}

async function expectItWorks(on = runtime): Promise<void> {
  const x = on.vector(1);
  for (let k = 0; k < 200; k++) on.submit('increment', [k % 9 ? commute(x) : readWrite(x)]);
  await on.waitForAll();
  expect(x.view[0]).toBe(200);
}

describe('submitted tasks', () => {
  test('get their views and numbers, for any array type', async () => {
    const x = runtime.register(sharedArray(Uint8Array, 4).fill(2).subarray(1));
    const y = runtime.vector(3, Float32Array);
    runtime.submit('axpy', [read(x), commute(y)], [2.5]);
    expect(await runtime.waitFor(y)).toEqual(Float32Array.of(5, 5, 5));
  });

  test('start while the submitter is still at work, and readers run together', async () => {
    const gate = runtime.vector(1, Int32Array);
    for (let k = 0; k < 4; k++) runtime.submit('meet', [read(gate)], [4]);
    for (let seen = 0; seen < 4; seen = Atomics.load(gate.view, 0)) {
      expect(Atomics.wait(gate.view, 0, seen, 20_000)).not.toBe('timed-out');
    }
    await runtime.waitForAll();
  });

  test('may name a handle twice, and the stronger mode holds', async () => {
    const x = runtime.vector(1);
    x.view[0] = 1;
    for (let k = 0; k < 40; k++) runtime.submit('axpy', [k % 2 ? read(x) : commute(x), commute(x)], [1]);
    expect((await runtime.waitFor(x))[0]).toBe(2 ** 40);
  });

  test('may have thousands of handles and numbers, each just registered', async () => {
    const total = runtime.vector(1);
    const parts = Array.from({ length: 3000 }, (_, k) => {
      const part = runtime.vector(1);
      if (k % 10 === 0) runtime.submit('increment', [commute(part)]);
      return read(part);
    });
    for (let k = 0; k < 20; k++) runtime.submit('sum', [readWrite(total), ...parts], Array(30_000).fill(k));
    expect((await runtime.waitFor(total))[0]).toBe(300 + 19 * 30_000);
  });

  test('run by priority, then in program order, whether submitted or recorded', () =>
    withRuntime({ threads: 1 }, async (own) => {
      const [gate, log] = [own.vector(1, Int32Array), own.vector(11)];
      const submitAll = (to: Recorder) => {
        for (const [k, priority] of [0, -1, 2.5, 0, 1].entries())
          to.submit('append', [commute(log)], [k], { priority });
      };
      own.submit('meet', [read(gate), readWrite(log)], [2]);
      submitAll(own);
      openGate(gate.view);
      await own.waitForAll();
      await own.record(submitAll).run();
      expect([...log.view]).toEqual([10, 2, 4, 0, 3, 1, 2, 4, 0, 3, 1]);
    }));

  test("keep each worker's scratch between tasks", () =>
    withRuntime({ threads: 3 }, async (own) => {
      const uses = own.vector(3, Int32Array);
      for (let k = 0; k < 300; k++) own.submit('useScratch', [read(uses)], [10]);
      own.submit('empty', []);
      const { workers } = await own.waitForAll();
      expect(workers.reduce((sum, { tasks }) => sum + tasks, 0)).toBe(301);
      expect(uses.view.reduce((sum, count) => sum + count)).toBe(300);
    }));

  test('leave a trace only on request, through a window that is reused', () =>
    withRuntime({ threads: 2, trace: true, window: 8 }, async (own) => {
      await expectItWorks(own);
      const x = own.vector(1);
      for (let k = 0; k < 50; k++) own.submit(k % 2 ? 'empty' : 'increment', [readWrite(x)]);
      const slices = toChromeTrace(await own.waitForAll()).traceEvents.filter((event) => event.ph === 'X');
      expect(slices.map(({ name }) => name)).toEqual(Array(25).fill(['increment', 'empty']).flat());
      expect(slices.map(({ ts }) => ts)).toEqual(slices.map(({ ts }) => ts).sort((a, b) => a - b));
      expect((await runtime.waitForAll()).trace).toBeUndefined();
    }));
});

describe('waiting', () => {
  test('for one handle does not wait for the others', async () => {
    const [gate, x] = [runtime.vector(1, Int32Array), runtime.vector(1)];
    runtime.submit('meet', [readWrite(gate)], [2]);
    runtime.submit('increment', [readWrite(x)]);
    expect((await runtime.waitFor(x))[0]).toBe(1);
    openGate(gate.view);
    await runtime.waitForAll();
  });

  test('for room lasts until half of the window is free', () =>
    withRuntime({ threads: 2, window: 8 }, async (own) => {
      const [gate, x] = [own.vector(1, Int32Array), own.vector(1)];
      for (let k = 0; k < 8; k++) own.submit('meetThenIncrement', [read(gate), readWrite(x)], [2]);
      const room = own.waitForRoom().then(() => x.view[0]);
      await arrival(gate.view, 1);
      openGate(gate.view);
      expect(await room).toBeGreaterThanOrEqual(4);
    }));

  test('is part of unregistering and of closing', async () => {
    const own = await createRuntime({ threads: 2, codelets: CODELETS });
    const [x, y] = [own.vector(1), own.vector(1)];
    for (let k = 0; k < 1000; k++) own.submit('increment', [readWrite(k % 2 ? x : y)]);
    await own.unregister(x);
    expect(x.view[0]).toBe(500);
    expect(() => own.submit('increment', [readWrite(x)])).toThrow(withCode('DISPOSED', /unregistered/));
    own.submit('axpy', [read(own.register(x.view)), readWrite(y)], [2]);
    await own.close();
    expect(y.view[0]).toBe(1500);
    expect(() => own.submit('empty', [])).toThrow(withCode('DISPOSED', /closed/));
    await own.close();
  });
});

describe('a fault', () => {
  test("reaches the caller with the task's name, message and stack, and its dependents do not run", async () => {
    const x = runtime.vector(1);
    for (const name of ['increment', 'explode', 'increment']) runtime.submit(name, [readWrite(x)]);
    const error = await runtime.waitForAll().catch((thrown) => thrown);
    expect(error).toEqual(withCode('TASK_FAILED', /"explode" failed: out of fuel/));
    expect(error).toMatchObject({ task: 'explode', cause: { name: 'RangeError', code: 'FUEL' } });
    expect(error.stack).toMatch(/explode.*codelets\.fixture\.js:\d+/);
    expect(x.view[0]).toBe(1);
    await expectItWorks();
  });

  test('is kept until someone waits, and drops what is submitted meanwhile', async () => {
    const x = runtime.vector(1);
    runtime.submit('explode', [readWrite(x)]);
    await new Promise((resolve) => setTimeout(resolve, 100));
    runtime.submit('increment', [readWrite(x)]);
    await expect(runtime.waitFor(x)).rejects.toEqual(withCode('TASK_FAILED'));
    await expectItWorks();
    expect(x.view[0]).toBe(0);
  });

  test.each([
    ['throwText', withCode('TASK_FAILED', /just text/)],
    ['later', withCode('TASK_FAILED', /cannot be async/)],
    ['exit', withCode('WORKER_DIED')],
    ['vanish', withCode('WORKER_DIED')],
  ])('in %s rejects a stream and a graph, and the runtime goes on', async (name, expected) => {
    const x = runtime.vector(1);
    runtime.submit(name, [commute(x)]);
    await expect(runtime.waitForAll()).rejects.toEqual(expected);
    await expect(runtime.record((graph) => graph.submit(name, [commute(x)])).run()).rejects.toEqual(expected);
    const gate = runtime.vector(1, Int32Array);
    for (let k = 0; k < 4; k++) runtime.submit('meet', [read(gate), read(x)], [4]);
    runtime.submit('increment', [commute(x)]);
    expect((await runtime.waitFor(x))[0]).toBe(1);
  });

  test.each(['explode', 'exit', 'vanish'])('in %s frees a submitter that is blocked on a full window', (name) =>
    withRuntime({ threads: 2, window: 4 }, async (own) => {
      const x = own.vector(1);
      own.submit(name, [readWrite(x)]);
      for (let k = 0; k < 100; k++) own.submit('increment', [readWrite(x)]);
      await expect(own.waitForAll()).rejects.toEqual(withCode(name === 'explode' ? 'TASK_FAILED' : 'WORKER_DIED'));
      expect(x.view[0]).toBe(0);
      await expectItWorks(own);
    }),
  );

  test('of an abort lets the running task end, and starts no other', async () => {
    const [gate, x] = [runtime.vector(1, Int32Array), runtime.vector(1)];
    for (let k = 0; k < 10; k++) runtime.submit('meetThenIncrement', [read(gate), readWrite(x)], [2]);
    const controller = new AbortController();
    const all = runtime.waitForAll({ signal: controller.signal });
    await arrival(gate.view, 1);
    controller.abort('enough');
    openGate(gate.view);
    await expect(all).rejects.toBe('enough');
    expect(x.view[0]).toBe(1);
    await expect(runtime.waitForAll({ signal: controller.signal })).rejects.toBe('enough');
    await expectItWorks();
  });
});

describe('recorded graphs', () => {
  test('replay, beside each other and beside submitted tasks', async () => {
    const one = runtime.vector(1);
    one.view[0] = 1;
    const totals = [runtime.vector(1), runtime.vector(1)];
    const graphs = totals.map((total) =>
      runtime.record((graph) => {
        for (let k = 0; k < 100; k++) graph.submit('axpy', [read(one), commute(total)], [k]);
      }),
    );
    for (let k = 0; k < 3; k++) await Promise.all([...graphs.map((graph) => graph.run()), expectItWorks()]);
    expect(totals.map(({ view }) => view[0])).toEqual([3 * 4950, 3 * 4950]);
    expect((await graphs[0].run({ trace: true })).trace?.start).toHaveLength(graphs[0].tasks);
    expect(graphs[0].toDot()).toContain('axpy #99');
  });

  test('run once the tasks on their handles have been awaited, whatever other tasks are left', async () => {
    const [gate, x, y, z] = [runtime.vector(1, Int32Array), runtime.vector(1), runtime.vector(1), runtime.vector(1)];
    const [changesX, changesZ] = [x, z].map((handle) =>
      runtime.record((to) => to.submit('increment', [readWrite(handle)])),
    );
    runtime.submit('meet', [read(gate), read(z)], [2]);
    await arrival(gate.view, 1);
    runtime.submit('axpy', [read(x), readWrite(y)], [1]);
    runtime.submit('axpy', [read(z), readWrite(y)], [1]);
    await runtime.waitFor(y);
    await changesX
      .run()
      .finally(() => expect(changesZ.run()).rejects.toEqual(withCode('BUSY')))
      .finally(() => openGate(gate.view));
    await runtime.waitForAll();
    expect([x.view[0], z.view[0]]).toEqual([1, 0]);
  });

  test('refuse to race with other work on a handle', async () => {
    const x = runtime.vector(1);
    const graph = runtime.record((to) => to.submit('increment', [readWrite(x)]));
    const first = graph.run();
    expect(() => runtime.submit('empty', [read(x)])).toThrow(withCode('BUSY'));
    await expect(graph.run()).rejects.toEqual(withCode('BUSY'));
    await first;
    runtime.submit('empty', [read(x)]);
    await expect(graph.run()).rejects.toEqual(withCode('BUSY'));
    await runtime.waitFor(x);
    await Promise.all([graph.run(), runtime.unregister(x)]);
    expect(x.view[0]).toBe(2);
    await expect(graph.run()).rejects.toEqual(withCode('DISPOSED'));
  });
});

test('a tiled matrix keeps each tile contiguous and row-major', () => {
  const A = runtime.tiledMatrix({ rows: 3, cols: 5, tileSize: 2, type: Int16Array });
  for (let i = 0; i < 3; i++) for (let j = 0; j < 5; j++) A.set(i, j, 10 * i + j);
  const tiles = [0, 1].flatMap((i) => [0, 1, 2].map((j) => A.tile(i, j).view.join()));
  expect(tiles).toEqual(['0,1,10,11', '2,3,12,13', '4,14', '20,21', '22,23', '24']);
  expect([A.tileRows, A.tileCols, A.height(1), A.width(1), A.get(2, 3)]).toEqual([2, 3, 1, 2, 23]);
  expect(() => A.tile(0, 3)).toThrow(withCode('INVALID_INPUT', /no tile column 3/));
  expect(() => A.get(3, 0)).toThrow(withCode('INVALID_INPUT', /no row 3/));
});

test('the same elements give the same handle, and an overlap must be asked for', () => {
  const array = sharedArray(Float64Array, 12);
  const [last, first] = [runtime.register(array.subarray(8)), runtime.register(array.subarray(0, 4))];
  runtime.register(array.subarray(4, 8));
  expect(runtime.register(array.subarray(0, 4))).toBe(first);
  expect(runtime.register(array.subarray(8))).toBe(last);
  expect(() => runtime.register(array.subarray(7, 9))).toThrow(withCode('INVALID_INPUT', /overlaps/));
  expect(runtime.register(array, { overlap: true }).view).toBe(array);
});

test('bad input is refused at once, by name', async () => {
  const x = runtime.vector(1);
  const other = await createRuntime();
  const refusals: [() => unknown, RegExp][] = [
    [() => runtime.register(new Float64Array(1)), /not in shared memory/],
    [() => runtime.register([1] as never), /typed array/],
    [() => runtime.vector(-1), /length/],
    [() => runtime.vector(1, 'f64' as never), /Float64Array/],
    [() => runtime.tiledMatrix({ rows: 2, cols: 2, tileSize: 0 }), /tileSize/],
    [() => read(x.view as never), /Expected a handle/],
    [() => runtime.submit('notAFunction', []), /no codelet "notAFunction".*axpy/],
    [() => runtime.submit('empty', read(x) as never), /must be an array/],
    [() => runtime.submit('empty', [x as never]), /Access 0/],
    [() => runtime.submit('empty', [read(other.vector(1))]), /another runtime/],
    [() => runtime.submit('empty', [], ['1' as never]), /Number 0/],
    [() => runtime.submit('empty', [], { priority: 1 } as never), /options come after/],
    [() => runtime.submit('empty', [], [], { priority: Number.NaN }), /priority/],
    [() => other.submit('empty', []), /codelets module/],
    [() => runtime.record(async () => {}), /async/],
  ];
  for (const [call, message] of refusals) expect(call).toThrow(withCode('INVALID_INPUT', message));
  expect(() => runtime.submit('empty', [], Array(70_000).fill(0))).toThrow(withCode('TOO_LARGE'));
  for (const options of [{ threads: 1.5 }, { window: 0 }, { codelets: {} as never }, { codelets: 'no/such.js' }]) {
    await expect(createRuntime({ threads: 1, ...options })).rejects.toEqual(withCode('INVALID_INPUT'));
  }
  await expectItWorks();
});
