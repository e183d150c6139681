import { NONE } from './control.js';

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

  private precedes(a: number, b: number): boolean {
    const { priority } = this;
    return priority[a] > priority[b] || (priority[a] === priority[b] && a < b);
  }

  push(heap: number, node: number): number {
    this.links[2 * node] = NONE;
    return this.meld(heap, node);
  }

  meld(a: number, b: number): number {
    if (a === NONE) return b;
    if (b === NONE) return a;
    const { links } = this;
    const top = this.precedes(a, b) ? a : b;
    const below = a + b - top;
    links[2 * below + 1] = links[2 * top];
    links[2 * top] = below;
    return top;
  }

  /** The heap without its top. */
  pop(heap: number): number {
    const { links } = this;
    let pairs = NONE;
    for (let first = links[2 * heap]; first !== NONE; ) {
      const second = links[2 * first + 1];
      const third = second === NONE ? NONE : links[2 * second + 1];
      const pair = this.meld(first, second);
      links[2 * pair + 1] = pairs;
      pairs = pair;
      first = third;
    }
    let rest = NONE;
    while (pairs !== NONE) {
      const next = links[2 * pairs + 1];
      rest = this.meld(rest, pairs);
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
