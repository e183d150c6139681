import { mark, release, scratch, shortened } from '@taskfront/loops';
import { accumulate } from '../matrix/storage/columns';

/** The lower triangle of a symmetric matrix: each row once in a column, and the diagonal, if present, first. */
export interface Pattern {
  cols: number;
  colPtr: Int32Array;
  rowIdx: Int32Array;
}

/** An undirected graph without loops. The neighbours of v are adj[ptr[v]..ptr[v + 1]], in no set order. */
export interface Graph {
  n: number;
  ptr: Int32Array;
  adj: Int32Array;
  /** How many unknowns each vertex stands for. */
  weight: Int32Array;
}

export function identity(n: number): Int32Array {
  const order = scratch(n);
  for (let k = 0; k < n; k++) order[k] = k;
  return order;
}

export function invert(order: Int32Array): Int32Array {
  const position = scratch(order.length);
  for (let k = 0; k < order.length; k++) position[order[k]] = k;
  return position;
}

/** Indices by key: those with key b are items[ptr[b]..ptr[b + 1]], ascending. */
export interface Buckets {
  ptr: Int32Array;
  items: Int32Array;
}

/** A stable counting sort of the indices of `keys`, which lie in 0..count - 1. */
export function bucketSort(keys: Int32Array, count: number): Buckets {
  const ptr = new Int32Array(count + 1);
  const items = scratch(keys.length);
  for (let i = 0; i < keys.length; i++) ptr[keys[i]]++;
  accumulate(ptr);
  for (let i = keys.length - 1; i >= 0; i--) items[--ptr[keys[i]]] = i;
  return { ptr, items };
}

/** Of vertices[start..end]. */
export function sumOfDegrees(ptr: Int32Array, vertices: Int32Array, start: number, end: number): number {
  let sum = 0;
  for (let k = start; k < end; k++) sum += ptr[vertices[k] + 1] - ptr[vertices[k]];
  return sum;
}

/** The graph with an edge for each off-diagonal entry. */
export function graphOf(pattern: Pattern, weight: Int32Array): Graph {
  const n = pattern.cols;
  const ptr = new Int32Array(n + 1);
  countNeighbours(pattern, ptr);
  accumulate(ptr);
  const adj = scratch(ptr[n]);
  listNeighbours(pattern, ptr, adj);
  return { n, ptr, adj, weight };
}

function countNeighbours({ cols, colPtr, rowIdx }: Pattern, degree: Int32Array): void {
  for (let j = 0; j < cols; j++) {
    let below = 0;
    for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
      const i = rowIdx[p];
      if (i === j) continue;
      degree[i]++;
      below++;
    }
    degree[j] += below;
  }
}

/** Fills each list from its end, which leaves `ends` at the starts. */
function listNeighbours({ cols, colPtr, rowIdx }: Pattern, ends: Int32Array, adj: Int32Array): void {
  for (let j = cols - 1; j >= 0; j--) {
    let q = ends[j];
    for (let p = colPtr[j + 1] - 1, start = colPtr[j]; p >= start; p--) {
      const i = rowIdx[p];
      if (i === j) continue;
      adj[--ends[i]] = j;
      adj[--q] = i;
    }
    ends[j] = q;
  }
}

export const unitGraphOf = (pattern: Pattern): Graph => graphOf(pattern, scratch(pattern.cols).fill(1));

/** The subgraph whose vertex k is vertices[k], for k < n. */
export function subgraph(graph: Graph, vertices: Int32Array, n: number): Graph {
  const { ptr, adj, weight } = graph;
  const part: Graph = { n, ptr: scratch(n + 1), adj: scratch(ptr[graph.n]), weight: scratch(n) };
  const { ptr: partPtr, adj: partAdj, weight: partWeight } = part;
  const top = mark();
  const local = scratch(graph.n).fill(-1);
  for (let k = 0; k < n; k++) local[vertices[k]] = k;
  let q = 0;
  partPtr[0] = 0;
  for (let k = 0; k < n; k++) {
    const v = vertices[k];
    for (let p = ptr[v], end = ptr[v + 1]; p < end; p++) {
      const u = local[adj[p]];
      if (u >= 0) partAdj[q++] = u;
    }
    partPtr[k + 1] = q;
    partWeight[k] = weight[v];
  }
  release(top);
  part.adj = shortened(partAdj, q);
  return part;
}
