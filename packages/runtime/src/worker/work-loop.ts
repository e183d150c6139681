import { mailOf, ringsOf } from '../schedule/bells.js';
import type { Drain, Interruption } from './drain.js';

/** How long a thread stays with one run when others wait, or holds up a page. Less is fairer; more keeps caches warm. */
const SLICE_MS = 4;
/** How long an idle thread looks for work before it sleeps. Waking costs tens of microseconds; spinning costs a core. */
const SPIN_MS = 0.05;

/** A rest that new tasks do not end, so that no one pays to wake the thread. Longer gathers more tasks, and delays them. */
const NAP_MS = 0.1;

export interface LoopHost {
  /** False on a page's own thread, which may neither sleep nor stay away from its event loop. */
  mayBlock: boolean;
  /** Resolves in a later turn of the event loop. */
  nextTurn(): Promise<void>;
}

/** Shares a thread among the runs that it has joined, and gives it back to the event loop when a job is on its way. */
export class WorkLoop implements Interruption {
  private readonly drains = new Map<Drain, () => void>();
  private jobsSeen = 0;
  private onJobSeen?: () => void;
  private running = false;
  private sliceEnd = 0;
  /** A job has ended, and its reply goes out only if the thread lets go for a turn. */
  private owesReply = false;

  constructor(
    private readonly host: LoopHost,
    readonly bells: Int32Array,
    private readonly seat: number,
  ) {}

  /** Resolves when the run has stopped. */
  join(drain: Drain): Promise<void> {
    const left = new Promise<void>((resolve) => this.drains.set(drain, resolve));
    if (!this.running) void this.run();
    return left;
  }

  /** Every job is counted here once it has been set up or carried out. */
  countJob(hasEnded: boolean): void {
    this.jobsSeen++;
    this.owesReply ||= hasEnded && this.running;
    this.onJobSeen?.();
  }

  /** Before a long absence: this thread may have been the one woken for a task. */
  handOver(): void {
    for (const { control, worker } of this.drains.keys()) if (control.hasWork()) control.wake(worker, 1);
  }

  /** For a thread that is about to end. */
  abandon(): void {
    for (const { control } of this.drains.keys()) control.stop();
  }

  isDue(): boolean {
    // A plain read will do: taking the task has already ordered it after the post.
    const mail = this.bells[mailOf(this.seat)];
    return ((mail - this.jobsSeen) | 0) > 0 || (this.sliceEnd > 0 && performance.now() > this.sliceEnd);
  }

  private hasMail(): boolean {
    return ((Atomics.load(this.bells, mailOf(this.seat)) - this.jobsSeen) | 0) > 0;
  }

  private async run(): Promise<void> {
    this.running = true;
    while (this.drains.size > 0) {
      if (this.hasMail()) {
        await new Promise<void>((resolve) => {
          this.onJobSeen = resolve;
        });
      } else if (this.owesReply || !this.host.mayBlock) {
        this.owesReply = false;
        await this.host.nextTurn();
      }
      this.serve();
    }
    this.owesReply = false;
    this.running = false;
  }

  /** Works and sleeps until the event loop is needed. */
  private serve(): void {
    const { drains, host } = this;
    for (;;) {
      for (const [drain, leave] of drains) {
        this.sliceEnd = drains.size > 1 || !host.mayBlock ? performance.now() + SLICE_MS : 0;
        if (!this.owesReply && !this.hasMail()) drain.work(this);
        if (!drain.control.stopped) continue;
        drains.delete(drain);
        this.owesReply = true;
        leave();
      }
      if (this.owesReply || !host.mayBlock || this.hasMail()) return;
      this.rest();
    }
  }

  private isWanted(): boolean {
    for (const { control } of this.drains.keys()) if (control.hasWork() || control.stopped) return true;
    return this.hasMail();
  }

  private rest(): void {
    const rings = Atomics.load(this.bells, ringsOf(this.seat));
    const [first] = this.drains.keys();
    if (first.isStarvedOnTinyTasks && this.drains.size === 1 && !this.hasMail()) {
      Atomics.wait(this.bells, ringsOf(this.seat), rings, NAP_MS);
      return;
    }
    const until = performance.now() + SPIN_MS;
    do if (this.isWanted()) return;
    while (performance.now() < until);
    for (const { control, worker } of this.drains.keys()) control.lieDown(worker);
    if (!this.isWanted()) Atomics.wait(this.bells, ringsOf(this.seat), rings);
    for (const { control, worker } of this.drains.keys()) control.getUp(worker);
  }
}
