import { scratch } from '@taskfront/loops';

/** Vertices with capacities, joined by edges without. The edges of v are adj[start[v]..end[v]]. */
export interface Network {
  n: number;
  start: Int32Array;
  end: Int32Array;
  adj: Int32Array;
  /** Where the same edge is listed at its other end. */
  mirror: Int32Array;
  capacity: Int32Array;
  /** Terminal flags. */
  touches: Uint8Array;
}

export enum Terminal {
  Source = 1,
  Sink = 2,
}

/**
 * A maximum preflow by push and relabel (Goldberg and Tarjan). Vertex v is two nodes: flow enters at 2v, passes to
 * 2v + 1 up to its capacity, and leaves from there.
 */
export class MaxFlow {
  /** A lower bound on each node's distance to the sink. Exact after `run`. */
  private readonly height: Int32Array;
  private readonly excess: Int32Array;
  private readonly through: Int32Array;
  /** By edge of v: the flow that v receives along it. */
  private readonly inflow: Int32Array;
  /** A ring of the nodes that have excess. */
  private readonly queue: Int32Array;
  private readonly unreachable: number;
  private tail = 0;

  constructor(private readonly network: Network) {
    const { n, end } = network;
    this.height = scratch(2 * n);
    this.excess = new Int32Array(2 * n);
    this.through = new Int32Array(n);
    this.inflow = new Int32Array(end[n - 1]);
    this.queue = scratch(2 * n + 1);
    this.unreachable = 2 * n + 1;
  }

  run(): void {
    const { n, capacity, touches } = this.network;
    for (let v = 0; v < n; v++) {
      if (touches[v] & Terminal.Source) this.excess[2 * v] = capacity[v];
    }
    for (this.measureHeights(); this.queueActive(); this.measureHeights()) this.discharge(n >> 1);
  }

  reachesSink(node: number): boolean {
    return this.height[node] < this.unreachable;
  }

  private measureHeights(): void {
    this.height.fill(this.unreachable);
    this.climb(this.queueSinks());
  }

  private queueSinks(): number {
    const { height, queue } = this;
    const { n, touches } = this.network;
    let tail = 0;
    for (let v = 0; v < n; v++) {
      if ((touches[v] & Terminal.Sink) === 0) continue;
      height[2 * v + 1] = 0;
      queue[tail++] = 2 * v + 1;
    }
    return tail;
  }

  /** Breadth first from the queued nodes, against the edges that can take more flow. */
  private climb(queued: number): void {
    const { height, through, inflow, queue, unreachable } = this;
    const { start, end, adj, mirror, capacity } = this.network;
    for (let head = 0, tail = queued; head < tail; head++) {
      const node = queue[head];
      const v = node >> 1;
      const above = height[node] + 1;
      const isExit = (node & 1) === 1;
      const carried = through[v];
      if (height[node ^ 1] === unreachable && (isExit ? capacity[v] : 0) !== carried) {
        height[node ^ 1] = above;
        queue[tail++] = node ^ 1;
      }
      if (isExit && carried === 0) continue;
      for (let p = start[v], last = end[v]; p < last; p++) {
        const other = 2 * adj[p] + 1 - (node & 1);
        if (height[other] !== unreachable || (isExit && inflow[mirror[p]] === 0)) continue;
        height[other] = above;
        queue[tail++] = other;
      }
    }
  }

  private queueActive(): boolean {
    const { height, excess, queue, unreachable } = this;
    let tail = 0;
    for (let node = 0; node < height.length; node++) {
      if (excess[node] > 0 && height[node] > 0 && height[node] < unreachable) queue[tail++] = node;
    }
    this.tail = tail;
    return tail > 0;
  }

  /** Pushes excess downhill, first in first out, until `relabels` nodes have had to be raised. */
  private discharge(relabels: number): void {
    const { height, excess, through, inflow, queue, unreachable } = this;
    const { start, end, adj, mirror, capacity } = this.network;
    for (let head = 0, raised = 0; head !== this.tail && raised <= relabels; ) {
      const node = queue[head];
      head = head + 1 === queue.length ? 0 : head + 1;
      const v = node >> 1;
      const isExit = (node & 1) === 1;
      let left = excess[node];
      while (left > 0 && height[node] < unreachable) {
        // The lowest neighbour that can take flow: along edge `via`, or else the vertex's other node.
        let room = isExit ? through[v] : capacity[v] - through[v];
        let lowest = room > 0 ? height[node ^ 1] : unreachable;
        let via = -1;
        const downhill = height[node] - 1;
        for (let p = start[v], last = end[v]; p < last && lowest > downhill; p++) {
          if (!isExit && inflow[p] === 0) continue;
          const other = height[2 * adj[p] + (isExit ? 0 : 1)];
          if (other >= lowest) continue;
          lowest = other;
          via = p;
        }
        if (lowest > downhill) raised++;
        height[node] = Math.min(lowest + 1, unreachable);
        if (lowest + 1 >= unreachable) break;
        if (via >= 0) room = isExit ? left : inflow[via];
        const amount = Math.min(left, room);
        left -= amount;
        if (via < 0) through[v] += isExit ? -amount : amount;
        else if (isExit) inflow[mirror[via]] += amount;
        else inflow[via] -= amount;
        const target = via < 0 ? node ^ 1 : 2 * adj[via] + (isExit ? 0 : 1);
        if (excess[target] === 0 && lowest > 0) {
          queue[this.tail] = target;
          this.tail = this.tail + 1 === queue.length ? 0 : this.tail + 1;
        }
        excess[target] += amount;
      }
      excess[node] = left;
    }
  }
}
