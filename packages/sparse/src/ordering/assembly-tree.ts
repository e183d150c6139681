import { type real, scratch } from '@taskfront/loops';
import type { Graph } from './graph';

export interface FactorSize {
  nnzL: real;
  flops: real;
}

/** An order of a graph's vertices, and what eliminating them in it gives. Node k of the forest is vertex order[k]. */
export class Elimination {
  readonly order: Int32Array;
  /** -1 at roots. */
  readonly parent: Int32Array;
  /** The entries in the first column of L that belongs to each node, diagonal included. */
  readonly counts: Int32Array;
  nnzL: real = 0;
  /** The sum of the squared column counts. */
  flops: real = 0;

  constructor(n: number) {
    this.order = scratch(n);
    this.parent = scratch(n);
    this.counts = scratch(n);
  }
}

/**
 * Reads the forest and the column counts off the elements of minimum degree, which saves passes over the graph.
 * The vertices that go with one pivot form a chain, and all their children hang from its first node.
 */
export class AssemblyTree {
  private readonly order: Int32Array;
  private readonly parent: Int32Array;
  private readonly counts: Int32Array;
  private readonly weight: Int32Array;
  /** By vertex: the first node of its chain. */
  private readonly chainStart: Int32Array;
  /** By pivot: the last node of its chain. */
  private readonly chainEnd: Int32Array;
  /** Elements whose parents are not yet known, each as its last node, a count, and that many vertices. */
  private waiting: Int32Array = scratch(1024);
  private waitingEnd = 0;

  constructor({ n, weight }: Graph, { order, parent, counts }: Elimination) {
    this.order = order;
    this.parent = parent;
    this.counts = counts;
    this.weight = weight;
    this.chainStart = scratch(n);
    this.chainEnd = scratch(n);
  }

  /** The vertices order[start..end], the pivot first, leave an element with this many rows. */
  addChain(start: number, end: number, rows: number): void {
    const { order, parent, counts, weight, chainStart } = this;
    for (let k = end - 1, count = rows, above = -1; k >= start; above = k--) {
      count += weight[order[k]];
      counts[k] = count;
      parent[k] = above;
      chainStart[order[k]] = start;
    }
    this.chainEnd[order[start]] = end - 1;
  }

  /** The pivot that will be this node is the first of the element's vertices to go. */
  attach(element: number, node: number): void {
    this.parent[this.chainEnd[element]] = node;
  }

  /** The element was absorbed before any of its vertices went. They are names[start..end], each shifted left. */
  attachLater(element: number, names: Int32Array, start: number, end: number, shift: number): void {
    let q = this.waitingEnd;
    this.waitingEnd += 2 + end - start;
    if (this.waitingEnd > this.waiting.length) this.grow();
    const { waiting } = this;
    waiting[q++] = this.chainEnd[element];
    waiting[q++] = end - start;
    for (let p = start; p < end; p++) waiting[q++] = names[p] >> shift;
  }

  finish(): void {
    const { order, parent, waiting, waitingEnd, chainStart } = this;
    for (let p = 0; p < waitingEnd; ) {
      const node = waiting[p++];
      const end = waiting[p++] + p;
      let first = order.length;
      for (; p < end; p++) first = Math.min(first, chainStart[waiting[p]]);
      parent[node] = first;
    }
  }

  private grow(): void {
    const larger = scratch(2 * this.waitingEnd);
    larger.set(this.waiting);
    this.waiting = larger;
  }
}
