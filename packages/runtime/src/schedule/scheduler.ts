import { CommuteLocks } from './commute-locks.js';
import { type Control, Lane, Own, Tally, Word, wordOf } from './control.js';
import { Heaps } from './heaps.js';
import type { Nodes, Receiver } from './nodes.js';
import { isWorthTheDistance, VICTIMS } from './policy.js';
import { lock } from './spin-lock.js';
import { NONE, type WorkerSet } from './worker-set.js';

/** Idle workers woken by one that leaves tasks in the queues. Each of them wakes as many, so no one pays for all. */
const WAKE_FAN_OUT = 2;

/** One worker's side of a run: which node it takes next. The threads and the simulator both drive this class. */
export class Scheduler implements Receiver {
  /** Leaves new tasks to pile up until `emptyInbox`, unless they may be urgent. Each look costs the submitter a cache miss. */
  ignoresInbox = false;
  private readonly words: Int32Array;
  private readonly heaps: Heaps;
  private readonly commuteLocks: CommuteLocks;
  /** The nodes that this worker has released and not yet queued. No other thread sees them. */
  private released = NONE;
  private releasedCount = 0;
  private turn = 0;
  private readonly hasLocks: boolean;
  private readonly stocked: WorkerSet;

  constructor(
    private readonly nodes: Nodes,
    private readonly control: Control,
    private readonly worker: number,
    private readonly locality = true,
    private readonly lane = Lane.Main,
  ) {
    this.words = control.words;
    this.stocked = lane === Lane.Main ? control.stocked : control.nestedStocked;
    this.hasLocks = nodes.lockWords.length > 0;
    this.heaps = new Heaps(nodes.links, nodes.priority);
    this.commuteLocks = new CommuteLocks(nodes.lockWords, nodes, this.heaps, control.words, this);
  }

  /** A node that may run now, with its commuted handles taken; or NONE. */
  next(): number {
    for (;;) {
      if (this.lane === Lane.Main && !(this.ignoresInbox && this.words[Word.Ranked] === 0)) this.emptyInbox();
      let node = this.takeOwn();
      if (node === NONE) node = this.steal();
      if (node === NONE) return NONE;
      if (this.hasLocks && !this.commuteLocks.acquire(node)) continue;
      this.publish();
      return node;
    }
  }

  emptyInbox(): void {
    if (this.words[Word.Inbox] === NONE) return;
    for (let node = Atomics.exchange(this.words, Word.Inbox, NONE); node !== NONE; ) {
      const below = this.heaps.below(node);
      this.ready(node);
      node = below;
    }
  }

  /** Publishes all that this worker holds, and returns the priority at the top of its queue. */
  urgency(): number {
    this.emptyInbox();
    this.publish();
    const top = this.words[wordOf(this.worker, this.lane + Own.QueueTop)];
    return top === NONE ? Number.NEGATIVE_INFINITY : this.nodes.priority[top];
  }

  /** The successors go through `receiver`, which must pass them on to `ready`. */
  complete(node: number, receiver: Receiver = this): void {
    if (this.hasLocks) this.commuteLocks.release(node);
    this.nodes.release(node, receiver);
  }

  /** Returns a node from `next` without running it. */
  putBack(node: number): void {
    this.commuteLocks.release(node);
    this.ready(node);
    this.publish();
  }

  ready(node: number): void {
    this.hold(node);
    if (!this.locality) this.queueReleased(this.turn++ % this.control.workers);
  }

  /** Lets other workers have what this one has released. */
  publish(): void {
    if (this.released !== NONE) this.queueReleased(this.worker);
  }

  /** For the caller: deals nodes out in turn, so that each worker starts on one of the first. */
  deal(nodes: Int32Array): void {
    const { workers } = this.control;
    for (let owner = 0; owner < Math.min(workers, nodes.length); owner++) {
      for (let k = nodes.length - 1 - ((nodes.length - 1 - owner) % workers); k >= 0; k -= workers) this.hold(nodes[k]);
      this.close(owner, this.open(owner));
    }
    this.control.wake(Math.min(nodes.length, WAKE_FAN_OUT));
  }

  private hold(node: number): void {
    this.released = this.heaps.push(this.released, node);
    this.releasedCount++;
  }

  private takeOwn(): number {
    const { released, heaps } = this;
    const top = this.words[wordOf(this.worker, this.lane + Own.QueueTop)];
    if (released === NONE) return top === NONE ? NONE : this.takeFrom(this.worker);
    const { priority, warmBonus } = this.nodes;
    if (top !== NONE && priority[top] >= priority[released] + warmBonus) return this.takeFrom(this.worker);
    this.released = heaps.pop(released);
    this.releasedCount--;
    return released;
  }

  private steal(): number {
    const { words, worker, stocked } = this;
    const { priority } = this.heaps;
    for (;;) {
      let victim = NONE;
      let urgency = 0;
      const nearest = stocked.after(worker);
      for (let other = nearest, left = VICTIMS; other !== NONE && left > 0; left--) {
        const top = words[wordOf(other, this.lane + Own.QueueTop)];
        if (top !== NONE && (victim === NONE || isWorthTheDistance(priority[top], urgency))) {
          victim = other;
          urgency = priority[top];
        }
        other = stocked.after(other);
        if (other === nearest) break;
      }
      if (victim === NONE) return NONE;
      const node = this.takeFrom(victim);
      if (node === NONE) continue;
      if (victim !== worker) this.control.addToTally(worker, Tally.Steals, 1);
      return node;
    }
  }

  /** Takes the top of a queue, after adding the released nodes to it. */
  private takeFrom(owner: number): number {
    const top = this.open(owner);
    if (top !== NONE) this.words[wordOf(owner, this.lane + Own.QueueSize)]--;
    this.wakeFor(owner, this.close(owner, top === NONE ? NONE : this.heaps.pop(top)));
    return top;
  }

  private queueReleased(owner: number): void {
    this.wakeFor(owner, this.close(owner, this.open(owner)));
  }

  /** Locks a queue, adds the released nodes, and returns its top. */
  private open(owner: number): number {
    const { words } = this;
    lock(words, wordOf(owner, this.lane + Own.QueueLock), words);
    const top = this.heaps.meld(words[wordOf(owner, this.lane + Own.QueueTop)], this.released);
    words[wordOf(owner, this.lane + Own.QueueSize)] += this.releasedCount;
    this.released = NONE;
    this.releasedCount = 0;
    return top;
  }

  /** Returns the size of the queue. */
  private close(owner: number, top: number): number {
    const { words } = this;
    const size = words[wordOf(owner, this.lane + Own.QueueSize)];
    const wasEmpty = words[wordOf(owner, this.lane + Own.QueueTop)] === NONE;
    words[wordOf(owner, this.lane + Own.QueueTop)] = top;
    if (wasEmpty && top !== NONE) this.stocked.add(owner);
    if (!wasEmpty && top === NONE) this.stocked.remove(owner);
    Atomics.store(words, wordOf(owner, this.lane + Own.QueueLock), 0);
    return size;
  }

  /** Wakes workers for the nodes left in a queue, and for those in the others. */
  private wakeFor(owner: number, size: number): void {
    // A plain read may miss an idle worker, who then waits for the next push: this worker is awake, so the run goes on.
    if (this.control.idle.seemsEmpty) return;
    const other = this.stocked.after(owner);
    this.control.wake(other === NONE || other === owner ? Math.min(size, WAKE_FAN_OUT) : WAKE_FAN_OUT);
  }
}
