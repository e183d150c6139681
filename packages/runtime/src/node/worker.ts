// The entry point of a pool's thread in Node: dist/worker.js.
import { setImmediate } from 'node:timers/promises';
import type { Job, Reply } from '../pool/jobs.js';
import { Server } from '../worker/server.js';

const server = new Server({
  mayBlock: true,
  nextTurn: setImmediate,
  load: (module) => import(module === 'codelets' ? new URL('codelets.js', DIST_URL).href : module),
});
process.on('exit', () => server.abandon());

export default (job: Job): Promise<Reply> => server.handle(job);
