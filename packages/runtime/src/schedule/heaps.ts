import { NONE } from './worker-set.js';

/**
 * Pairing heaps of nodes, the most urgent on top. A node is in at most one heap, so all the queues and waiting lists of
 * a run share two links a node, and none can overflow. A heap goes by its top node; the caller owns or has locked it.
 */
export class Heaps {
  constructor(
    /** For each node, its first child and its next sibling. */
    private readonly links: Int32Array,
    readonly priority: Float64Array,
  ) {}

  push(heap: number, node: number): number {
    this.links[2 * node] = NONE;
    return heap === NONE ? node : link(this.links, this.priority, heap, node);
  }

  meld(a: number, b: number): number {
    if (a === NONE) return b;
    return b === NONE ? a : link(this.links, this.priority, a, b);
  }

  /** The heap without its top. */
  pop(heap: number): number {
    const { links, priority } = this;
    let rest = links[2 * heap];
    let pairs = -1;
    while (rest >= 0) {
      const second = links[2 * rest + 1];
      if (second < 0) break;
      const third = links[2 * second + 1];
      const pair = link(links, priority, rest, second);
      links[2 * pair + 1] = pairs;
      pairs = pair;
      rest = third;
    }
    while (pairs >= 0) {
      const next = links[2 * pairs + 1];
      rest = rest < 0 ? pairs : link(links, priority, rest, pairs);
      pairs = next;
    }
    return rest;
  }

  /** Outside a heap, a node's sibling link can hold it in a stack. */
  setBelow(node: number, below: number): void {
    this.links[2 * node + 1] = below;
  }

  below(node: number): number {
    return this.links[2 * node + 1];
  }
}

/** Hangs one heap under the other, the lower number winning a tie. Who wins cannot be predicted, so there is no branch. */
function link(links: Int32Array, priority: Float64Array, a: number, b: number): number {
  const aWins = +(priority[a] > priority[b]) | (+(priority[a] === priority[b]) & +(a < b));
  const top = b ^ ((a ^ b) & (0 - aWins));
  const below = a ^ b ^ top;
  links[2 * below + 1] = links[2 * top];
  links[2 * top] = below;
  return top;
}
