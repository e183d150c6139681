import { TaskfrontError } from '@taskfront/errors';
import { defaultThreads, keepAlive, nextTurn, startThread } from '#host';
import { parallelism } from '../memory/shared-array.js';
import { toError } from '../protocol/failure.js';
import type { Job, Lender, News, Thread } from '../protocol/jobs.js';
import { decode, encode } from '../protocol/message.js';
import { MAX_THREADS, Parking } from '../schedule/parking.js';
import { borrowCallingThread } from './borrowed-thread.js';
import { isCloneError, launch, NotStarted } from './launch.js';
import { LentMemory } from './lent-memory.js';

/** What the pool knows of one of its threads, which starts with its first job, and again after a death. */
interface ThreadState {
  thread?: Thread;
  /** The rounds in flight, and the calls. A call counts for many, since it does not share its thread. */
  load: number;
  /** Of the library: whether the thread gets to load it, and whether it has. */
  loading?: Promise<boolean>;
  ready?: boolean;
  dismissed?: boolean;
  /** It has been on loan, and may hold garbage of ours. */
  wasLent?: boolean;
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

/** Threads go by their numbers. */
export class Pool {
  readonly parking = new Parking();
  /** The jobs that bring a new thread up to date, if the threads run a user's codelets. */
  greeting?: (thread: number) => Job[];
  onNews = (_news: News): void => {};
  /** Called when the last round in flight has ended. */
  onQuiet = (): void => {};
  /** The runs between two rounds, the oldest first. They must let go of the threads before any is stopped. */
  readonly idleRuns = new Set<{ retire(): void }>();
  /** Why the last thread to be started did not come. */
  failure: string | undefined;
  readonly lent = new LentMemory(() => this.closed || this.collect());
  private readonly states: ThreadState[] = [];
  /** For each round in flight, what has all its workers join. */
  private readonly rounds = new Set<() => void>();
  private calls = 0;
  private holds = 0;
  private onLastHold = (): void => {};
  private letProcessEnd = (): void => {};
  private expected = 0;
  private isClosing = false;
  /** The library's calls in flight. Each takes many steps, and between two of them holds no thread. */
  private callers = 0;
  private onLastCaller = (): void => {};

  /** `borrowedSince` says why the pool's one thread is the calling thread itself, if it is. With a `lender` it starts none. */
  constructor(
    size: number,
    readonly borrowedSince: string | undefined = parallelism().reason,
    readonly lender?: Lender,
  ) {
    this.growTo(size);
  }

  get size(): number {
    return this.states.length;
  }

  growTo(size: number): void {
    while (this.states.length < size) this.states.push({ load: 0 });
  }

  /** Whether even the library's next step comes too late. */
  get closed(): boolean {
    return this.isClosing && this.callers === 0;
  }

  /** For new work. */
  checkOpen(): void {
    if (this.isClosing)
      throw new TaskfrontError('DISPOSED', 'This runtime is closed. Create another with createRuntime.');
  }

  /** Keeps the threads, should the pool be closed, until the call is over. */
  async serve<Result>(call: () => Promise<Result>): Promise<Result> {
    if (this.closed) return await call();
    this.callers++;
    try {
      return await call();
    } finally {
      if (--this.callers === 0) this.onLastCaller();
    }
  }

  /** The `count` least loaded threads, in order. Of equals, those that are ready come first. */
  choose(count: number): number[] {
    if (this.closed) this.checkOpen();
    const all = this.states.map((_, thread) => thread);
    if (count >= all.length) return all;
    const rank = (thread: number): number => 2 * this.states[thread].load + Number(!this.isReady(thread));
    const byLoad = all.sort((a, b) => rank(a) - rank(b));
    return byLoad.slice(0, count).sort((a, b) => a - b);
  }

  isReady(thread: number): boolean {
    return this.states[thread]?.ready === true;
  }

  get isAnyReady(): boolean {
    return this.states.some(({ ready }) => ready);
  }

  get isAnyLoading(): boolean {
    return this.states.some(({ loading }) => loading);
  }

  /** Undefined for a thread that nothing has asked to get ready. */
  readiness(thread: number): Promise<boolean> | undefined {
    return this.states[thread].loading;
  }

  /** Counts work that threads could share, and gets these ready once that pays. */
  expect(milliseconds: number, threads: number[]): void {
    this.expected += milliseconds;
    const worth = Math.max(milliseconds / START_MILLISECONDS, this.expected / START_IN_ALL);
    if (worth < 1) return;
    // After a failure, the next try waits for as much work again.
    if (this.failure !== undefined) this.expected = 0;
    // A start takes the calling thread some milliseconds, so each after the first has a turn of its own.
    let turn: Promise<unknown> | undefined;
    for (const thread of worth < FIRST_LATER ? threads.slice(1) : threads) {
      const state = this.states[thread];
      if (state.loading) continue;
      state.loading = this.getReady(thread, turn);
      turn = (turn ?? Promise.resolve()).then(nextTurn);
    }
  }

  /** Until the result is called, `close` waits and the process stays alive. */
  hold(): () => void {
    if (this.holds++ === 0) this.letProcessEnd = keepAlive();
    return () => {
      if (--this.holds > 0) return;
      this.letProcessEnd();
      this.onLastHold();
    };
  }

  /**
   * Holds the pool for a round on these threads, until the result is called. A small round has only its first workers
   * join. Other work might keep just those, so `joinAll` is called whenever there is some.
   */
  occupy(threads: number[], joinAll: () => void): () => void {
    const states = threads.map((thread) => this.states[thread]);
    const count = (change: number): void => {
      for (const state of states) state.load += change;
      this.parking.countRounds(change);
    };
    const release = this.hold();
    count(1);
    this.rounds.add(joinAll);
    this.widenRounds();
    return () => {
      this.rounds.delete(joinAll);
      count(-1);
      if (this.rounds.size === 0) this.onQuiet();
      this.withdrawIfDone();
      release();
    };
  }

  /** For the end of a wait. Its caller may begin a round at once, and would never let a lender's own jobs have a thread. */
  makeWay<Result>(wait: Promise<Result>): Promise<Result> {
    const { lender } = this;
    const isIdle = (): boolean => this.rounds.size + this.calls === 0;
    return lender ? wait.finally(() => lender.isWanted() && lender.makeWay(isIdle)) : wait;
  }

  /** As `post`, for a job that someone waits for. */
  request(thread: number, job: Job): Promise<unknown> {
    return this.post(thread, job).finally(this.hold());
  }

  /** Resolves to the job's value. Rejects with its failure, or with WORKER_DIED. */
  async post(number: number, job: Job): Promise<unknown> {
    const state = this.states[number];
    const calls = Number(job.kind === 'call');
    state.load += calls * CALL_LOAD;
    this.calls += calls;
    try {
      if (calls > 0) this.widenRounds();
      const thread = state.thread ?? this.start(number);
      const reply = thread.post(encode(job)).catch((cause) => {
        throw this.explain(cause, thread);
      });
      this.parking.countJob(number);
      this.lent.watch(job);
      const { value, failure } = decode(await reply);
      if (failure) throw toError(failure);
      this.lent.watch(value);
      return value;
    } catch (error) {
      if (error instanceof NotStarted) this.failure = error.message;
      throw error;
    } finally {
      state.load -= calls * CALL_LOAD;
      this.calls -= calls;
    }
  }

  /** Sends a job to those of these threads that have started. The others will get the greeting. */
  tellStarted(job: Job, from = 0, to = this.size): void {
    for (let thread = from; thread < to; thread++) if (this.states[thread]?.thread) this.tell(thread, job);
  }

  /** Ends a call by ending its thread, unless the thread has other work, or the state of a user's codelets, or is lent. */
  async interruptCall(thread: number): Promise<void> {
    if (!this.greeting && !this.lender && this.states[thread].load === CALL_LOAD) await this.dismiss(thread);
  }

  /** Ends the threads from this number on that have no work. */
  dismissFrom(first: number): Promise<unknown> {
    const isIdle = ({ load, loading }: ThreadState): boolean => load === 0 && loading !== undefined;
    return Promise.all(this.states.map((state, thread) => thread >= first && isIdle(state) && this.dismiss(thread)));
  }

  /** Lets the work in flight finish, then stops the threads. */
  async close(): Promise<void> {
    this.isClosing = true;
    if (this.callers > 0) {
      await new Promise<void>((resolve) => {
        this.onLastCaller = resolve;
      });
    }
    this.retireIdleRuns();
    this.withdrawIfDone();
    if (this.holds > 0) {
      await new Promise<void>((resolve) => {
        this.onLastHold = resolve;
      });
    }
    if (this.lender && this.lent.isWorthCollecting) {
      this.greeting = undefined;
      this.collect();
    }
    await Promise.all(this.states.splice(0).map(({ thread }) => thread?.destroy()));
  }

  /** A closed pool does not wait for a lender's own jobs, only to tell a thread that its run is over. */
  private withdrawIfDone(): void {
    if (this.closed && this.rounds.size + this.calls === 0) this.lender?.withdraw();
  }

  private collect(): void {
    for (const [number, { thread, wasLent }] of this.states.entries())
      if (thread || wasLent) this.tell(number, { kind: 'collect' });
  }

  private widenRounds(): void {
    if (this.rounds.size + this.calls > 1) for (const joinAll of this.rounds) joinAll();
  }

  private retireIdleRuns(): void {
    for (const run of this.idleRuns) run.retire();
  }

  private async dismiss(number: number): Promise<void> {
    const state = this.states[number];
    state.dismissed = true;
    this.states[number] = { load: 0 };
    this.retireIdleRuns();
    await state.thread?.destroy();
  }

  /** For a job whose failure the next job on that thread will report. */
  private tell(thread: number, job: Job): void {
    this.post(thread, job).catch(() => {});
  }

  private async getReady(thread: number, turn: Promise<unknown> | undefined): Promise<boolean> {
    const state = this.states[thread];
    if (turn) await turn;
    if (this.states[thread] !== state || this.closed) return false;
    try {
      await this.post(thread, { kind: 'library' });
      state.ready = true;
      this.failure = undefined;
    } catch (error) {
      if (!state.dismissed && !this.closed) this.failure = (error as Error).message;
      state.loading = undefined;
    }
    return state.ready === true;
  }

  private start(number: number): Thread {
    const state = this.states[number];
    const onDeath = (): void => {
      if (this.states[number] === state) this.states[number] = { load: 0 };
    };
    const onNews = (news: News): void => this.onNews(decode(news));
    // The state stays, since the next loan is quick, and loads what it lacks.
    const onReturn = (): void => {
      state.thread = undefined;
      state.wasLent = true;
    };
    const listener = { onDeath, onNews };
    const begin = (): Thread | Promise<Thread> => this.lender?.lend(listener, onReturn) ?? startThread(listener);
    state.thread = this.borrowedSince ? borrowCallingThread(onNews) : launch(begin, onDeath);
    this.parking.forgetJobs(number);
    this.tell(number, { kind: 'start', parking: this.parking.words, thread: number });
    for (const job of this.greeting?.(number) ?? []) this.tell(number, job);
    return state.thread;
  }

  private explain(cause: unknown, thread: Thread): TaskfrontError {
    if (cause instanceof NotStarted) return cause;
    const reason = (cause as Error | undefined)?.message ?? String(cause);
    if (isCloneError(cause)) {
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

/** Lets a library run on a runtime's threads. */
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
