// A pool's thread in Node.
import { setImmediate } from 'node:timers/promises';
import { type MessagePort, workerData } from 'node:worker_threads';
import { toFailure } from '../protocol/failure.js';
import { type Job, UNASKED } from '../protocol/jobs.js';
import { type Library, Server } from '../worker/server.js';
import { loadModule } from './load-module.js';

/** Makes this thread one of a pool's. `collect` has it collect its garbage. */
export function serve(library: Library, collect: () => void): void {
  const server = new Server({ mayBlock: true, nextTurn: setImmediate, collect, load: loadModule, library });
  const port = workerData as MessagePort;
  const report = (thrown: unknown): void => port.postMessage([UNASKED, { failure: toFailure(thrown) }]);
  process.on('exit', () => server.abandon());
  process.on('uncaughtExceptionMonitor', report);
  // A module with a handler of its own has seen to it.
  process.on('unhandledRejection', (thrown) => process.listenerCount('unhandledRejection') > 1 || report(thrown));
  // The pool would wait for the reply without end.
  port.on('messageerror', (error) => {
    throw error;
  });
  port.on('message', async ([number, job]: [number, Job]) => {
    const reply = await server.handle(job);
    try {
      port.postMessage([number, reply]);
    } catch (error) {
      port.postMessage([number, { failure: toFailure(error) }]);
    }
  });
}
