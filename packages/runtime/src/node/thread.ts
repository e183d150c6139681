// Starts a pool's thread in Node: from its file in the package, or in a bundle from its text.
import type { Listener, Thread } from '../protocol/jobs.js';
import { reserveAddressSpace } from './address-space.js';
import { Channel, workerThreads } from './channel.js';
import { workerFile } from './worker-file.js';

let script: URL | string | undefined;

export function startThread(listener: Listener): Thread | Promise<Thread> {
  script ??= workerFile();
  if (script) return startWorker(script, listener);
  return import('../thread-text.js').then(({ text }) => {
    script ??= `'use strict';const THIS_FILE=${JSON.stringify(DIST_URL)};${text}`;
    return startWorker(script, listener);
  });
}

function startWorker(script: URL | string, listener: Listener): Thread {
  reserveAddressSpace();
  const channel = new Channel(listener);
  const worker = new (workerThreads().Worker)(script, {
    eval: typeof script === 'string',
    workerData: channel.farPort,
    transferList: [channel.farPort],
    // The default reserves 512 MiB of address space for each thread.
    resourceLimits: { codeRangeSizeMb: 64 },
    // A thread that inherits --input-type refuses to load any file.
    ...(process.execArgv.some((flag) => flag.startsWith('--input-type')) && { execArgv: [] }),
  });
  channel.port.on('messageerror', () => void worker.terminate());
  worker.on('error', (error) => channel.die(error));
  worker.on('exit', (code) => channel.die(new Error(`worker exited with code: ${code}`)));
  worker.unref();
  let stopped: Promise<unknown> | undefined;
  return {
    post: (job) => channel.post(job),
    async destroy() {
      stopped ??= worker.terminate();
      await stopped;
    },
  };
}
