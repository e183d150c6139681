import { CommuteLocks } from './commute-locks.js';
import { type Control, INBOX, NONE, QUEUE_LOCK, QUEUE_SIZE, QUEUE_TOP, SLEEPERS, STEALS, wordOf } from './control.js';
import { Heaps } from './heaps.js';
import type { Nodes, Receiver } from './nodes.js';
import { isWorthTheDistance, nearest } from './policy.js';
import { lock } from './spin-lock.js';

/** Sleepers woken by a worker that leaves tasks in a queue. Each of them wakes as many, so no one pays for all. */
const WAKE_FAN_OUT = 2;

/** One worker's side of a run: which node it takes next. The threads and the simulator both drive this class. */
export class Scheduler implements Receiver {
  private readonly words: Int32Array;
  private readonly heaps: Heaps;
  private readonly commuteLocks: CommuteLocks;
  /** The nodes that this worker has released and not yet queued. No other thread sees them. */
  private released = NONE;
  private releasedCount = 0;
  private turn = 0;

  constructor(
    private readonly nodes: Nodes,
    private readonly control: Control,
    private readonly worker: number,
    private readonly locality = true,
  ) {
    this.words = control.words;
    this.heaps = new Heaps(nodes.links, nodes.priority);
    this.commuteLocks = new CommuteLocks(nodes.lockWords, nodes, this.heaps, control.words, this);
  }

  /** A node that may run now, with its commuted handles taken; or NONE. */
  next(): number {
    for (;;) {
      if (this.words[INBOX] !== NONE) this.emptyInbox();
      let node = this.takeOwn();
      if (node === NONE) node = this.steal();
      if (node === NONE) return NONE;
      if (!this.commuteLocks.acquire(node)) continue;
      this.publish();
      return node;
    }
  }

  complete(node: number): void {
    this.commuteLocks.release(node);
    this.nodes.release(node, this);
  }

  /** Returns a node from `next` without running it. */
  putBack(node: number): void {
    this.commuteLocks.release(node);
    this.ready(node);
  }

  ready(node: number): void {
    this.released = this.heaps.push(this.released, node);
    this.releasedCount++;
    if (!this.locality) this.queueReleased(this.turn++ % this.control.workers);
  }

  /** Lets other workers have what this one has released. */
  publish(): void {
    if (this.released !== NONE) this.queueReleased(this.worker);
  }

  private emptyInbox(): void {
    for (let node = Atomics.exchange(this.words, INBOX, NONE); node !== NONE; ) {
      const below = this.heaps.below(node);
      this.ready(node);
      node = below;
    }
  }

  private takeOwn(): number {
    const { released, heaps } = this;
    const top = this.words[wordOf(this.worker, QUEUE_TOP)];
    if (released === NONE) return top === NONE ? NONE : this.takeFrom(this.worker);
    const { priority, warmBonus } = this.nodes;
    if (top !== NONE && priority[top] >= priority[released] + warmBonus) return this.takeFrom(this.worker);
    this.released = heaps.pop(released);
    this.releasedCount--;
    return released;
  }

  private steal(): number {
    const { words, worker } = this;
    const { workers } = this.control;
    const { priority } = this.heaps;
    for (;;) {
      let victim = NONE;
      let urgency = 0;
      for (let rank = 1; rank < workers; rank++) {
        const other = nearest(worker, rank, workers);
        const top = words[wordOf(other, QUEUE_TOP)];
        if (top === NONE || (victim !== NONE && !isWorthTheDistance(priority[top], urgency))) continue;
        victim = other;
        urgency = priority[top];
      }
      if (victim === NONE) return NONE;
      const node = this.takeFrom(victim);
      if (node === NONE) continue;
      this.control.addToTally(worker, STEALS, 1);
      return node;
    }
  }

  /** Takes the top of a queue, after adding the released nodes to it. */
  private takeFrom(owner: number): number {
    const top = this.open(owner);
    if (top !== NONE) this.words[wordOf(owner, QUEUE_SIZE)]--;
    this.close(owner, top === NONE ? NONE : this.heaps.pop(top));
    return top;
  }

  private queueReleased(owner: number): void {
    this.close(owner, this.open(owner));
  }

  /** Locks a queue, adds the released nodes, and returns its top. */
  private open(owner: number): number {
    const { words } = this;
    lock(words, wordOf(owner, QUEUE_LOCK), words);
    const top = this.heaps.meld(words[wordOf(owner, QUEUE_TOP)], this.released);
    words[wordOf(owner, QUEUE_SIZE)] += this.releasedCount;
    this.released = NONE;
    this.releasedCount = 0;
    return top;
  }

  private close(owner: number, top: number): void {
    const { words } = this;
    const size = words[wordOf(owner, QUEUE_SIZE)];
    words[wordOf(owner, QUEUE_TOP)] = top;
    Atomics.store(words, wordOf(owner, QUEUE_LOCK), 0);
    // A plain read may miss a sleeper, who then waits for the next push: this worker is awake, so the run goes on.
    if (size > 0 && words[SLEEPERS] > 0) this.control.wake(owner, Math.min(size, WAKE_FAN_OUT));
  }
}
