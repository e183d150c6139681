import { expect, test, vi } from 'vitest';
import { startThread } from '../node/thread.js';
import { callOnWorker } from './call.js';
import { launch, NotStarted } from './launch.js';

vi.mock('../node/thread.js');

/** A thread whose script is still on its way. */
function comingThread() {
  const thread = { post: vi.fn(async () => ({})), destroy: vi.fn(async () => {}) };
  const outcome = {};
  startThread.mockReturnValueOnce(
    new Promise((arrive, fail) => Object.assign(outcome, { arrive: () => arrive(thread), fail })),
  );
  return { thread, ...outcome };
}

test('jobs reach a late thread in order, as they were when posted', async () => {
  const { thread, arrive } = comingThread();
  const launched = launch(startThread, () => {});
  const argument = [0];
  const replies = [1, 2].map((value) => launched.post({ kind: 'call', name: 'f', argument: argument.fill(value) }));
  arrive();
  await Promise.all(replies);
  expect(thread.post.mock.calls.map(([job]) => job.argument)).toEqual([[1], [2]]);
});

test('the jobs of a thread that never comes have not begun', async () => {
  const { fail } = comingThread();
  const onDeath = vi.fn();
  const reply = launch(startThread, onDeath).post({ kind: 'nothing' });
  fail(new Error('no script'));
  await expect(reply).rejects.toBeInstanceOf(NotStarted);
  expect(onDeath).toHaveBeenCalledOnce();
});

test('an abort does not wait for the thread, which then runs nothing', async () => {
  const { thread, arrive } = comingThread();
  const signal = AbortSignal.timeout(1);
  await expect(callOnWorker({ name: 'f' }, 0, { signal })).rejects.toMatchObject({ name: 'TimeoutError' });
  arrive();
  await vi.waitFor(() => expect(thread.destroy).toHaveBeenCalledOnce());
  expect(thread.post).not.toHaveBeenCalled();
});
