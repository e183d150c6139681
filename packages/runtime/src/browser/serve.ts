// A pool's thread in a browser.
import { expose } from 'comlink';
import type { Job } from '../pool/jobs.js';
import { type Library, Server } from '../worker/server.js';
import { nextTurn } from './next-turn.js';

export function createServer(mayBlock: boolean, library: Library): Server {
  const load = (url: string) => import(/* @vite-ignore */ /* webpackIgnore: true */ url);
  return new Server({ mayBlock, nextTurn, load, library });
}

/** Makes this Web Worker one of a pool's. */
export function serve(library: Library): void {
  const server = createServer(true, library);
  // The page is never told that a worker has closed itself, and would wait for it without end.
  self.close = () => {
    throw new Error('A codelet may not close its worker.');
  };
  expose((job: Job) => server.handle(job));
}
