export interface Receiver {
  /** Takes a node whose predecessors have all finished. */
  ready(node: number): void;
}

/** A graph as the scheduler sees it: a recorded one, or the window of a stream. */
export interface Nodes {
  readonly priority: Float64Array;
  /** What a node that was just released may lack in priority, and still run before the top of the queue. */
  readonly warmBonus: number;
  /** Two words a node, for `Heaps`. */
  readonly links: Int32Array;
  /** One word for each handle that is commuted on. */
  readonly lockWords: Int32Array;
  /** The handles that a node commutes on are `locks[firstLock(node)..endOfLocks(node))`, ascending. */
  readonly locks: Int32Array;
  firstLock(node: number): number;
  endOfLocks(node: number): number;
  /** Marks the node finished, and hands over each successor that waited for nothing else. */
  release(node: number, receiver: Receiver): void;
}
