import { scratch } from '@taskfront/loops';
import { type Cut, cutCost, Side } from './cut';

/** A sweep gives up after this many moves in vain for each vertex of the separator. More climbs out of deeper dips. */
const PATIENCE = 2;
const MAX_PATIENCE = 1000;
/** Later sweeps seldom gain. */
const MAX_SWEEPS = 6;

/** Gains are rounded into this many buckets. */
enum Buckets {
  Count = 256,
  Zero = 192,
}

/** Fiduccia–Mattheyses refinement of a vertex separator, to one side at a time. */
export class Refiner {
  /** By how much the separator's weight falls if a vertex leaves it. */
  private readonly gain: Int32Array;
  /** Doubly linked lists, last in first out. Entry n + b heads bucket b, and one more ends every list. */
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  /** Vertices as they leave the separator, and complemented as they enter it. */
  private readonly log: Int32Array;
  private readonly heads: number;
  private readonly shift: number;
  private highest = 0;

  constructor(private readonly cut: Cut) {
    const { n, totalWeight } = cut.level;
    this.gain = scratch(n);
    this.next = scratch(n + Buckets.Count + 1);
    this.previous = scratch(n + Buckets.Count + 1);
    this.log = scratch(2 * n);
    this.heads = n;
    // About four buckets to the weight of an average vertex.
    this.shift = Math.max(0, 29 - Math.clz32((totalWeight / n) | 0));
  }

  /** Sweeps to each side in turn, for as long as that helps. */
  refine(): void {
    const { cut } = this;
    for (let count = 0, to = cut.lighterSide; count < MAX_SWEEPS; count++, to = 1 - to) {
      if (!this.sweep(to, Math.min(MAX_PATIENCE, PATIENCE * cut.size)) && count > 0) return;
    }
  }

  /**
   * Moves the separator's vertices to one side, best first, each pulling in its neighbours from the other, until
   * `patience` moves in a row have not helped. Keeps the best cut on the way, and tells whether that is a new one.
   */
  sweep(to: Side, patience: number): boolean {
    const { cut, gain, next, log, heads } = this;
    const { side, separator, mass: parts } = cut;
    const { ptr, adj, weight, mass } = cut.level;
    const from = 1 - to;
    next.fill(heads + Buckets.Count, heads, next.length);
    this.highest = 0;
    for (let k = 0; k < cut.size; k++) {
      const v = separator[k];
      let own = weight[v];
      for (let p = ptr[v], end = ptr[v + 1]; p < end; p++) {
        if (side[adj[p]] === from) own -= weight[adj[p]];
      }
      this.insert(v, own);
    }
    let separatorWeight = cut.weight;
    let growing = parts[to];
    let shrinking = parts[from];
    let best = cut.cost;
    let logged = 0;
    let kept = 0;
    for (let left = patience; left > 0; left--) {
      const v = this.takeBest();
      if (v < 0 || growing > 4 * shrinking) break;
      side[v] = to;
      log[logged++] = v;
      separatorWeight -= gain[v];
      growing += mass[v];
      for (let p = ptr[v], end = ptr[v + 1]; p < end; p++) {
        const u = adj[p];
        if (side[u] !== from) continue;
        log[logged++] = ~u;
        shrinking -= mass[u];
        this.pull(u, from);
      }
      const cost = cutCost(separatorWeight, growing, shrinking);
      if (cost >= best) continue;
      best = cost;
      kept = logged;
      left = patience + 1;
      cut.weight = separatorWeight;
      parts[to] = growing;
      parts[from] = shrinking;
    }
    this.settle(logged, kept, from);
    return kept > 0;
  }

  /** Brings a vertex into the separator, where its neighbours no longer have to pay for it. */
  private pull(u: number, from: Side): void {
    const { gain, next, previous } = this;
    const { side } = this.cut;
    const { ptr, adj, weight } = this.cut.level;
    const pulled = weight[u];
    let own = pulled;
    side[u] = Side.Separator;
    for (let p = ptr[u], end = ptr[u + 1]; p < end; p++) {
      const v = adj[p];
      const where = side[v];
      if (where === from) {
        own -= weight[v];
      } else if (where === Side.Separator) {
        next[previous[v]] = next[v];
        previous[next[v]] = previous[v];
        this.insert(v, gain[v] + pulled);
      }
    }
    this.insert(u, own);
  }

  private insert(v: number, gain: number): void {
    const { next, previous } = this;
    const bucket = Math.max(0, Math.min(Buckets.Count - 1, (gain >> this.shift) + Buckets.Zero));
    const head = this.heads + bucket;
    const first = next[head];
    this.gain[v] = gain;
    next[v] = first;
    previous[v] = head;
    previous[first] = v;
    next[head] = v;
    if (bucket > this.highest) this.highest = bucket;
  }

  private takeBest(): number {
    const { next, heads } = this;
    for (let bucket = this.highest; bucket >= 0; bucket--) {
      const v = next[heads + bucket];
      if (v >= heads) continue;
      next[heads + bucket] = next[v];
      this.previous[next[v]] = heads + bucket;
      this.highest = bucket;
      return v;
    }
    return -1;
  }

  /** Undoes the moves after the first `kept` of the log, and lists the separator anew. */
  private settle(logged: number, kept: number, from: Side): void {
    const { cut, log } = this;
    const { side, separator } = cut;
    for (let k = logged - 1; k >= kept; k--) {
      if (log[k] >= 0) side[log[k]] = Side.Separator;
      else side[~log[k]] = from;
    }
    let size = 0;
    for (let k = 0; k < cut.size; k++) {
      if (side[separator[k]] === Side.Separator) separator[size++] = separator[k];
    }
    for (let k = 0; k < kept; k++) {
      if (log[k] < 0 && side[~log[k]] === Side.Separator) separator[size++] = ~log[k];
    }
    cut.size = size;
  }
}
