import { type Control, Word } from '../schedule/control.js';
import { Heaps } from '../schedule/heaps.js';
import { dataWords, JOIN, type Order, SENIORITY, Window, type WindowMemory, type Work } from '../schedule/window.js';
import { NONE } from '../schedule/worker-set.js';

/** In nodes. A task that is known to have finished costs its successors no look at its slot. */
const RETIRE_EVERY = 64;
/** With more predecessors than this, repeats are taken out. No node then has more edges than the window has slots, or this. */
const FEW_PREDECESSORS = 256;

/**
 * The submitter's side of a window. Nodes are numbered in the order in which they are written, without end. Their data go
 * around a ring, and the node at its tail is the next to give up its slot. One that has not finished by then can be passed
 * over: it stays where it is, as a straggler, and the head goes on behind it.
 */
export class WindowWriter {
  readonly window: Window;
  readonly size: number;
  written = 0;
  /** The nodes that have a slot. */
  held = 0;
  /** Nodes below this have finished and given up their slots. */
  finishedBelow = 0;
  /** These see a slot just before a worker can reach it, and just before it is given up. */
  onWrite?: (slot: number) => void;
  onRetire?: (slot: number, node: number) => void;
  private readonly heaps: Heaps;
  /** A ring of all slots. From `tail` on lie those that are held, in the order of their data. */
  private readonly order: Int32Array;
  private tail = 0;
  /** The nodes below this have been at the tail. The slots of the others are in the ring `recent`. */
  private passed = 0;
  private readonly recent: Int32Array;
  /** The slots of nodes that were passed over, the oldest first; and those nodes by their slots. */
  private readonly stragglers = new Map<number, number>();
  private readonly passedNodes = new Map<number, number>();
  private mayPass = 0;
  private readonly dataEnds: Int32Array;
  private dataHead = 0;

  constructor(readonly memory: WindowMemory) {
    this.window = new Window(memory);
    this.size = memory.priority.length;
    this.heaps = new Heaps(memory.links, memory.priority);
    this.order = new Int32Array(this.size).map((_, slot) => slot);
    this.recent = new Int32Array(this.size);
    this.dataEnds = new Int32Array(this.size);
  }

  /** Of a node that has been written: its slot, or NONE if it has given that up. */
  slotOf(node: number): number {
    return node >= this.passed ? this.recent[node & (this.size - 1)] : (this.stragglers.get(node) ?? NONE);
  }

  /** A tag is the low 32 bits of a node's number. It is taken for the newest node that it fits. */
  nodeOf(tag: number): number {
    return this.written - 1 - ((this.written - 1 - tag) >>> 0);
  }

  hasFinished(node: number): boolean {
    return node < this.written && (this.slotOf(node) === NONE || this.window.isFinished(this.slotOf(node)));
  }

  /** In order. */
  *heldNodes(): Generator<number> {
    yield* this.stragglers.keys();
    for (let node = this.passed; node < this.written; node++) yield node;
  }

  /** Takes back the slots at the tail whose nodes have finished. */
  retire(): void {
    const { window, order, stragglers } = this;
    const before = this.held;
    while (this.held > 0 && window.seemsFinished(order[this.tail])) {
      const slot = order[this.tail];
      const node = stragglers.size === 0 ? this.passed : this.nodeIn(slot);
      if (this.onRetire && window.isFinished(slot)) this.onRetire(slot, node);
      if (node === this.passed) this.passed++;
      else {
        stragglers.delete(node);
        this.passedNodes.delete(slot);
      }
      this.tail = (this.tail + 1) & (this.size - 1);
      this.held--;
    }
    if (this.held < before) this.finishedBelow = stragglers.keys().next().value ?? this.passed;
  }

  /** Lets `write` pass over unfinished nodes, once around the ring. */
  allowPassing(): void {
    this.mayPass = this.held;
  }

  /** Forgets the nodes below `next`, once no worker is left in the window. */
  clear(next: number, handles: number): void {
    this.finishedBelow = this.passed = this.written = next;
    this.held = 0;
    this.stragglers.clear();
    this.passedNodes.clear();
    this.window.lockWords.fill(0, 0, handles);
  }

  /** Hands a node to the workers, unless the window has no room. `firstNode` began its burst. */
  write(work: Work, given: Order, firstNode: number, control: Control): boolean {
    const { window } = this;
    const node = this.written;
    if ((node & (RETIRE_EVERY - 1)) === 0 && this.held >= RETIRE_EVERY) this.retire();
    const order = given.predecessorCount > FEW_PREDECESSORS ? this.withoutRepeats(given) : given;
    const { predecessors, predecessorCount } = order;
    const words = dataWords(work, order, predecessorCount);
    let start = this.findRoom(words);
    if (start < 0) start = this.makeRoom(words);
    if (start < 0) return false;
    const slot = this.order[(this.tail + this.held++) & (this.size - 1)];
    this.recent[node & (this.size - 1)] = slot;
    this.written++;
    this.onWrite?.(slot);
    window.priority[slot] = work.priority - (node - firstNode) * SENIORITY;
    let edge = window.fill(slot, node | 0, work, order, start, 0);
    let finished = 0;
    for (let k = 0; k < predecessorCount; k++) {
      const before = this.slotOf(predecessors[k]);
      if (before !== NONE && window.link(before, slot, edge)) edge += 2;
      else finished++;
    }
    this.dataEnds[slot] = this.dataHead = edge > start ? edge : start + 2;
    if (finished < predecessorCount && !(finished > 0 && window.satisfy(slot, finished))) return true;
    if (work.codelet === JOIN) this.finishJoin(slot, control);
    else this.queue(slot, control);
    return true;
  }

  /** It has no successor yet, and must not wait for a worker: a wait may depend on it. */
  private finishJoin(slot: number, control: Control): void {
    this.window.release(slot, { ready() {} });
    control.countDone(1);
  }

  /** For the slot at the tail. */
  private nodeIn(slot: number): number {
    return this.passedNodes.get(slot) ?? this.passed;
  }

  private withoutRepeats({ predecessors, predecessorCount, locks, lockCount }: Order): Order {
    const held = new Set(predecessors.subarray(0, predecessorCount).filter((node) => this.slotOf(node) !== NONE));
    return { predecessors: Float64Array.from(held), predecessorCount: held.size, locks, lockCount };
  }

  /** Where so many words can start, or -1. Every node has some, so a head that has reached the tail is behind it. */
  private findRoom(words: number): number {
    if (this.held === 0) return 0;
    if (this.held === this.size) return -1;
    const head = this.dataHead;
    const tail = 2 * this.window.callOf(this.order[this.tail]);
    if (head <= tail) return head + words <= tail ? head : -1;
    if (head + words <= this.window.data.length) return head;
    return words <= tail ? 0 : -1;
  }

  private makeRoom(words: number): number {
    for (; ; this.passOver()) {
      const before = this.held;
      this.retire();
      this.mayPass -= before - this.held;
      const start = this.findRoom(words);
      if (start >= 0 || this.mayPass <= 0) return start;
    }
  }

  private passOver(): void {
    const { order, tail } = this;
    const slot = order[tail];
    if (this.nodeIn(slot) === this.passed) {
      this.passedNodes.set(slot, this.passed);
      this.stragglers.set(this.passed++, slot);
    }
    const head = (tail + this.held) & (this.size - 1);
    order[tail] = order[head];
    order[head] = slot;
    this.tail = (tail + 1) & (this.size - 1);
    this.dataHead = this.dataEnds[slot];
    this.mayPass--;
  }

  private queue(slot: number, control: Control): void {
    const { words } = control;
    let below: number;
    do {
      below = words[Word.Inbox];
      this.heaps.setBelow(slot, below);
    } while (Atomics.compareExchange(words, Word.Inbox, below, slot) !== below);
    // Whoever takes the node below takes this one too, and wakes others for it.
    if (below === NONE) control.wake(1);
  }
}
