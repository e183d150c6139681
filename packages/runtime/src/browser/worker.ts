// The entry point of a Web Worker: dist/browser/worker.js.
import { expose } from 'comlink';
import type { Job } from '../pool/jobs.js';
import { createServer } from './create-server.js';

const server = createServer(true);

// The page is never told that a worker has closed itself, and would wait for it without end.
self.close = () => {
  throw new Error('A codelet may not close its worker.');
};

expose((job: Job) => server.handle(job));
