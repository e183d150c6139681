// Starts a pool's thread in Node: from its file in the package, or in a bundle from its text.
import { existsSync } from 'node:fs';
// Not createRequire by name, whose calls webpack would try to follow.
import Module from 'node:module';
import { warn } from '@taskfront/errors';
import type { Failure } from '../protocol/failure.js';
import { type Reply, type Thread, UNASKED } from '../protocol/jobs.js';
import { reserveAddressSpace } from './address-space.js';

let script: URL | string | undefined;

export function startThread(onDeath: () => void): Thread | Promise<Thread> {
  const file = new URL('taskfront-worker.cjs', DIST_URL);
  if (!script && existsSync(file)) script = file;
  if (script) return startWorker(script, onDeath);
  return import('../thread-text.js').then(({ text }) => {
    script ??= `'use strict';const THIS_FILE=${JSON.stringify(DIST_URL)};${text}`;
    return startWorker(script, onDeath);
  });
}

function warnOfStray({ message, stack }: Failure): void {
  warn(
    `A codelet left a promise or a callback behind, and it failed: ${message}. No task waits for such work, so the data may be incomplete.`,
    stack,
  );
}

function startWorker(script: URL | string, onDeath: () => void): Thread {
  reserveAddressSpace();
  // Required here so that a program that starts no thread does not pay for loading it.
  const library = Module.createRequire(DIST_URL)('node:worker_threads') as typeof import('node:worker_threads');
  // A channel of its own leaves parentPort to the user's codelets.
  const { port1: port, port2 } = new library.MessageChannel();
  const worker = new library.Worker(script, {
    eval: typeof script === 'string',
    workerData: port2,
    transferList: [port2],
    // The default reserves 512 MiB of address space for each thread.
    resourceLimits: { codeRangeSizeMb: 64 },
    // A thread that inherits --input-type refuses to load any file.
    ...(process.execArgv.some((flag) => flag.startsWith('--input-type')) && { execArgv: [] }),
  });
  const pending = new Map<number, { resolve(reply: Reply): void; reject(reason: unknown): void }>();
  let posted = 0;
  const receive = ([number, reply]: [number, Reply]): void =>
    number === UNASKED ? warnOfStray(reply.failure as Failure) : pending.get(number)?.resolve(reply);
  const die = (reason: unknown): void => {
    for (let left = library.receiveMessageOnPort(port); left; left = library.receiveMessageOnPort(port))
      receive(left.message);
    onDeath();
    for (const { reject } of pending.values()) reject(reason);
  };
  port
    .on('message', receive)
    .on('messageerror', () => void worker.terminate())
    .unref();
  worker.on('error', die).on('exit', (code) => die(new Error(`worker exited with code: ${code}`)));
  worker.unref();
  let stopped: Promise<unknown> | undefined;
  return {
    async post(job) {
      const number = posted++;
      port.postMessage([number, job]);
      try {
        return await new Promise((resolve, reject) => pending.set(number, { resolve, reject }));
      } finally {
        pending.delete(number);
      }
    },
    async destroy() {
      stopped ??= worker.terminate();
      await stopped;
    },
  };
}
