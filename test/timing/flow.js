// Streams and recorded graphs, against the same tasks run one by one.
import assert from 'node:assert/strict';
import { commute, read, readWrite } from 'taskfront/runtime';
import { ABORTED, linger, mayAbort } from './checks.js';
import { add, mix } from './codelets.js';

export const CODELETS = new URL('./codelets.js', import.meta.url);

function randomTasks(random, handles) {
  return Array.from({ length: random.between(1, random.pick(3, 30, 200)) }, () => {
    const from = random.between(0, handles - 1);
    const to = (from + random.between(1, handles - 1)) % handles;
    return { name: random.pick('mix', 'add'), from, to, salt: random.between(0, 99) };
  });
}

export class Flow {
  constructor(runtime) {
    this.runtime = runtime;
    this.calls = runtime.vector(runtime.threads, Int32Array);
  }

  /** Fails if a worker that runs one of these has lost its state. */
  async count() {
    for (let k = 0; k < 4 * this.runtime.threads; k++) this.runtime.submit('count', [read(this.calls)]);
    await this.runtime.waitForAll();
  }

  async play(random) {
    const { runtime } = this;
    const handles = Array.from({ length: random.between(2, 8) }, () => runtime.vector(1, Int32Array));
    const model = handles.map(() => new Int32Array(1));
    const submit = (to, tasks) => {
      for (const { name, from, to: target, salt } of tasks)
        to.submit(name, [read(handles[from]), (name === 'add' ? commute : readWrite)(handles[target])], [salt]);
    };
    const follow = (tasks) => {
      for (const { name, from, to, salt } of tasks) (name === 'add' ? add : mix)([model[from], model[to]], [salt]);
    };
    const recorded = randomTasks(random, handles.length);
    const graph = runtime.record((recorder) => submit(recorder, recorded));
    for (let left = random.between(2, 10); left > 0; left--) {
      const tasks = randomTasks(random, handles.length);
      submit(runtime, tasks);
      follow(tasks);
      // Each task changes a handle, so waiting for those waits for all.
      for (const k of new Set(tasks.map(({ to }) => to)))
        assert.equal((await runtime.waitFor(handles[k]))[0], model[k][0]);
      const outcome = await mayAbort(random, (signal) => graph.run({ signal }));
      follow(recorded);
      // After an abort the data holds whatever the finished tasks left.
      if (outcome === ABORTED) for (const [k, { view }] of handles.entries()) model[k].set(view);
      assert.deepEqual(
        handles.map(({ view }) => view[0]),
        model.map(([value]) => value),
      );
      await linger(random);
    }
    await Promise.all(handles.map((handle) => runtime.unregister(handle)));
  }
}
