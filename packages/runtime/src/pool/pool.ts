import { TaskfrontError } from '@taskfront/errors';
import { defaultThreads, nextTurn, startThread } from '#host';
import { parallelism } from '../memory/shared-array.js';
import { createBells, MAX_THREADS, mailOf, ring } from '../schedule/bells.js';
import { toError } from './failure.js';
import { isInBackground, type Job, type Thread } from './jobs.js';
import { LentMemory } from './lent-memory.js';

/** A place in the pool. Its thread starts with its first job, and again after a death. */
interface Seat {
  thread?: Thread;
  /** The jobs in flight, a call counting for many since it does not share its thread. */
  load: number;
  /** Of the solver's module: whether the thread gets to load it, and whether it has. */
  loading?: Promise<boolean>;
  ready?: boolean;
  interrupted?: boolean;
}

const CALL_LOAD = 1000;
/** Threads start for one piece of work of this length, which is about what a start takes; or for that much in all. */
const START_MILLISECONDS = 70;
const START_IN_ALL = 200;
/** The calling thread can stand in for a run's first thread. That one starts for this many times the work, so as not to slow the others. */
const FIRST_LATER = 4;

export function checkThreads(threads: number): number {
  if (!(Number.isInteger(threads) && threads >= 1 && threads <= MAX_THREADS)) {
    const message = `threads must be a whole number from 1 to ${MAX_THREADS}, not ${String(threads)}.`;
    throw new TaskfrontError('INVALID_INPUT', message);
  }
  return parallelism().available ? threads : 1;
}

export class Pool {
  readonly bells = createBells();
  /** The jobs that bring a new thread up to date. */
  greeting: () => Job[] = () => [];
  readonly lent = new LentMemory(() => this.closed || this.tellStarted({ kind: 'collect' }));
  private readonly seats: Seat[] = [];
  private readonly inFlight = new Set<Promise<unknown>>();
  private closed = false;
  private expected = 0;
  /** Why a thread that was started ahead of its work did not come. */
  failure: string | undefined;

  constructor(size: number) {
    this.growTo(size);
  }

  get size(): number {
    return this.seats.length;
  }

  growTo(size: number): void {
    while (this.seats.length < size) this.seats.push({ load: 0 });
  }

  checkOpen(): void {
    if (this.closed) throw new TaskfrontError('DISPOSED', 'This runtime is closed. Create another with createRuntime.');
  }

  /** The `count` least loaded seats, in order. Of equals, those that are ready come first. */
  choose(count: number): number[] {
    this.checkOpen();
    const rank = (seat: number): number => 2 * this.seats[seat].load + Number(!this.isReady(seat));
    const byLoad = this.seats.map((_, seat) => seat).sort((a, b) => rank(a) - rank(b));
    return byLoad.slice(0, count).sort((a, b) => a - b);
  }

  isReady(seat: number): boolean {
    return this.seats[seat]?.ready === true;
  }

  get isAnyReady(): boolean {
    return this.seats.some(({ ready }) => ready);
  }

  get isAnyLoading(): boolean {
    return this.seats.some(({ loading }) => loading);
  }

  /** Undefined for a seat that nothing has asked to get ready. */
  readiness(seat: number): Promise<boolean> | undefined {
    return this.seats[seat].loading;
  }

  /** Counts work that threads could share, and gets these seats ready once that pays. */
  expect(milliseconds: number, seats: number[]): void {
    this.expected += milliseconds;
    const worth = Math.max(milliseconds / START_MILLISECONDS, this.expected / START_IN_ALL);
    if (worth < 1) return;
    // After a failure, the next try waits for as much work again.
    if (this.failure !== undefined) this.expected = 0;
    // A start takes the calling thread some milliseconds, so each after the first has a turn of its own.
    let turn: Promise<unknown> | undefined;
    for (const number of worth < FIRST_LATER ? seats.slice(1) : seats) {
      const seat = this.seats[number];
      if (seat.loading) continue;
      seat.loading = this.getReady(number, turn);
      turn = (turn ?? Promise.resolve()).then(nextTurn);
    }
  }

  /** Resolves to the job's value. Rejects with its failure, or with WORKER_DIED. */
  post(seat: number, job: Job): Promise<unknown> {
    const outcome = this.deliver(seat, job);
    if (isInBackground(job)) outcome.catch(() => {});
    else this.keepOpenFor(outcome);
    return outcome;
  }

  /** `close` waits for this work. */
  keepOpenFor(work: Promise<unknown>): void {
    const forget = (): boolean => this.inFlight.delete(work);
    this.inFlight.add(work);
    work.then(forget, forget);
  }

  /** Sends a job to the threads that have started. The others will get the greeting. */
  tellStarted(job: Job): void {
    for (const [seat, { thread }] of this.seats.entries()) if (thread) this.tell(seat, job);
  }

  /** Ends a call by ending its thread, unless the thread has other work. */
  async interruptCall(seat: number): Promise<void> {
    const { thread, load } = this.seats[seat];
    if (load !== CALL_LOAD) return;
    this.seats[seat].interrupted = true;
    this.seats[seat] = { load: 0 };
    await thread?.destroy();
  }

  /** Lets the jobs in flight finish, then stops the threads. */
  async close(): Promise<void> {
    this.closed = true;
    // A thread may yet join a run.
    while (this.inFlight.size > 0) await Promise.allSettled(this.inFlight);
    await Promise.all(this.seats.splice(0).map(({ thread }) => thread?.destroy()));
  }

  /** For a job whose failure the next job on that thread will report. */
  private tell(seat: number, job: Job): void {
    void this.post(seat, job);
  }

  private async getReady(number: number, turn: Promise<unknown> | undefined): Promise<boolean> {
    const seat = this.seats[number];
    if (turn) await turn;
    if (this.seats[number] !== seat || this.closed) return false;
    try {
      await this.post(number, { kind: 'load', module: 'codelets' });
      seat.ready = true;
      this.failure = undefined;
    } catch (error) {
      if (!seat.interrupted && !this.closed) this.failure = (error as Error).message;
      seat.loading = undefined;
    }
    return seat.ready === true;
  }

  private async deliver(number: number, job: Job): Promise<unknown> {
    const seat = this.seats[number];
    const load = job.kind === 'call' ? CALL_LOAD : Number(job.kind === 'replay' || job.kind === 'stream');
    seat.load += load;
    try {
      const thread = seat.thread ?? this.start(number);
      const reply = thread.post(job).catch((cause) => {
        throw this.explain(cause, thread);
      });
      Atomics.add(this.bells, mailOf(number), 1);
      ring(this.bells, number);
      const { value, failure } = await reply;
      if (failure) throw toError(failure);
      return value;
    } finally {
      seat.load -= load;
    }
  }

  private start(number: number): Thread {
    const seat = this.seats[number];
    try {
      seat.thread = startThread(() => {
        if (this.seats[number] === seat) this.seats[number] = { load: 0 };
      });
    } catch (cause) {
      if (cause instanceof TaskfrontError) throw cause;
      throw new TaskfrontError('WORKER_DIED', `A worker thread could not start (${cause}). Use fewer threads.`, {
        cause,
      });
    }
    Atomics.store(this.bells, mailOf(number), 0);
    this.tell(number, { kind: 'seat', bells: this.bells, seat: number });
    for (const job of this.greeting()) this.tell(number, job);
    return seat.thread;
  }

  private explain(cause: unknown, thread: Thread): TaskfrontError {
    const reason = cause instanceof Error ? cause.message : String(cause);
    if (cause instanceof Error && cause.name === 'DataCloneError') {
      // The thread was told to expect a job, and waits for one.
      thread.post({ kind: 'nothing' }).catch(() => {});
      return new TaskfrontError('INVALID_INPUT', `A value cannot be sent to a thread: ${reason}`, { cause });
    }
    const message = `A worker thread ended in the middle of its work (${reason}). The next call starts a new one.`;
    return new TaskfrontError('WORKER_DIED', message, { cause });
  }
}

const pools = new WeakMap<object, Pool>();
let defaultPool: Pool | undefined;

/** Lets the solver run on a runtime's threads. */
export function sharePool(runtime: object, pool: Pool): void {
  pools.set(runtime, pool);
}

/** The runtime's pool; or else the default one, with room for `threads`. */
export function poolOf(runtime: object | undefined, threads = defaultThreads()): Pool {
  if (runtime === undefined) {
    defaultPool ??= new Pool(0);
    defaultPool.growTo(threads);
    return defaultPool;
  }
  const pool = pools.get(runtime);
  if (pool) return pool;
  throw new TaskfrontError('INVALID_INPUT', 'runtime must be the awaited result of createRuntime.');
}
