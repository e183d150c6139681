// A pool's thread in a browser.
import { expose } from 'comlink';
import type { Job } from '../pool/jobs.js';
import { type Library, type Module, Server } from '../worker/server.js';
import { nextTurn } from './next-turn.js';

async function load(url: string): Promise<Module> {
  try {
    return await import(/* @vite-ignore */ /* webpackIgnore: true */ url);
  } catch (cause) {
    // The types of a module that was copied as it is, or its imports, fail in one of these ways.
    if (!(cause instanceof SyntaxError || cause instanceof TypeError)) throw cause;
    throw new Error(
      `${cause.message.replace(url, 'its URL')}. With Vite, add viteCodelets() from 'taskfront/runtime' to the plugins.`,
      { cause },
    );
  }
}

export function createServer(mayBlock: boolean, library: Library): Server {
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
