// A pool's thread in Node.
import { once } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { MessagePort, workerData } from 'node:worker_threads';
import { toFailure } from '../protocol/failure.js';
import { type Job, NEWS, type News, STRAY } from '../protocol/jobs.js';
import { type Library, Server } from '../worker/server.js';
import { loadModule } from './load-module.js';

/** Makes this thread one of a pool's, if a pool started it. Any other thread can be lent to one, by calling the result. */
export function serve(library: Library): (port: MessagePort) => Promise<void> {
  if (workerData instanceof MessagePort) {
    void serveOn(workerData, library);
    const report = (thrown: unknown): void => workerData.postMessage([STRAY, toFailure(thrown)]);
    process.on('uncaughtExceptionMonitor', report);
    // A module with a handler of its own has seen to it.
    process.on('unhandledRejection', (thrown) => process.listenerCount('unhandledRejection') > 1 || report(thrown));
  }
  return (port) => serveOn(port, library);
}

/** Resolves when the pool has closed the port, and its last job is done. */
async function serveOn(port: MessagePort, library: Library): Promise<void> {
  const tell = (news: News): void => port.postMessage([NEWS, news]);
  const server = new Server({ mayBlock: true, nextTurn: setImmediate, tell, load: loadModule, library });
  const abandon = (): void => server.abandon();
  process.on('exit', abandon);
  // The pool would wait for the reply without end.
  port.on('messageerror', (error) => {
    throw error;
  });
  let last: Promise<unknown> | undefined;
  port.on('message', async ([number, job]: [number, Job]) => {
    const handled = server.handle(job);
    last = handled;
    const reply = await handled;
    try {
      port.postMessage([number, reply]);
    } catch (error) {
      port.postMessage([number, { failure: toFailure(error) }]);
    }
  });
  await once(port, 'close');
  server.abandon();
  await last;
  process.off('exit', abandon);
}
