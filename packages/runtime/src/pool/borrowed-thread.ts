import { loadModule, nextTurn, startThread } from '#host';
import type { Job, News, Thread } from '../protocol/jobs.js';
import { Server } from '../worker/server.js';
import { launch } from './launch.js';

/**
 * Without shared memory or without threads, tasks run where their data is: on the calling thread, in slices. A call
 * needs no sharing, so it still goes to a worker if one will start.
 */
export function borrowCallingThread(onNews: (news: News) => void): Thread {
  // The library's graphs have a stand-in here, and need no server.
  const library = { programs: async () => ({}), calls: async () => ({}) };
  const tell = (news: News): void => void Promise.resolve(structuredClone(news)).then(onNews);
  const server = new Server({ mayBlock: false, nextTurn, tell, load: loadModule, library });
  let start: Job;
  let worker: Thread | undefined;
  return {
    async post(job) {
      if (job.kind === 'start') start = job;
      if (job.kind !== 'call') return await server.handle(job);
      // The server here counts every job posted to the thread.
      void server.handle({ kind: 'nothing' });
      if (!worker) {
        const onDeath = (): void => {
          worker = undefined;
        };
        worker = launch(() => startThread({ onDeath, onNews }), onDeath);
        worker.post(start).catch(() => {});
      }
      return await worker.post(job);
    },
    destroy: async () => await worker?.destroy(),
  };
}
