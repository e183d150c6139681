import { Piscina } from 'piscina';
import { expect, onTestFinished, test, vi } from 'vitest';
import { read, readWrite } from '../flow/accesses';
import { createRuntime } from '../flow/runtime';
import { sharedArray } from '../memory/shared-array';
import { callOnWorker } from '../pool/call';
import { arrival, CODELETS, openGate, ownRuntime, WAYS, withCode } from '../threads.fixture';

function piscina(options) {
  const pool = new Piscina({ filename: CODELETS.href, minThreads: 2, maxThreads: 2, ...options });
  onTestFinished(() => pool.destroy());
  return pool;
}

const idsOf = (pool) => pool.threads.map(({ threadId }) => threadId).sort();

test.each([{}, { atomics: 'async' }, { concurrentTasksPerWorker: 4 }])(
  "tasks run on the pool's own threads, which serve its jobs between rounds: %o",
  async (options) => {
    const pool = piscina(options);
    const ids = idsOf(pool);
    const runtime = await ownRuntime({ pool });
    const [gate, x] = [runtime.vector(1, Int32Array), runtime.vector(1)];
    for (const run of [WAYS.submitted, WAYS.recorded, WAYS.submitted]) {
      gate.view[0] = 0;
      const found = runtime.vector(2);
      await run(runtime, (to) => {
        for (const k of [0, 1]) to.submit('meetThenSign', [read(gate), readWrite(runtime.slice(found, k, k + 1))], [2]);
        to.submit('increment', [readWrite(x)]);
      });
      expect([...found.view].sort()).toEqual(ids);
      const own = sharedArray(Int32Array, 1);
      await Promise.all([0, 1].map(() => pool.run(own, { name: 'meetOne', signal: new AbortController().signal })));
    }
    await runtime.close();
    expect([x.view[0], await pool.run(7, { name: 'sameAgain' }), idsOf(pool)]).toEqual([3, 7, ids]);
  },
);

test("rounds that follow at once let the pool's jobs through", async () => {
  const pool = piscina({ minThreads: 1, maxThreads: 1 });
  const runtime = await ownRuntime({ pool, threads: 8 });
  expect([runtime.threads, runtime.threadsNote]).toEqual([1, expect.stringMatching(/only 1/)]);
  const x = runtime.vector(1);
  const graph = runtime.record((to) => to.submit('empty', []));
  const waits = [() => runtime.waitForAll(), () => runtime.waitFor(x)].map((wait) => () => {
    runtime.submit('increment', [readWrite(x)]);
    return wait();
  });
  for (const round of [...waits, () => runtime.call('empty', []), () => graph.run()]) {
    await round();
    let result: unknown;
    void pool.run(7, { name: 'sameAgain' }).then((value) => (result = value));
    while (!result) await round();
    expect(result).toBe(7);
  }
});

test.each([Number.POSITIVE_INFINITY, 0])(
  'a busy pool with a queue of %d lends what it has, when it has',
  async (maxQueue) => {
    const pool = piscina({ maxQueue });
    const runtime = await ownRuntime({ pool, window: 4 });
    await vi.waitFor(() => expect(pool.idleThreads).toBe(2));
    const gates = [0, 1].map(() => sharedArray(Int32Array, 1));
    const jobs = gates.map((gate) => pool.run(gate, { name: 'meetOne' }));
    for (const gate of gates) await arrival(gate, 1);
    const x = runtime.vector(1);
    for (let k = 0; k < 100; k++) runtime.submit('increment', [readWrite(x)]);
    openGate(gates[0]);
    await runtime.waitForAll();
    await runtime.close();
    expect(x.view[0]).toBe(100);
    openGate(gates[1]);
    await Promise.all(jobs);
  },
);

test("close does not wait for the pool's jobs once its own are aborted", async () => {
  const pool = piscina({ minThreads: 1, maxThreads: 1 });
  const runtime = await ownRuntime({ pool });
  const gate = sharedArray(Int32Array, 1);
  const job = pool.run(gate, { name: 'meetOne' });
  await arrival(gate, 1);
  runtime.submit('empty', []);
  await expect(runtime.waitForAll({ signal: AbortSignal.abort('enough') })).rejects.toBe('enough');
  await runtime.close();
  openGate(gate);
  await job;
  expect(await pool.run(7, { name: 'sameAgain' })).toBe(7);
});

test('an abort ends no thread, and a thread that ends is replaced', async () => {
  const pool = piscina();
  const ids = idsOf(pool);
  const runtime = await createRuntime({ pool });
  const [gate, controller] = [sharedArray(Int32Array, 1), new AbortController()];
  const call = callOnWorker({ module: CODELETS.href, name: 'meetOne' }, gate, { runtime, signal: controller.signal });
  await arrival(gate, 1);
  controller.abort('enough');
  await expect(call).rejects.toBe('enough');
  openGate(gate);
  await runtime.close();
  expect(idsOf(pool)).toEqual(ids);

  const other = await ownRuntime({ pool });
  await expect(other.call('exit', [])).rejects.toEqual(withCode('WORKER_DIED'));
  expect(await other.call('total', [read(other.vector(1))])).toBe(0);
});

test('a pool that is destroyed under a task rejects it, and what is no pool is refused', async () => {
  const pool = piscina();
  const runtime = await ownRuntime({ pool });
  const gate = runtime.vector(1, Int32Array);
  const call = expect(runtime.call('meet', [read(gate)], [2])).rejects.toEqual(withCode('WORKER_DIED'));
  await arrival(gate.view, 1);
  await pool.destroy();
  await call;
  for (const other of [{}, null, 4])
    await expect(createRuntime({ pool: other })).rejects.toEqual(withCode('INVALID_INPUT', /Piscina/));
});
