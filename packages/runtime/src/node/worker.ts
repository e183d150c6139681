// The entry point of a pool's thread in Node: dist/worker.js.
import { setImmediate } from 'node:timers/promises';
import { type MessagePort, workerData } from 'node:worker_threads';
import { toFailure } from '../pool/failure.js';
import type { Job } from '../pool/jobs.js';
import { Server } from '../worker/server.js';

/** The inspector is the one way to ask for a collection that needs no flag and changes nothing for other threads. */
async function collect(): Promise<void> {
  const { Session } = await import('node:inspector/promises');
  const session = new Session();
  session.connect();
  await session.post('HeapProfiler.collectGarbage');
  await setImmediate();
  session.disconnect();
}

const server = new Server({
  mayBlock: true,
  nextTurn: setImmediate,
  collect,
  load: (module) => import(module === 'codelets' ? new URL('codelets.js', DIST_URL).href : module),
});
process.on('exit', () => server.abandon());

const port = workerData as MessagePort;
port.on('message', async ([number, job]: [number, Job]) => {
  const reply = await server.handle(job);
  try {
    port.postMessage([number, reply]);
  } catch (error) {
    port.postMessage([number, { failure: toFailure(error) }]);
  }
});
