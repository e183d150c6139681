// Where a runtime keeps the tasks that tasks submit. Those of one parent, a brood, lie in one block, which lasts until
// the last of them has finished. Slots, data and lock words are all in one array, in units of a slot's length.
import { sharedArrays } from '../memory/shared-array.js';
import type { Receiver } from './nodes.js';
import { lock } from './spin-lock.js';
import { dataWords, type Order, SLOT_WORDS, Window, type Work } from './window.js';
import { NONE } from './worker-set.js';

/** Room for about 250,000 small tasks. It costs memory only as far as it is used. */
const UNITS = 2 ** 20;

/** The allocator's words. A free block's first word is the next of its size. */
enum Word {
  Lock,
  /** The units that have been given out at some time, and the blocks that are now. */
  Used,
  Blocks,
  /** For each power of two, one more than the first free block of that many units. */
  Free,
  Length = 32,
}

/** A block's first unit. */
enum Header {
  Unfinished,
  /** The nested task that ends with this brood, or NONE if it is the ancestor itself. */
  Parent,
  /** The node of the run that all this descends from. */
  Ancestor,
  Power,
}

export interface NurseryMemory {
  words: Int32Array;
  data: Int32Array;
  priority: Float64Array;
  links: Int32Array;
  /** For a trace, two for each slot: when its task was submitted, and when it was ready. */
  times: Float64Array;
}

export function createNurseryMemory(): NurseryMemory {
  return sharedArrays({
    words: [Int32Array, Word.Length],
    data: [Int32Array, UNITS * SLOT_WORDS],
    priority: [Float64Array, UNITS],
    links: [Int32Array, 2 * UNITS],
    times: [Float64Array, 2 * UNITS],
  });
}

/** While no run is in flight: takes back the blocks of runs that failed. */
export function clearNursery({ words }: NurseryMemory): void {
  if (words[Word.Blocks] !== 0 || words[Word.Lock] !== 0) words.fill(0);
}

/** A parent's tasks and joins. Their predecessors are places in `nodes`, and their locks are on so many regions. */
export interface Brood {
  nodes: { work: Work; order: Order }[];
  regions: number;
}

const unitsOf = (words: number): number => Math.ceil(words / SLOT_WORDS);

/** One worker's view of a nursery, in the run that has these control words. */
export class Nursery {
  readonly window: Window;
  private readonly words: Int32Array;
  private readonly data: Int32Array;

  constructor(
    { words, data, priority, links }: NurseryMemory,
    private readonly control: Int32Array,
  ) {
    this.words = words;
    this.data = data;
    this.window = new Window({ slots: data, data, lockWords: data, priority, links });
  }

  /** Stores a brood, hands over its first tasks, and returns all their slots if there was room. `parent` is a nested task, or NONE. */
  add({ nodes, regions }: Brood, parent: number, ancestor: number, receiver: Receiver): number[] | undefined {
    const { data, window } = this;
    let units = 1 + unitsOf(regions);
    const slots = nodes.map(({ work, order }) => {
      const slot = units;
      units += 1 + unitsOf(dataWords(work, order, order.predecessorCount));
      return slot;
    });
    const block = this.allocate(units);
    if (block === NONE) return undefined;
    for (let k = 0; k < slots.length; k++) slots[k] += block;
    const at = block * SLOT_WORDS;
    data[at + Header.Unfinished] = nodes.length;
    data[at + Header.Parent] = parent === NONE ? NONE : this.succeed(parent);
    data[at + Header.Ancestor] = ancestor;
    const lockWords = at + SLOT_WORDS;
    for (let k = 0; k < regions; k++) data[lockWords + k] = 0;
    for (let k = 0; k < nodes.length; k++) {
      const { work, order } = nodes[k];
      const slot = slots[k];
      const edge = window.fill(slot, block, work, order, (slot + 1) * SLOT_WORDS, lockWords);
      window.priority[slot] = work.priority;
      // No other worker knows of the brood yet, so none of it has finished.
      for (let q = 0; q < order.predecessorCount; q++) window.link(slots[order.predecessors[q]], slot, edge + 2 * q);
      if (order.predecessorCount === 0) receiver.ready(slot);
    }
    return slots;
  }

  ancestorOf(task: number): number {
    return this.data[this.window.tagOf(task) * SLOT_WORDS + Header.Ancestor];
  }

  /** Counts a completed task. If it was the last of its brood, returns the parent, or NONE for the ancestor. */
  leave(task: number): number | undefined {
    const block = this.window.tagOf(task);
    if (Atomics.sub(this.data, block * SLOT_WORDS + Header.Unfinished, 1) !== 1) return undefined;
    const parent = this.data[block * SLOT_WORDS + Header.Parent];
    this.free(block);
    return parent;
  }

  /** The last task of a brood gives its own parent to the next, so that a task that resubmits itself takes no more room. */
  private succeed(task: number): number {
    const unfinished = Atomics.load(this.data, this.window.tagOf(task) * SLOT_WORDS + Header.Unfinished);
    return unfinished === 1 ? (this.leave(task) as number) : task;
  }

  private allocate(units: number): number {
    const { words, data } = this;
    if (units > UNITS) return NONE;
    const power = 32 - Math.clz32(units - 1);
    lock(words, Word.Lock, this.control);
    let block = words[Word.Free + power] - 1;
    if (block !== NONE) words[Word.Free + power] = data[block * SLOT_WORDS];
    else if (words[Word.Used] + 2 ** power <= UNITS) {
      block = words[Word.Used];
      words[Word.Used] += 2 ** power;
    }
    if (block !== NONE) {
      words[Word.Blocks]++;
      data[block * SLOT_WORDS + Header.Power] = power;
    }
    Atomics.store(words, Word.Lock, 0);
    return block;
  }

  private free(block: number): void {
    const { words, data } = this;
    const list = Word.Free + data[block * SLOT_WORDS + Header.Power];
    lock(words, Word.Lock, this.control);
    data[block * SLOT_WORDS] = words[list];
    words[list] = block + 1;
    // Blocks are never merged, so an empty nursery starts anew.
    if (--words[Word.Blocks] === 0) words.fill(0, Word.Used);
    Atomics.store(words, Word.Lock, 0);
  }
}
