// The entry point of a pool's thread in Node: dist/worker.js.
import { setImmediate } from 'node:timers/promises';
import type { Job, Reply } from '../pool/jobs.js';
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

export default (job: Job): Promise<Reply> => server.handle(job);
