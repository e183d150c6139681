import type { Dependencies } from '../graph/dependencies.js';
import { regionOf } from '../graph/region.js';
import { sharedArrays } from '../memory/shared-array.js';
import type { Nodes, Receiver } from './nodes.js';

/** The most handles that a runtime holds at once. Their lock words cost memory only when touched. */
export const MAX_HANDLES = 2 ** 22;
/** The most handles and numbers of one task, together. Such a task fills under half of the smallest data ring. */
export const MAX_OPERANDS = 65_536;
const MIN_DATA_WORDS = 2 ** 19;
/** Room for a task of about three handles, three numbers and four edges. Larger tasks shorten the window. */
const DATA_WORDS_PER_SLOT = 24;

/** What a node's priority loses for each node before it, so that the oldest of equals leaves a queue first. */
export const SENIORITY = 2 ** -40;

/** What a slot holds in place of a codelet's number. */
export const JOIN = -1;

/** The fields of a slot. */
enum Slot {
  WaitingFor,
  /** The newest edge to a successor, NO_EDGE or FINISHED, with the bit WATCHED. Only the submitter adds, and only the node's worker closes. */
  Edges,
  Codelet,
  Call,
  FirstLock,
  EndOfLocks,
  /** What the submitter knows the node by. */
  Tag,
  Kind,
  Length,
}
export const SLOT_WORDS: number = Slot.Length;
// Edges lie at even places, which leaves the lowest bit free.
const WATCHED = 1;
const NO_EDGE = -2;
const FINISHED = -4;

export enum Kind {
  Plain,
  /** Its result and its failure go to the submitter. */
  Call,
  FailedCall,
}

/** What a node runs. */
export interface Work {
  codelet: number;
  priority: number;
  kind: Kind;
  /** The counts of views and of numbers, the views, the numbers. */
  call: Float64Array;
  callLength: number;
}

/** What a node waits for. Its locks are the records that it commutes on. */
export type Order = Pick<Dependencies, 'predecessors' | 'predecessorCount' | 'locks' | 'lockCount'>;

export const JOIN_WORK: Work = {
  codelet: JOIN,
  priority: Number.POSITIVE_INFINITY,
  kind: Kind.Plain,
  call: new Float64Array(0),
  callLength: 0,
};
const NO_LOCKS = new Int32Array(0);

export const orderOfJoin = (predecessors: Float64Array): Order => ({
  predecessors,
  predecessorCount: predecessors.length,
  locks: NO_LOCKS,
  lockCount: 0,
});

export function copyOrder({ predecessors, predecessorCount, locks, lockCount }: Order): Order {
  return {
    predecessors: predecessors.slice(0, predecessorCount),
    predecessorCount,
    locks: lockCount > 0 ? locks.slice(0, lockCount) : NO_LOCKS,
    lockCount,
  };
}

/** The most words of data that a node takes with so many edges. It is even. */
export const dataWords = ({ callLength }: Work, { lockCount }: Order, edges: number): number =>
  2 * (callLength + edges + 1) + (lockCount & -2);

export interface WindowMemory {
  slots: Int32Array;
  priority: Float64Array;
  links: Int32Array;
  /** A ring of each node's call, locks and incoming edges. An edge is two words: the next edge, and the node's slot. */
  data: Int32Array;
  lockWords: Int32Array;
}

export function createWindowMemory(slots: number): WindowMemory {
  return sharedArrays({
    slots: [Int32Array, slots * Slot.Length],
    priority: [Float64Array, slots],
    links: [Int32Array, 2 * slots],
    data: [Int32Array, Math.max(MIN_DATA_WORDS, slots * DATA_WORDS_PER_SLOT)],
    lockWords: [Int32Array, MAX_HANDLES],
  });
}

/** Unfinished nodes, in slots that a submitter fills while the workers empty them. */
export class Window implements Nodes {
  /** Is given the tag of each watched node that this thread finishes. */
  onWatched = (_tag: number): void => {};
  /** Enough to outweigh any seniority within the window, and no priority that a user would give. */
  readonly warmBonus: number;
  readonly priority: Float64Array;
  readonly links: Int32Array;
  readonly lockWords: Int32Array;
  readonly locks: Int32Array;
  /** The data ring, as words and as doubles. */
  readonly data: Int32Array;
  readonly numbers: Float64Array;
  private readonly slots: Int32Array;

  constructor({ slots, priority, links, data, lockWords }: WindowMemory) {
    this.slots = slots;
    this.priority = priority;
    this.warmBonus = priority.length * SENIORITY;
    this.links = links;
    this.lockWords = lockWords;
    this.locks = data;
    this.data = data;
    this.numbers = new Float64Array(data.buffer, data.byteOffset, data.length / 2);
  }

  /**
   * Puts a node in a slot, and its call and locks from word `start` on. Returns the word for its first edge. No worker can
   * reach it until it is queued, or `satisfy` has counted what it was not linked to of the predecessors in its `order`.
   */
  fill(slot: number, tag: number, work: Work, order: Order, start: number, firstLockWord: number): number {
    const { slots, numbers } = this;
    const { call, callLength } = work;
    const { lockCount } = order;
    for (let k = 0; k < callLength; k++) numbers[(start >> 1) + k] = call[k];
    const firstLock = start + 2 * callLength;
    for (let k = 0; k < lockCount; k++) this.data[firstLock + k] = firstLockWord + regionOf(order.locks[k]);
    const at = slot * Slot.Length;
    slots[at + Slot.WaitingFor] = order.predecessorCount;
    slots[at + Slot.Edges] = NO_EDGE;
    slots[at + Slot.Codelet] = work.codelet;
    slots[at + Slot.Call] = start;
    slots[at + Slot.FirstLock] = firstLock;
    slots[at + Slot.EndOfLocks] = firstLock + lockCount;
    slots[at + Slot.Tag] = tag;
    slots[at + Slot.Kind] = work.kind;
    return firstLock + lockCount + (lockCount & 1);
  }

  release(slot: number, receiver: Receiver): void {
    const { data } = this;
    const tag = this.tagOf(slot);
    // From here the slot may be reused. An edge is its successor's, and lasts until that is satisfied.
    const edges = Atomics.exchange(this.slots, slot * Slot.Length + Slot.Edges, FINISHED);
    for (let edge = edges & ~WATCHED; edge !== NO_EDGE; ) {
      const successor = data[edge + 1];
      edge = data[edge];
      if (this.satisfy(successor, 1)) receiver.ready(successor);
    }
    if ((edges & WATCHED) !== 0) this.onWatched(tag);
  }

  /** Has the node's end reported. False if it has finished. */
  watch(slot: number): boolean {
    return Atomics.or(this.slots, slot * Slot.Length + Slot.Edges, WATCHED) >= NO_EDGE;
  }

  isFinished(slot: number): boolean {
    return Atomics.load(this.slots, slot * Slot.Length + Slot.Edges) < NO_EDGE;
  }

  /** By a plain read, which is enough to reuse the slot, and not to read what the task wrote. */
  seemsFinished(slot: number): boolean {
    return this.slots[slot * Slot.Length + Slot.Edges] < NO_EDGE;
  }

  /** Makes a join of a task that has not started. */
  skip(slot: number): void {
    Atomics.store(this.slots, slot * Slot.Length + Slot.Codelet, JOIN);
  }

  /** False if it had failed already. */
  failCall(slot: number): boolean {
    return Atomics.exchange(this.slots, slot * Slot.Length + Slot.Kind, Kind.FailedCall) === Kind.Call;
  }

  kindOf(slot: number): Kind {
    return this.slots[slot * Slot.Length + Slot.Kind];
  }

  tagOf(slot: number): number {
    return this.slots[slot * Slot.Length + Slot.Tag];
  }

  codeletOf(slot: number): number {
    return this.slots[slot * Slot.Length + Slot.Codelet];
  }

  /** Where the node's data starts, in `numbers`. */
  callOf(slot: number): number {
    return this.slots[slot * Slot.Length + Slot.Call] >> 1;
  }

  firstLock(slot: number): number {
    return this.slots[slot * Slot.Length + Slot.FirstLock];
  }

  endOfLocks(slot: number): number {
    return this.slots[slot * Slot.Length + Slot.EndOfLocks];
  }

  /** Makes `to` follow `from`, with the two words at `edge`. False if `from` has finished. */
  link(from: number, to: number, edge: number): boolean {
    const at = from * Slot.Length + Slot.Edges;
    const newest = this.slots[at];
    if (newest < NO_EDGE) return false;
    this.data[edge] = newest & ~WATCHED;
    this.data[edge + 1] = to;
    return Atomics.compareExchange(this.slots, at, newest, edge | (newest & WATCHED)) === newest;
  }

  /** Counts some predecessors as finished, and says whether they were the last. */
  satisfy(slot: number, count: number): boolean {
    return Atomics.sub(this.slots, slot * Slot.Length + Slot.WaitingFor, count) === count;
  }
}
