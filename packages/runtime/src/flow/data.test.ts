// Slices, reductions and temporaries. test/timing compares random tasks on them with the sequential result.
import { setTimeout } from 'node:timers/promises';
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { arrival, CODELETS, openGate, ownRuntime, WAYS, withCode } from '../threads.fixture';
import { commute, read, readWrite, reduce } from './accesses';
import { createRuntime } from './runtime';

const runtime = await createRuntime({ threads: 4, codelets: CODELETS, trace: true });
afterAll(() => runtime.close());

const MAXIMUM = { start: 'lowest', combine: 'larger' };

describe.each(Object.entries(WAYS))('%s', (_, run) => {
  test('tasks on parts of an array run together, beside readers of the rest', async () => {
    const [gate, x] = [runtime.vector(1, Int32Array), runtime.vector(10)];
    const accesses = [
      readWrite(runtime.slice(x, 0, 2)),
      commute(runtime.slice(x, 2, 4)),
      read(runtime.slice(x, 4, 8)),
      read(runtime.slice(x, 6)),
    ];
    await run(runtime, (to) => {
      to.submit('fill', [readWrite(x)], [1]);
      for (const access of accesses) to.submit('meetThenIncrement', [read(gate), access], [4]);
    });
    expect([...x.view]).toEqual([2, 1, 2, 1, 2, 1, 2, 1, 1, 1]);
  });

  test('a slice that is made later follows the tasks before it', async () => {
    const [x, y] = [runtime.vector(4), runtime.vector(2)];
    await run(runtime, (to) => {
      for (let k = 0; k < 300; k++) to.submit('addTo', [commute(x)], [1]);
      to.submit('axpy', [read(runtime.slice(runtime.slice(x, 1), 1, 3)), readWrite(y)], [1]);
      to.submit('fill', [readWrite(runtime.slice(x, 3, 4))], [0]);
    });
    expect([...x.view, ...y.view]).toEqual([300, 300, 300, 0, 300, 300]);
  });

  test.each([Float64Array, Uint8Array, BigInt64Array])(
    'sums run together, and add to what was there: %o',
    async (Type) => {
      const [gate, sum] = [runtime.vector(1, Int32Array), runtime.vector(3, Type)];
      await run(runtime, (to) => {
        to.submit('addTo', [readWrite(sum)], [100]);
        for (let k = 0; k < 4; k++) to.submit('meetThenIncrement', [read(gate), reduce(sum)], [4]);
        to.submit('addTo', [reduce(runtime.slice(sum, 1))], [10]);
      });
      expect(Array.from(sum.view, Number)).toEqual([104, 110, 110]);
    },
  );

  test("a reduction can have the user's codelets, and kinds keep their order", async () => {
    const best = runtime.vector(1);
    best.view[0] = -50;
    await run(runtime, (to) => {
      for (let k = 0; k < 40; k++) to.submit('offer', [reduce(best, MAXIMUM)], [-3 - Math.abs(k - 20)]);
      to.submit('addTo', [reduce(best)], [-4]);
      to.submit('offer', [reduce(best, MAXIMUM)], [-9]);
    });
    expect(best.view[0]).toBe(-7);
  });

  test('what was summed before a failure does not reach a later total', async () => {
    const [x, sum] = [runtime.vector(1), runtime.vector(1)];
    const tasks = (last) => (to) => {
      for (let k = 0; k < 50; k++) to.submit('increment', [reduce(sum), readWrite(x)]);
      to.submit(last, [reduce(sum), readWrite(x)]);
    };
    await expect(run(runtime, tasks('explode'))).rejects.toEqual(withCode('TASK_FAILED'));
    await run(runtime, tasks('empty'));
    expect(sum.view[0]).toBe(50);
  });

  test('a temporary starts as zeros, and keeps its values until it is unregistered', async () => {
    const [temporary, y] = [runtime.temporary(3, Int16Array), runtime.vector(2)];
    for (let k = 0; k < 2; k++) {
      await run(runtime, (to) => {
        to.submit('increment', [readWrite(temporary)]);
        to.submit('axpy', [read(runtime.slice(temporary, 0, 2)), readWrite(y)], [1]);
      });
    }
    await runtime.unregister(temporary);
    expect([...y.view]).toEqual([3, 0]);
    expect(() => temporary.view).toThrow(withCode('DISPOSED', /temporary/));
  });
});

test('the same elements give the same slice, which goes with its array', async () => {
  const x = runtime.vector(6);
  const slice = runtime.slice(x, 2, 5);
  expect(runtime.slice(runtime.slice(x, 1), 1, 4)).toBe(slice);
  expect([slice.view.buffer, slice.view.byteOffset, slice.view.length]).toEqual([x.view.buffer, 16, 3]);
  const [a, b] = [0, 1].map(() => runtime.register(x.view.subarray(2, 5), { overlap: true }));
  expect(a).toBe(b);
  runtime.submit('increment', [readWrite(slice)]);
  await runtime.unregister(x);
  expect(x.view[2]).toBe(1);
  expect(() => runtime.submit('empty', [read(slice)])).toThrow(withCode('DISPOSED'));
});

test('a graph and other work race only where their slices overlap', async () => {
  const [gate, x] = [runtime.vector(1, Int32Array), runtime.vector(6)];
  const graph = runtime.record((to) => to.submit('meet', [read(gate), readWrite(runtime.slice(x, 0, 3))], [2]));
  const running = graph.run();
  for (const access of [read(x), read(runtime.slice(x, 2, 4)), reduce(runtime.slice(x, 1, 2))])
    expect(() => runtime.submit('empty', [access])).toThrow(withCode('BUSY'));
  runtime.submit('meet', [read(gate), readWrite(runtime.slice(x, 3))], [2]);
  await running;
  await graph.run();
  for (const access of [read(runtime.slice(x, 2, 4)), reduce(x)]) {
    runtime.submit('empty', [access]);
    await expect(graph.run()).rejects.toEqual(withCode('BUSY'));
    await runtime.waitForAll();
  }
});

test('a slice may overlap more others than the window has slots', async () => {
  const own = await ownRuntime({ threads: 3, window: 64 });
  const x = own.vector(3000);
  for (let k = 0; k < 3000; k++) own.submit('increment', [readWrite(own.slice(x, k, k + 1))]);
  for (let k = 0; k < 3; k++) own.submit('addTo', [readWrite(own.slice(x, 0, 2999))], [1]);
  expect(await own.call('total', [read(own.slice(x, 1))])).toBe(2999 + 3 * 2998);
});

test.each(Object.entries(WAYS))(
  '%s temporaries pass their memory on, however far ahead the submitter is',
  async (_, run) => {
    const own = await ownRuntime({ threads: 2 });
    const [gate, sum] = [own.vector(1, Int32Array), own.vector(1)];
    const allocated = [];
    const construct = (Type, [bytes]) => allocated.push(bytes) && new Type(bytes);
    vi.stubGlobal('SharedArrayBuffer', new Proxy(SharedArrayBuffer, { construct }));
    onTestFinished(() => void vi.unstubAllGlobals());
    const temporaries = Array.from({ length: 60 }, (_, k) => own.temporary(2 ** 19 - k));
    expect(allocated).toEqual([]);
    await run(own, (to) => {
      to.submit('meet', [readWrite(gate)], [2]);
      for (const temporary of temporaries) {
        to.submit('increment', [readWrite(temporary), read(gate)]);
        to.submit('axpy', [read(own.slice(temporary, 0, 1)), commute(sum)], [1]);
        void own.unregister(temporary);
      }
      openGate(gate.view);
    });
    expect([sum.view[0], allocated.filter((bytes) => bytes === 2 ** 22).length]).toEqual([60, 8]);
  },
);

test("a call's view of a temporary outlasts it", async () => {
  const results = [7, 8, 9].map(async (value) => {
    const temporary = runtime.temporary(2 ** 22);
    runtime.submit('fill', [readWrite(temporary)], [value]);
    const result = runtime.call('echo', [read(runtime.slice(temporary, 0, 1))]);
    await runtime.unregister(temporary);
    return (await result).views[0];
  });
  const views = await Promise.all(results);
  await runtime.call('fill', [readWrite(runtime.temporary(2 ** 22))], [1]);
  expect(views.map(([value]) => value)).toEqual([7, 8, 9]);
});

test('a temporary that the caller has seen is not reused, and one that is reused is cleared even after a failure', async () => {
  const own = await ownRuntime({ threads: 1 });
  const use = (value) => {
    const temporary = own.temporary(100);
    own.submit('fill', [readWrite(temporary)], [value]);
    return temporary;
  };
  const seen = use(1);
  const view = await own.waitFor(seen);
  await own.unregister(seen);
  await own.unregister(use(2));
  expect(view[0]).toBe(1);
  const gate = own.vector(1, Int32Array);
  own.submit('meet', [readWrite(gate)], [2]);
  await arrival(gate.view, 1);
  const last = use(3);
  const gone = own.unregister(use(4));
  const controller = new AbortController();
  controller.abort('enough');
  const all = own.waitForAll({ signal: controller.signal });
  openGate(gate.view);
  await expect(all).rejects.toBe('enough');
  await gone;
  expect(await own.call('total', [read(last)])).toBe(0);
});

test("a temporary's unregister leaves a failure to the next wait", async () => {
  const temporary = runtime.temporary(1);
  runtime.submit('explode', [readWrite(temporary)]);
  await runtime.unregister(temporary);
  await setTimeout(5);
  await expect(runtime.waitForAll()).rejects.toEqual(withCode('TASK_FAILED'));
});

test('scratch arrays of different slots are apart', async () => {
  expect(await runtime.call('twoScratches', [])).toEqual([1, 1, 2]);
});

test('bad input is refused at once, by name', () => {
  const x = runtime.vector(4);
  const refusals = [
    ...[[-1, 2], [3, 2], [0, 5], [0.5, 2], [0, null], []].map((range) => [
      () => runtime.slice(x, ...range),
      /0 ≤ from ≤ to ≤ 4/,
    ]),
    [() => runtime.slice(x.view, 0, 1), /Expected a handle/],
    [() => runtime.register(x.view.subarray(1)), /runtime.slice/],
    [() => runtime.temporary(1.5), /length/],
    [() => runtime.temporary(1, 'f64'), /Float64Array/],
    [() => reduce(x, { combine: 'larger' }), /two codelets/],
    [() => runtime.submit('empty', [reduce(x, { ...MAXIMUM, start: 'none' })]), /no codelet "none"/],
    [() => runtime.submit('empty', [reduce(x), reduce(runtime.slice(x, 1), MAXIMUM)]), /different codelets/],
  ];
  for (const [call, message] of refusals) expect(call).toThrow(withCode('INVALID_INPUT', message));
});
