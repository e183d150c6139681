import type { Heaps } from './heaps.js';
import type { Nodes, Receiver } from './nodes.js';
import { lock } from './spin-lock.js';
import { NONE } from './worker-set.js';

// A handle's word: the spin lock that guards it, whether a task holds the handle, and the heap of tasks that wait.
const HELD = 2;
const waitersIn = (word: number): number => (word >> 2) - 1;
const wordWith = (waiters: number): number => (waiters + 1) << 2;

/**
 * Keeps commuting tasks apart. A task takes all its handles or none, so there is no deadlock; one that cannot is parked
 * on the handle in its way, and its worker moves on. A free handle with waiters always has one former waiter in a
 * queue, which will either take the handle or wake the next.
 */
export class CommuteLocks {
  constructor(
    private readonly words: Int32Array,
    private readonly nodes: Nodes,
    private readonly heaps: Heaps,
    private readonly control: Int32Array,
    private readonly receiver: Receiver,
  ) {}

  /** False if the task was parked: it then belongs to whoever wakes it. */
  acquire(task: number): boolean {
    const { locks } = this.nodes;
    const start = this.nodes.firstLock(task);
    const end = this.nodes.endOfLocks(task);
    for (let k = start; k < end; k++) {
      if (this.take(locks[k])) continue;
      for (let taken = start; taken < k; taken++) this.free(locks[taken]);
      for (let later = k + 1; later < end; later++) if (this.take(locks[later])) this.free(locks[later]);
      if (this.park(locks[k], task)) return false;
      k = start - 1;
    }
    return true;
  }

  release(task: number): void {
    const { nodes } = this;
    for (let k = nodes.firstLock(task), end = nodes.endOfLocks(task); k < end; k++) this.free(nodes.locks[k]);
  }

  private take(handle: number): boolean {
    if (Atomics.compareExchange(this.words, handle, 0, HELD) === 0) return true;
    const word = lock(this.words, handle, this.control);
    Atomics.store(this.words, handle, word | HELD);
    return (word & HELD) === 0;
  }

  private free(handle: number): void {
    if (Atomics.compareExchange(this.words, handle, HELD, 0) === HELD) return;
    const first = waitersIn(lock(this.words, handle, this.control));
    Atomics.store(this.words, handle, first === NONE ? 0 : wordWith(this.heaps.pop(first)));
    if (first !== NONE) this.receiver.ready(first);
  }

  /** False if the handle came free meanwhile. */
  private park(handle: number, task: number): boolean {
    const word = lock(this.words, handle, this.control);
    const held = (word & HELD) !== 0;
    Atomics.store(this.words, handle, held ? wordWith(this.heaps.push(waitersIn(word), task)) | HELD : word);
    return held;
  }
}
