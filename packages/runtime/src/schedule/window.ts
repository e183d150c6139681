import { sharedArrays } from '../memory/shared-array.js';
import type { Nodes, Receiver } from './nodes.js';
import { NONE } from './worker-set.js';

/** The most handles that a runtime holds at once. Their lock words cost memory only when touched. */
export const MAX_HANDLES = 2 ** 22;
/** The most handles and numbers of one task, together. Such a task fills under half of the smallest data ring. */
export const MAX_OPERANDS = 65_536;
const MIN_DATA_WORDS = 2 ** 19;
/** Room for a task of about three handles, three numbers and four edges. Larger tasks shorten the window. */
const DATA_WORDS_PER_SLOT = 24;

/** What a node's priority loses for each node before it, so that the oldest of equals leaves a queue first. */
export const SENIORITY = 2 ** -40;

// What a slot holds in place of a codelet's number.
export const JOIN = -1;
/** A join that tells the submitter when it is reached. */
export const MARKER = -2;
const REACHED = -3;

/** The fields of a slot. */
enum Slot {
  WaitingFor,
  /** The newest edge to a successor, or FINISHED. Only the submitter adds edges, and only the node's worker closes. */
  Edges,
  Codelet,
  Call,
  FirstLock,
  EndOfLocks,
  Length = 8,
}
const FINISHED = -2;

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

/** The unfinished nodes of a stream, in a ring of slots that the submitter fills while the workers empty it. */
export class Window implements Nodes {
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

  /** Fills a slot, which no worker can reach until it has an edge or is queued. Places are words of the data ring. */
  fill(slot: number, codelet: number, call: number, firstLock: number, endOfLocks: number, waitingFor: number): void {
    const { slots } = this;
    const at = slot * Slot.Length;
    slots[at + Slot.WaitingFor] = waitingFor;
    slots[at + Slot.Edges] = NONE;
    slots[at + Slot.Codelet] = codelet;
    slots[at + Slot.Call] = call;
    slots[at + Slot.FirstLock] = firstLock;
    slots[at + Slot.EndOfLocks] = endOfLocks;
  }

  /** Makes `to` follow `from`, with the two words at `edge`. False if `from` has finished. */
  link(from: number, to: number, edge: number): boolean {
    const at = from * Slot.Length + Slot.Edges;
    const newest = this.slots[at];
    if (newest === FINISHED) return false;
    this.data[edge] = newest;
    this.data[edge + 1] = to;
    return Atomics.compareExchange(this.slots, at, newest, edge) === newest;
  }

  /** Counts some predecessors as finished, and says whether they were the last. */
  satisfy(slot: number, count: number): boolean {
    return Atomics.sub(this.slots, slot * Slot.Length + Slot.WaitingFor, count) === count;
  }

  release(slot: number, receiver: Receiver): void {
    const { data } = this;
    // From here the slot may be reused. An edge is its successor's, and lasts until that is satisfied.
    for (let edge = Atomics.exchange(this.slots, slot * Slot.Length + Slot.Edges, FINISHED); edge !== NONE; ) {
      const successor = data[edge + 1];
      edge = data[edge];
      if (this.satisfy(successor, 1)) receiver.ready(successor);
    }
  }

  isFinished(slot: number): boolean {
    return Atomics.load(this.slots, slot * Slot.Length + Slot.Edges) === FINISHED;
  }

  reachMarker(slot: number): void {
    Atomics.store(this.slots, slot * Slot.Length + Slot.Codelet, REACHED);
  }

  isReached(slot: number): boolean {
    return Atomics.load(this.slots, slot * Slot.Length + Slot.Codelet) === REACHED;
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
}
