// Threads on loan from an application's Piscina. A loan is one task of that pool, which serves our jobs until we close its port.
import { setTimeout as pause } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { invalid } from '@taskfront/errors';
import type { Job, Lender, Listener, Piscina, Reply, Thread } from '../protocol/jobs.js';
import { Channel } from './channel.js';
import { workerFile } from './worker-file.js';

/** How long a thread without jobs is kept. Longer spares the steps of one call a new loan each; shorter serves the application sooner. */
const KEEP_MS = 2;
/** Between tries at a pool whose queue is full. */
const RETRY_MS = 5;

export function lenderOf(pool: Piscina): Lender {
  const threads = pool?.options?.maxThreads as number;
  if (!(typeof pool?.run === 'function' && threads >= 1)) throw invalid('pool must be a Piscina.');
  const file = workerFile();
  if (!file)
    throw invalid(
      'A Piscina runs only files, and this bundle lacks that of our threads. Leave taskfront out of the bundle.',
    );
  return new PiscinaLender(pool, threads, fileURLToPath(file));
}

class PiscinaLender implements Lender {
  /** The loans whose threads have yet to answer, and the others. */
  readonly awaited = new Set<Loan>();
  readonly granted = new Set<Loan>();

  constructor(
    readonly pool: Piscina,
    readonly threads: number,
    readonly filename: string,
  ) {}

  isWanted(): boolean {
    return this.pool.queueSize > this.awaited.size;
  }

  async makeWay(isIdle: () => boolean): Promise<void> {
    // A task's result may come just before the end of its round.
    do await pause(1);
    while (this.granted.size > 0 && isIdle());
  }

  withdraw(): void {
    for (const loan of this.awaited) loan.fail(new Error('it was no longer needed'));
  }

  lend(listener: Listener, onReturn: () => void): Thread {
    return new Loan(this, listener, onReturn);
  }
}

class Loan implements Thread {
  private readonly channel: Channel;
  private readonly task: Promise<void>;
  private jobs = 0;
  private timer?: ReturnType<typeof setTimeout>;
  private isOver = false;

  constructor(
    private readonly lender: PiscinaLender,
    listener: Listener,
    private readonly onReturn: () => void,
  ) {
    this.channel = new Channel(listener);
    this.channel.port.on('messageerror', (error) => this.fail(error));
    lender.awaited.add(this);
    this.task = this.borrow(lender).catch((reason) => this.fail(reason));
  }

  async post(job: Job): Promise<Reply> {
    this.jobs++;
    clearTimeout(this.timer);
    try {
      return await this.channel.post(job);
    } finally {
      const { lender } = this;
      if (lender.awaited.delete(this)) lender.granted.add(this);
      if (--this.jobs === 0 && lender.isWanted()) this.giveBack();
      else if (this.jobs === 0) this.timer = setTimeout(() => this.giveBack(), KEEP_MS);
    }
  }

  /** It ends no thread, and waits for none that is still at the application's work. */
  async destroy(): Promise<void> {
    const hasCome = this.lender.granted.has(this);
    this.end();
    if (hasCome) await this.task;
  }

  private async borrow({ pool, filename }: PiscinaLender): Promise<void> {
    const port = this.channel.farPort;
    // A task that has a signal gets a thread to itself. An abort would end that thread, so none ever comes.
    const options = { filename, name: 'serveOnLoan', transferList: [port], signal: new AbortController().signal };
    while (!this.isOver) {
      const task = pool.run(port as never, options as never);
      // Only a full queue and a closing pool refuse a task at once.
      const refusal = await Promise.race([task, undefined]).catch((reason: Error) => reason);
      if (!refusal || (refusal as Error).name === 'AbortError') return void (await task);
      await pause(RETRY_MS);
    }
  }

  fail(reason: unknown): void {
    if (this.isOver) return;
    this.channel.die(reason);
    this.end();
  }

  private giveBack(): void {
    if (!this.isOver) this.onReturn();
    this.end();
  }

  private end(): void {
    this.isOver = true;
    this.lender.awaited.delete(this);
    this.lender.granted.delete(this);
    this.channel.port.close();
  }
}
