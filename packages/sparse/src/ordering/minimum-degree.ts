import { real, scratch } from '@taskfront/loops';
import type { AssemblyTree } from './assembly-tree';
import { type Graph, graphOf, type Pattern } from './graph';

/**
 * The record of a node of the quotient graph: a variable, or the element (clique) that its elimination left.
 * A node is named by the offset of its record, so that one cache line holds all that a scan asks about it.
 */
enum Node {
  /** Where its list begins. A variable lists its elements and then its variables; an element lists variables. */
  Start,
  Length,
  /** How many elements a variable lists. */
  Elements,
  /** The unknowns of a supervariable: 0 once merged or eliminated, and negated while it is in the pivot's element. */
  Weight,
  /** A bound on a variable's external degree; the weight of an element's variables. */
  Degree,
  /** 0 for an absorbed element. From the stamp up, the stamp plus the weight outside the pivot's element. */
  Mark,
  /**
   * Links in the list of a score, whose first variable has the score, complemented, for its previous one.
   * While a variable is in the pivot's element, its hash chain and its hash bucket.
   */
  Next,
  Previous,
  Size,
}

enum Link {
  None = -1,
}

/** Stamps restart here, well before a stamp plus a weight could overflow. */
const MAX_STAMP = 2 ** 29;

/**
 * Below an element of this weight the degree ranks pivots, which is quicker, and better on regular grids. The larger ones make
 * nearly all the flops, and ranking by fill saves about a sixth of those.
 */
const LARGE_ELEMENT = 40;

/** For `advance`. */
export const ALL_AT_ONCE = 2 ** 30;

/**
 * Approximate minimum degree (Amestoy, Davis and Duff), with supervariables, mass elimination and aggressive
 * absorption. It orders the first `count` vertices. The others are the halo: they count in degrees, and are never
 * eliminated.
 */
export class MinimumDegree {
  private readonly nodes: Int32Array;
  private readonly lists: Int32Array;
  private readonly byScore: Int32Array;
  private readonly byHash: Int32Array;
  /** By vertex: the next in the ring of vertices that are eliminated together. */
  private readonly ring: Int32Array;
  private readonly nodeEnd: number;
  private readonly haloStart: number;
  private readonly hashMask: number;
  private listEnd: number;
  private stamp = 2;
  private lowestScore = 0;
  private largestElement = 0;
  /** The weight not yet eliminated, halo included. */
  private remaining: number;
  private done = 0;

  /**
   * With `byFill`, the pivot is the variable that would add the fewest entries for its weight (Rothberg and Eisenstat).
   * Without, that rule takes over at the first large element.
   */
  constructor(
    graph: Graph,
    private readonly count: number,
    private byFill: boolean,
    private readonly tree: AssemblyTree | null,
  ) {
    const { n, ptr, weight } = graph;
    let total = 0;
    for (let v = 0; v < n; v++) total += weight[v];
    this.remaining = total;
    this.nodeEnd = n * Node.Size;
    this.haloStart = count * Node.Size;
    this.listEnd = ptr[n];
    this.hashMask = (1 << Math.min(14, 32 - Math.clz32(n))) - 1;
    this.ring = scratch(n);
    this.nodes = scratch(n * Node.Size);
    // Live lists never outgrow the graph; the slack makes compaction rare.
    this.lists = scratch(ptr[n] + (ptr[n] >> 2) + 2 * n);
    this.byScore = scratch(total + 1).fill(Link.None);
    this.byHash = scratch(this.hashMask + 1).fill(Link.None);
    this.load(graph);
  }

  /** Appends pivots to `order` until their elements have had about this many variables. Returns whether all are there. */
  advance(order: Int32Array, variables: number): boolean {
    const { nodes, ring, count, tree } = this;
    let { done } = this;
    for (let left = variables; done < count && left > 0; ) {
      const pivot = this.takePivot();
      this.formElement(pivot, done);
      left -= 1 + nodes[pivot + Node.Length];
      this.measureElements(pivot);
      this.updateVariables(pivot);
      this.mergeTwins(pivot);
      this.finishElement(pivot);
      if (!this.byFill && nodes[pivot + Node.Degree] >= LARGE_ELEMENT) this.rankByFill();
      const first = pivot >> 3;
      const start = done;
      order[done++] = first;
      for (let v = ring[first]; v !== first; v = ring[v]) order[done++] = v;
      if (tree) tree.addChain(start, done, nodes[pivot + Node.Degree]);
    }
    this.done = done;
    return done === count;
  }

  private load({ n, ptr, adj, weight }: Graph): void {
    const { nodes, lists, ring, count } = this;
    for (let v = 0; v < n; v++) {
      const node = v * Node.Size;
      let degree = 0;
      for (let p = ptr[v], end = ptr[v + 1]; p < end; p++) {
        const u = adj[p];
        lists[p] = u << 3;
        degree += weight[u];
      }
      nodes[node + Node.Start] = ptr[v];
      nodes[node + Node.Length] = ptr[v + 1] - ptr[v];
      nodes[node + Node.Elements] = 0;
      nodes[node + Node.Weight] = weight[v];
      nodes[node + Node.Degree] = degree;
      nodes[node + Node.Mark] = 1;
      ring[v] = v;
      if (v < count) this.enqueue(node, this.score(degree, 0, weight[v]));
    }
  }

  /** At most the degree. `clique` is the part of the degree that the latest element already joins. */
  private score(degree: number, clique: number, weight: number): number {
    return this.byFill ? Math.sqrt((real(degree - clique) * (degree + clique)) / weight) | 0 : degree;
  }

  private rankByFill(): void {
    const { nodes, lists, haloStart } = this;
    this.byFill = true;
    this.lowestScore = 0;
    for (let node = 0; node < haloStart; node += Node.Size) {
      const weight = nodes[node + Node.Weight];
      if (weight === 0) continue;
      const degree = nodes[node + Node.Degree];
      const latest = nodes[node + Node.Elements] > 0 ? nodes[lists[nodes[node + Node.Start]] + Node.Degree] : weight;
      this.dequeue(node);
      this.enqueue(node, this.score(degree, Math.max(0, Math.min(degree, latest - weight)), weight));
    }
  }

  private enqueue(node: number, score: number): void {
    const { nodes, byScore } = this;
    const next = byScore[score];
    nodes[node + Node.Next] = next;
    nodes[node + Node.Previous] = ~score;
    if (next !== Link.None) nodes[next + Node.Previous] = node;
    byScore[score] = node;
  }

  private dequeue(node: number): void {
    const nodes = this.nodes;
    const next = nodes[node + Node.Next];
    const previous = nodes[node + Node.Previous];
    if (next !== Link.None) nodes[next + Node.Previous] = previous;
    if (previous >= 0) nodes[previous + Node.Next] = next;
    else this.byScore[~previous] = next;
  }

  private takePivot(): number {
    const byScore = this.byScore;
    let score = this.lowestScore;
    while (byScore[score] === Link.None) score++;
    this.lowestScore = score;
    const pivot = byScore[score];
    this.dequeue(pivot);
    return pivot;
  }

  /** Turns the pivot into an element: the union of its variables and those of its elements, which it absorbs. */
  private formElement(pivot: number, position: number): void {
    const { nodes, lists, haloStart, tree } = this;
    const elements = nodes[pivot + Node.Elements];
    const bound = Math.min(nodes[pivot + Node.Degree], this.nodeEnd >> 3);
    if (elements > 0 && this.listEnd + bound > lists.length) this.compact();
    this.remaining -= nodes[pivot + Node.Weight];
    nodes[pivot + Node.Weight] = 0;
    const own = nodes[pivot + Node.Start];
    const start = elements > 0 ? this.listEnd : own;
    let q = start;
    let size = 0;
    for (let k = 0; k <= elements; k++) {
      let p = own + elements;
      let end = own + nodes[pivot + Node.Length];
      if (k < elements) {
        const element = lists[own + k];
        p = nodes[element + Node.Start];
        end = p + nodes[element + Node.Length];
        nodes[element + Node.Length] = 0;
        nodes[element + Node.Mark] = 0;
        if (tree) tree.attach(element >> 3, position);
      }
      for (; p < end; p++) {
        const variable = lists[p];
        const weight = nodes[variable + Node.Weight];
        if (weight <= 0) continue;
        size += weight;
        nodes[variable + Node.Weight] = -weight;
        lists[q++] = variable;
        if (variable < haloStart) this.dequeue(variable);
      }
    }
    if (elements > 0) this.listEnd = q;
    nodes[pivot + Node.Start] = start;
    nodes[pivot + Node.Length] = q - start;
    nodes[pivot + Node.Degree] = size;
  }

  /** Marks each element that meets the pivot's with the weight that it has outside it. */
  private measureElements(pivot: number): void {
    const { nodes, lists, stamp } = this;
    for (let k = nodes[pivot + Node.Start], last = k + nodes[pivot + Node.Length]; k < last; k++) {
      const variable = lists[k];
      const negated = nodes[variable + Node.Weight];
      for (let p = nodes[variable + Node.Start], end = p + nodes[variable + Node.Elements]; p < end; p++) {
        const element = lists[p];
        const mark = nodes[element + Node.Mark];
        if (mark >= stamp) nodes[element + Node.Mark] = mark + negated;
        else if (mark !== 0) nodes[element + Node.Mark] = stamp + nodes[element + Node.Degree] + negated;
      }
    }
  }

  /** Prunes the list of each variable of the pivot's element, bounds its degree outside that element, and hashes it. */
  private updateVariables(pivot: number): void {
    const { nodes, lists, byHash, stamp, hashMask, haloStart } = this;
    for (let k = nodes[pivot + Node.Start], last = k + nodes[pivot + Node.Length]; k < last; k++) {
      const variable = lists[k];
      const start = nodes[variable + Node.Start];
      let p = start;
      let q = start;
      let outside = 0;
      let hash = 0;
      for (const end = start + nodes[variable + Node.Elements]; p < end; p++) {
        const element = lists[p];
        const beyond = nodes[element + Node.Mark] - stamp;
        if (beyond > 0) {
          outside += beyond;
          hash = (hash + element) | 0;
          lists[q++] = element;
        } else if (beyond === 0) {
          this.absorb(element);
        }
      }
      const firstVariable = q;
      for (const end = start + nodes[variable + Node.Length]; p < end; p++) {
        const neighbour = lists[p];
        const weight = nodes[neighbour + Node.Weight];
        if (weight <= 0) continue;
        outside += weight;
        hash = (hash + neighbour) | 0;
        lists[q++] = neighbour;
      }
      if (q === start && variable < haloStart) {
        this.eliminateWith(pivot, variable);
        continue;
      }
      // The pivot goes first. There is room: the variable has lost the pivot or one of the pivot's elements.
      lists[q] = lists[firstVariable];
      lists[firstVariable] = lists[start];
      lists[start] = pivot;
      nodes[variable + Node.Length] = q - start + 1;
      nodes[variable + Node.Elements] = firstVariable - start + 1;
      if (variable >= haloStart) continue;
      if (outside < nodes[variable + Node.Degree]) nodes[variable + Node.Degree] = outside;
      const bucket = (hash >> 3) & hashMask;
      nodes[variable + Node.Previous] = bucket;
      nodes[variable + Node.Next] = byHash[bucket];
      byHash[bucket] = variable;
    }
    this.largestElement = Math.max(this.largestElement, nodes[pivot + Node.Degree]);
  }

  /** Aggressive absorption: an element that lies within the pivot's says nothing more. */
  private absorb(element: number): void {
    const { nodes, tree } = this;
    const start = nodes[element + Node.Start];
    if (tree) tree.attachLater(element >> 3, this.lists, start, start + nodes[element + Node.Length], 3);
    nodes[element + Node.Mark] = 0;
    nodes[element + Node.Length] = 0;
  }

  /** Mass elimination: a variable with no neighbour outside the pivot's element causes no more fill. */
  private eliminateWith(pivot: number, variable: number): void {
    const negated = this.nodes[variable + Node.Weight];
    this.nodes[pivot + Node.Degree] += negated;
    this.remaining += negated;
    this.retire(variable, pivot);
  }

  /** Takes a variable out of the graph, to be eliminated along with `leader`. */
  private retire(variable: number, leader: number): void {
    const { nodes, ring } = this;
    nodes[variable + Node.Weight] = 0;
    nodes[variable + Node.Length] = 0;
    const after = ring[leader >> 3];
    ring[leader >> 3] = ring[variable >> 3];
    ring[variable >> 3] = after;
  }

  /** Merges the variables of the pivot's element that now have equal lists. */
  private mergeTwins(pivot: number): void {
    const { nodes, lists, byHash, haloStart } = this;
    this.stamp += this.largestElement + 1;
    for (let k = nodes[pivot + Node.Start], last = k + nodes[pivot + Node.Length]; k < last; k++) {
      const variable = lists[k];
      if (variable >= haloStart || nodes[variable + Node.Weight] === 0) continue;
      const bucket = nodes[variable + Node.Previous];
      let leader = byHash[bucket];
      byHash[bucket] = Link.None;
      while (leader !== Link.None && nodes[leader + Node.Next] !== Link.None) {
        this.mergeInto(leader);
        leader = nodes[leader + Node.Next];
      }
    }
    if (this.stamp > MAX_STAMP) this.restartStamps();
  }

  /** Compares a variable with the rest of its hash chain. */
  private mergeInto(leader: number): void {
    const { nodes, lists } = this;
    const stamp = this.stamp++;
    const length = nodes[leader + Node.Length];
    const start = nodes[leader + Node.Start];
    for (let p = start + 1; p < start + length; p++) nodes[lists[p] + Node.Mark] = stamp;
    let previous = leader;
    for (let other = nodes[leader + Node.Next]; other !== Link.None; other = nodes[other + Node.Next]) {
      if (nodes[other + Node.Length] === length) {
        let p = nodes[other + Node.Start] + 1;
        const end = p + length - 1;
        while (p < end && nodes[lists[p] + Node.Mark] === stamp) p++;
        if (p === end) {
          nodes[leader + Node.Weight] += nodes[other + Node.Weight];
          nodes[previous + Node.Next] = nodes[other + Node.Next];
          this.retire(other, leader);
          continue;
        }
      }
      previous = other;
    }
  }

  /** Gives the surviving variables their new degrees, and drops the others from the element. */
  private finishElement(pivot: number): void {
    const { nodes, lists, haloStart, remaining } = this;
    const size = nodes[pivot + Node.Degree];
    const start = nodes[pivot + Node.Start];
    const end = start + nodes[pivot + Node.Length];
    let lowest = this.lowestScore;
    let q = start;
    for (let p = start; p < end; p++) {
      const variable = lists[p];
      const weight = 0 - nodes[variable + Node.Weight];
      if (weight === 0) continue;
      nodes[variable + Node.Weight] = weight;
      lists[q++] = variable;
      if (variable >= haloStart) continue;
      const degree = Math.min(nodes[variable + Node.Degree] + size, remaining) - weight;
      nodes[variable + Node.Degree] = degree;
      const score = this.score(degree, size - weight, weight);
      this.enqueue(variable, score);
      if (score < lowest) lowest = score;
    }
    this.lowestScore = lowest;
    nodes[pivot + Node.Length] = q - start;
    if (end === this.listEnd) this.listEnd = q;
  }

  private restartStamps(): void {
    const nodes = this.nodes;
    for (let node = 0; node < this.nodeEnd; node += Node.Size) {
      if (nodes[node + Node.Mark] !== 0) nodes[node + Node.Mark] = 1;
    }
    this.stamp = 2;
  }

  /** Slides the live lists together. Each is found by its owner's name, complemented, in place of its first entry. */
  private compact(): void {
    const { nodes, lists, nodeEnd, listEnd } = this;
    for (let node = 0; node < nodeEnd; node += Node.Size) {
      if (nodes[node + Node.Length] === 0) continue;
      const start = nodes[node + Node.Start];
      nodes[node + Node.Start] = lists[start];
      lists[start] = ~node;
    }
    let q = 0;
    for (let p = 0; p < listEnd; ) {
      const node = ~lists[p++];
      if (node < 0) continue;
      lists[q] = nodes[node + Node.Start];
      nodes[node + Node.Start] = q++;
      for (const end = p + nodes[node + Node.Length] - 1; p < end; p++) lists[q++] = lists[p];
    }
    this.listEnd = q;
  }
}

/** The order alone, for a pattern so small that its dense rows and its twins are not worth finding. */
export function orderByMinimumDegree(pattern: Pattern): Int32Array {
  const order = scratch(pattern.cols);
  const minimumDegree = new MinimumDegree(graphOf(pattern, scratch(pattern.cols).fill(1)), pattern.cols, false, null);
  while (!minimumDegree.advance(order, ALL_AT_ONCE));
  return order;
}
