import type { Dependencies } from '../graph/dependencies.js';
import { type Control, Word } from '../schedule/control.js';
import { Heaps } from '../schedule/heaps.js';
import { Window, type WindowMemory } from '../schedule/window.js';
import { NONE } from '../schedule/worker-set.js';

/** A node on its way into the window. Nodes are numbered in the order in which they are written, without end. */
export interface NodeRecord extends Pick<Dependencies, 'predecessors' | 'predecessorCount' | 'locks' | 'lockCount'> {
  codelet: number;
  priority: number;
  /** The counts of handles and of numbers, the handles, the numbers. */
  call: Float64Array;
  callLength: number;
}

/** The submitter's side of a window. Slots and data are given out in order, and taken back in order once finished. */
export class WindowWriter {
  readonly window: Window;
  /** Nodes below this have finished and given up their slots. */
  retired = 0;
  written = 0;
  /** Sees each node's slot just before it is given up. */
  onRetire?: (slot: number) => void;
  readonly size: number;
  private readonly heaps: Heaps;
  private dataHead = 0;

  constructor(readonly memory: WindowMemory) {
    this.window = new Window(memory);
    this.size = memory.priority.length;
    this.heaps = new Heaps(memory.links, memory.priority);
  }

  slotOf(node: number): number {
    return node & (this.size - 1);
  }

  retire(): void {
    while (this.retired < this.written && this.window.isFinished(this.slotOf(this.retired))) {
      this.onRetire?.(this.slotOf(this.retired));
      this.retired++;
    }
  }

  /** For each handle that has one, its first task in the window that has not finished. */
  firstUnfinishedUses(): Map<number, number> {
    const { window } = this;
    const first = new Map<number, number>();
    for (let node = this.written - 1; node >= this.retired; node--) {
      const slot = this.slotOf(node);
      if (window.isFinished(slot) || window.codeletOf(slot) < 0) continue;
      const call = window.callOf(slot);
      for (let k = 0; k < window.numbers[call]; k++) first.set(window.numbers[call + 2 + k], node);
    }
    return first;
  }

  /** Forgets the nodes below `next`, once no worker is left in the window. */
  clear(next: number, handles: number): void {
    this.retired = next;
    this.written = next;
    this.window.lockWords.fill(0, 0, handles);
  }

  /** Hands a node to the workers, unless the window has no room. */
  write(node: NodeRecord, control: Control): boolean {
    let start = this.findRoom(node);
    if (start < 0) {
      this.retire();
      start = this.findRoom(node);
      if (start < 0) return false;
    }
    const { window, retired } = this;
    const { data, numbers } = window;
    const { call, callLength, locks, lockCount, predecessors, predecessorCount } = node;
    const slot = this.slotOf(this.written++);
    for (let k = 0; k < callLength; k++) numbers[(start >> 1) + k] = call[k];
    const firstLock = start + 2 * callLength;
    for (let k = 0; k < lockCount; k++) data[firstLock + k] = locks[k];
    window.priority[slot] = node.priority;
    window.fill(slot, node.codelet, start, firstLock, firstLock + lockCount, predecessorCount);

    let edge = firstLock + lockCount + (lockCount & 1);
    let finished = 0;
    for (let k = 0; k < predecessorCount; k++) {
      if (predecessors[k] >= retired && window.link(this.slotOf(predecessors[k]), slot, edge)) edge += 2;
      else finished++;
    }
    this.dataHead = edge;
    if (finished === predecessorCount || (finished > 0 && window.satisfy(slot, finished))) this.queue(slot, control);
    return true;
  }

  /** Where the node's data can start, or -1. The head never catches up with the tail from behind. */
  private findRoom(node: NodeRecord): number {
    const held = this.written - this.retired;
    if (held === 0) return 0;
    if (held === this.size) return -1;
    const words = 2 * (node.callLength + node.predecessorCount) + node.lockCount + 1;
    const head = this.dataHead;
    const tail = 2 * this.window.callOf(this.slotOf(this.retired));
    if (head < tail) return head + words < tail ? head : -1;
    if (head + words <= this.window.data.length) return head;
    return words < tail ? 0 : -1;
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
