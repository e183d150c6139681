// A pool's thread in a browser.
import { expose } from 'comlink';
import type { Job, News } from '../protocol/jobs.js';
import { type Library, Server } from '../worker/server.js';
import { loadModule } from './load-module.js';
import { nextTurn } from './next-turn.js';

/** Makes this Web Worker one of a pool's. */
export function serve(library: Library): undefined {
  const tell = (news: News): void => self.postMessage({ news });
  const server = new Server({ mayBlock: true, nextTurn, tell, load: loadModule, library });
  // The page is never told that a worker has closed itself, and would wait for it without end.
  self.close = () => {
    throw new Error('A codelet may not close its worker.');
  };
  expose((job: Job) => server.handle(job));
  self.postMessage('loaded');
}
