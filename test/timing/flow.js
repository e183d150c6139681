// Streams and recorded graphs, against the same tasks run one by one.
import assert from 'node:assert/strict';
import { read, readWrite } from 'taskfront/runtime';
import { ABORTED, linger, mayAbort } from './checks.js';
import { digest } from './codelets.js';
import { FlowModel, overlap } from './flow-model.js';

export const CODELETS = new URL('./codelets.js', import.meta.url);

function assertAsExpected({ handles, arrays }) {
  assert.deepEqual(
    handles.map(({ view }) => [...view]),
    arrays.map((array) => [...array]),
  );
}

/** Tasks with calls among them, then a wait for each part that they change. */
async function stream(model, random) {
  const { runtime } = model;
  const tasks = model.tasks();
  const checks = [];
  for (const task of tasks) {
    checks.push(model.submit(runtime, task));
    model.follow(task);
    if (!random.chance(0.1)) continue;
    const part = model.part();
    const expected = digest([model.expected(part)]);
    checks.push(
      runtime.call('digest', [read(model.handleOf(part))], [0]).then((found) => assert.equal(found, expected)),
    );
    if (random.chance(0.2)) await (random.chance(0.5) ? checks.at(-1) : runtime.waitForRoom());
    // Its number goes to the next slice, while the tasks of its neighbours go on.
    if (!part.isWhole && !model.isRecorded(part)) checks.push(runtime.unregister(model.handleOf(part)));
  }
  await Promise.all(
    tasks.map(async ({ target }) => {
      const handle = model.handleOf(target);
      assert.deepEqual([...(await runtime.waitFor(random.pick(handle, read(handle))))], [...model.expected(target)]);
    }),
  );
  // Each task changes a part or is a call, so all have been awaited, and a graph may follow.
  await Promise.all(checks);
}

/** A call fails in the middle. Exactly those tasks are dropped that use what it, or one of them, was to change. */
async function streamWithFailure(model, random) {
  const { runtime } = model;
  const tasks = model.tasks(['mix', 'split']);
  const failing = random.between(0, tasks.length - 1);
  const damaged = [];
  const outcomes = [];
  let hasDropped = false;
  for (const [k, task] of tasks.entries()) {
    const { kind, source, target, numbers } = task;
    const accesses = [read(model.handleOf(source)), readWrite(model.handleOf(target))];
    const isLost = k === failing || damaged.some((part) => overlap(part, source) || overlap(part, target));
    if (isLost) damaged.push(target);
    else model.follow(task);
    if (k !== failing && random.chance(0.7)) {
      runtime.submit(kind, accesses, numbers);
      hasDropped ||= isLost;
      continue;
    }
    const call =
      k === failing ? runtime.call('fail', accesses, [7, random.between(0, 2)]) : runtime.call(kind, accesses, numbers);
    outcomes.push(isLost ? assert.rejects(call, /injected 7/) : call);
  }
  if (random.chance(0.5)) await Promise.all(outcomes);
  await (hasDropped ? assert.rejects(runtime.waitForAll(), /injected 7/) : runtime.waitForAll());
  await Promise.all(outcomes);
}

export class Flow {
  /** A thread that is lent keeps no scratch from one round to the next. */
  constructor(runtime, keepsScratch) {
    this.runtime = runtime;
    this.calls = keepsScratch && runtime.vector(runtime.threads, Int32Array);
  }

  /** Fails if a worker that runs one of these has lost its state. */
  async count() {
    for (let k = 0; this.calls && k < 4 * this.runtime.threads; k++) this.runtime.submit('count', [read(this.calls)]);
    const { trace, workers } = await this.runtime.waitForAll();
    if (!trace) return;
    assert.equal(
      trace.numbers.length,
      workers.reduce((sum, { tasks }) => sum + tasks, 0),
    );
    assert(trace.waited.every((waited, task) => waited >= 0 && trace.start[task] <= trace.end[task]));
  }

  async play(random) {
    const { runtime } = this;
    const model = new FlowModel(runtime, random);
    const recorded = model.tasks();
    model.recorded = recorded;
    const graph = runtime.record((recorder) => {
      for (const task of recorded) model.submit(recorder, task);
    });
    for (let left = random.between(2, 10); left > 0; left--) {
      await (random.chance(0.25) ? streamWithFailure : stream)(model, random);
      assertAsExpected(model);
      const outcome = await mayAbort(random, (signal) => graph.run({ signal, trace: random.chance(0.2) }));
      for (const task of recorded) model.follow(task);
      // After an abort the data holds whatever the finished tasks left.
      if (outcome === ABORTED) for (const [k, { view }] of model.handles.entries()) model.arrays[k].set(view);
      assertAsExpected(model);
      await linger(random);
    }
    await Promise.all([...model.handles, model.matrix].map((handle) => runtime.unregister(handle)));
  }
}
