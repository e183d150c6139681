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

/** Zeros that other threads can see without a copy, where the host allows it. */
export function sharedInts(length: number): Int32Array {
  if (typeof SharedArrayBuffer === 'undefined') return new Int32Array(length);
  return new Int32Array(new SharedArrayBuffer(4 * length));
}

/** The pattern alone, in shared memory. Arrays that are there already are not copied. */
export function sharedPattern({ cols, colPtr, rowIdx }: Pattern): Pattern {
  const share = (array: Int32Array): Int32Array => {
    if (!(array.buffer instanceof ArrayBuffer)) return array;
    const copy = sharedInts(array.length);
    copy.set(array);
    return copy;
  };
  return { cols, colPtr: share(colPtr), rowIdx: share(rowIdx) };
}

export function identity(n: number): Int32Array {
  const order = sharedInts(n);
  for (let k = 0; k < n; k++) order[k] = k;
  return order;
}

export function invert(order: Int32Array): Int32Array {
  const position = sharedInts(order.length);
  for (let k = 0; k < order.length; k++) position[order[k]] = k;
  return position;
}

/** Replaces each count by the sum of the counts up to and including it. */
export function accumulate(counts: Int32Array): void {
  for (let k = 1; k < counts.length; k++) counts[k] += counts[k - 1];
}

/** Indices by key: those with key b are items[ptr[b]..ptr[b + 1]], ascending. */
export interface Buckets {
  ptr: Int32Array;
  items: Int32Array;
}

/** A stable counting sort of the indices of `keys`, which lie in 0..count - 1. */
export function bucketSort(keys: Int32Array, count: number): Buckets {
  const ptr = sharedInts(count + 1);
  const items = sharedInts(keys.length);
  tally(keys, ptr);
  accumulate(ptr);
  for (let i = keys.length - 1; i >= 0; i--) items[--ptr[keys[i]]] = i;
  return { ptr, items };
}

function tally(keys: Int32Array, counts: Int32Array): void {
  for (let i = 0; i < keys.length; i++) counts[keys[i]]++;
}

export function sumOfDegrees(ptr: Int32Array, vertices: Int32Array): number {
  let sum = 0;
  for (let k = 0; k < vertices.length; k++) sum += ptr[vertices[k] + 1] - ptr[vertices[k]];
  return sum;
}

/** The graph with an edge for each off-diagonal entry. */
export function graphOf(pattern: Pattern, weight = sharedInts(pattern.cols).fill(1)): Graph {
  const n = pattern.cols;
  const ptr = sharedInts(n + 1);
  countNeighbours(pattern, ptr);
  accumulate(ptr);
  const adj = sharedInts(ptr[n]);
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

/** The subgraph whose vertex k is vertices[k]. */
export function subgraph(graph: Graph, vertices: Int32Array): Graph {
  const n = vertices.length;
  const local = new Int32Array(graph.n).fill(-1);
  for (let k = 0; k < n; k++) local[vertices[k]] = k;
  const part = { n, ptr: sharedInts(n + 1), adj: sharedInts(graph.ptr[graph.n]), weight: sharedInts(n) };
  copyRenumbered(graph, vertices, local, part);
  return part;
}

function copyRenumbered({ ptr, adj, weight }: Graph, vertices: Int32Array, local: Int32Array, part: Graph): void {
  const { n, ptr: partPtr, adj: partAdj, weight: partWeight } = part;
  let q = 0;
  for (let k = 0; k < n; k++) {
    const v = vertices[k];
    for (let p = ptr[v], end = ptr[v + 1]; p < end; p++) {
      const u = local[adj[p]];
      if (u >= 0) partAdj[q++] = u;
    }
    partPtr[k + 1] = q;
    partWeight[k] = weight[v];
  }
}
