// The calling thread's end of the channel to a pool's thread in Node. One of our own leaves parentPort to the user's codelets.
// Not createRequire by name, whose calls webpack would try to follow.
import Module from 'node:module';
import type { MessagePort } from 'node:worker_threads';
import { warn } from '@taskfront/errors';
import type { Failure } from '../protocol/failure.js';
import { type Job, type Listener, NEWS, type News, type Reply, STRAY } from '../protocol/jobs.js';

/** Required late, so that a program that starts no thread does not pay for loading it. */
export const workerThreads = (): typeof import('node:worker_threads') =>
  Module.createRequire(DIST_URL)('node:worker_threads');

function warnOfStray({ message, stack }: Failure): void {
  warn(
    `A codelet left a promise or a callback behind, and it failed: ${message}. No task waits for such work, so the data may be incomplete.`,
    stack,
  );
}

export class Channel {
  readonly port: MessagePort;
  /** For the thread. */
  readonly farPort: MessagePort;
  private readonly pending = new Map<number, { resolve(reply: Reply): void; reject(reason: unknown): void }>();
  private posted = 0;

  constructor(private readonly listener: Listener) {
    ({ port1: this.port, port2: this.farPort } = new (workerThreads().MessageChannel)());
    this.port.on('message', (message) => this.receive(message));
    this.port.unref();
  }

  async post(job: Job): Promise<Reply> {
    const number = this.posted++;
    this.port.postMessage([number, job]);
    try {
      return await new Promise((resolve, reject) => this.pending.set(number, { resolve, reject }));
    } finally {
      this.pending.delete(number);
    }
  }

  /** For a thread that has ended. What it said before still counts. */
  die(reason: unknown): void {
    const { receiveMessageOnPort } = workerThreads();
    for (let left = receiveMessageOnPort(this.port); left; left = receiveMessageOnPort(this.port))
      this.receive(left.message);
    this.listener.onDeath();
    for (const { reject } of this.pending.values()) reject(reason);
  }

  private receive([number, content]: [number, unknown]): void {
    if (number === NEWS) this.listener.onNews(content as News);
    else if (number === STRAY) warnOfStray(content as Failure);
    else this.pending.get(number)?.resolve(content as Reply);
  }
}
