import { SLICE_MILLISECONDS } from '@taskfront/errors';
import type { Control } from '../schedule/control.js';
import type { Parking } from '../schedule/parking.js';
import type { Drain, Interruption } from './drain.js';

/** How long a pool's thread stays with one run when others wait. Less is fairer; more keeps caches warm. */
const QUANTUM_MS = 4;
/** How long an idle thread looks for work before it sleeps. Waking costs tens of microseconds; spinning costs a core. */
const SPIN_MS = 0.05;

/**
 * A rest that new tasks do not end, so that no one pays to wake a thread. Linux adds 0.05 to it. Longer gathers more
 * tasks, but the submitter pays for an edge to each one that is not finished.
 */
const NAP_MS = 0.005;

export interface LoopHost {
  /** False on a page's own thread, which may neither sleep nor stay away from its event loop. */
  mayBlock: boolean;
  /** Resolves in a later turn of the event loop. */
  nextTurn(): Promise<void>;
}

const isWaiting = ({ control }: Drain): boolean => control.hasWork() || control.stopped;

/** Shares a thread among the runs that it has joined, and gives it back to the event loop when a job is on its way. */
export class WorkLoop implements Interruption {
  private drains: Drain[] = [];
  private readonly onLeft = new Map<Drain, () => void>();
  /** A run's reply waits for a turn, so that it follows all that its tasks left behind. */
  private readonly leaving: Drain[] = [];
  private jobsSeen = 0;
  private onJobSeen?: () => void;
  private running = false;
  private sliceEnd = 0;
  /** A job has ended, and its reply goes out only if the thread lets go for a turn. */
  private owesTurn = false;
  /** Tasks have run since the last turn. What they printed, or left rejected, also waits for one. */
  private hasWorked = false;
  /** The run in which this thread has just run out of tiny tasks. */
  private starved?: Control;

  constructor(
    private readonly host: LoopHost,
    readonly parking: Parking,
    private readonly thread: number,
  ) {}

  /** Resolves when the run has stopped. */
  join(drain: Drain): Promise<void> {
    this.drains.push(drain);
    const left = new Promise<void>((resolve) => this.onLeft.set(drain, resolve));
    if (!this.running) void this.run();
    return left;
  }

  /** Every job is counted here once it has been set up or carried out. */
  countJob(hasEnded: boolean): void {
    this.jobsSeen++;
    this.owesTurn ||= hasEnded && this.running;
    this.onJobSeen?.();
  }

  /** For a thread that is about to end. */
  abandon(): void {
    for (const { control } of this.drains) control.stop();
  }

  isDue(): boolean {
    return this.hasMail() || ((this.parking.isShared || !this.host.mayBlock) && performance.now() > this.sliceEnd);
  }

  private hasMail(): boolean {
    return ((this.parking.jobs(this.thread) - this.jobsSeen) | 0) > 0;
  }

  /** Before an absence from these runs: this thread may have been the one woken for their tasks. */
  private handOver(except?: Drain): void {
    for (const drain of this.drains) if (drain !== except && drain.control.hasWork()) drain.control.wake(1);
  }

  private async run(): Promise<void> {
    this.running = true;
    while (this.onLeft.size > 0) {
      if (this.hasMail()) {
        this.handOver();
        await new Promise<void>((resolve) => {
          this.onJobSeen = resolve;
        });
      } else if (this.owesTurn || !this.host.mayBlock) {
        await this.host.nextTurn();
        this.hasWorked = false;
        this.owesTurn = this.leaving.length > 0;
        for (const drain of this.leaving.splice(0)) {
          this.onLeft.get(drain)?.();
          this.onLeft.delete(drain);
        }
      }
      this.serve();
    }
    this.owesTurn = this.hasWorked = false;
    this.running = false;
  }

  /** Works and sleeps until the event loop is needed. */
  private serve(): void {
    for (;;) {
      for (const drain of this.drains) {
        if (!this.owesTurn && drain.control.hasWork() && !this.hasMail()) this.work(drain);
        if (!drain.control.stopped) continue;
        this.drains = this.drains.filter((other) => other !== drain);
        // Its words may soon be another run's.
        this.starved = undefined;
        this.owesTurn = true;
        this.leaving.push(drain);
      }
      if (this.owesTurn || !this.host.mayBlock || this.hasMail()) return;
      this.rest();
    }
  }

  private work(drain: Drain): void {
    if (this.parking.isShared) this.handOver(drain);
    this.sliceEnd = performance.now() + (this.host.mayBlock ? QUANTUM_MS : SLICE_MILLISECONDS);
    this.hasWorked = true;
    drain.work(this);
    this.starved = drain.isStarvedOnTinyTasks ? drain.control : undefined;
  }

  private isWanted(): boolean {
    return this.drains.some(isWaiting) || this.hasMail();
  }

  private rest(): void {
    const { parking, thread, starved } = this;
    const wakeups = parking.wakeups(thread);
    this.starved = undefined;
    if (starved && !parking.isShared && !this.hasMail() && starved.beginNap()) {
      parking.park(thread, wakeups, NAP_MS);
      starved.endNap();
      return;
    }
    // A thread that was woken for nothing goes straight back to sleep.
    if (this.hasWorked) {
      const until = performance.now() + SPIN_MS;
      do if (this.isWanted()) return;
      while (performance.now() < until);
      this.owesTurn = true;
      return;
    }
    for (const { control, worker } of this.drains) control.idle.add(worker);
    if (!this.isWanted()) parking.park(thread, wakeups);
    for (const { control, worker } of this.drains) control.idle.remove(worker);
  }
}
