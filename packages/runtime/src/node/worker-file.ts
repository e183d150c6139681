import { existsSync } from 'node:fs';

/** The script of a pool's thread. A bundler may have left it behind. */
export function workerFile(): URL | undefined {
  const file = new URL('taskfront-worker.cjs', DIST_URL);
  return existsSync(file) ? file : undefined;
}
