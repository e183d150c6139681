import { mark, real, release, scratch, shortened } from '@taskfront/loops';
import { type Buckets, bucketSort, type Graph, graphOf, identity, type Pattern, unitGraphOf } from './graph';

/** Unknowns gathered into blocks that are eliminated together, and the graph of those blocks. */
export interface Blocks {
  graph: Graph;
  blockOf: Int32Array;
  members: Buckets;
  /** Whether joined blocks couple all their unknowns, so that the graph predicts the factor without extra zeros. */
  exact: boolean;
}

/** Compression costs two passes over the matrix, which it repays only if it removes this share of the vertices. */
const MIN_COMPRESSION = 0.03;

/** In an array of leaders: an unknown that may still join its twins. */
const FREE = -1;

/**
 * `groups` is empty, or names a group for each unknown. Those in `alone` stay alone, whatever their group. With
 * `compress`, indistinguishable vertices are merged too.
 */
export function findBlocks(pattern: Pattern, groups: Int32Array, alone: Int32Array, compress: boolean): Blocks {
  const n = pattern.cols;
  const bottom = mark();
  // A block's leader is its smallest member.
  const leader = scratch(n).fill(FREE);
  for (let k = 0; k < alone.length; k++) leader[alone[k]] = alone[k];
  const top = mark();
  const grouped = joinGroups(groups, leader);
  const twins = compress ? joinTwins(pattern, neighbourhoodHashes(pattern), leader) : 0;
  release(top);
  if (grouped === 0 && twins <= MIN_COMPRESSION * n) {
    release(bottom);
    const same = identity(n + 1);
    return { graph: unitGraphOf(pattern), blockOf: same, members: { ptr: same, items: same }, exact: true };
  }
  const count = numberBlocks(leader);
  const members = bucketSort(leader, count);
  const weight = scratch(count);
  for (let b = 0; b < count; b++) weight[b] = members.ptr[b + 1] - members.ptr[b];
  const graph = graphOf(contract(pattern, leader, members), weight);
  dropRepeatedEdges(graph);
  return { graph, blockOf: leader, members, exact: impliedEntries(graph) === offDiagonalEntries(pattern) };
}

/** Returns how many unknowns joined a leader. */
function joinGroups(groups: Int32Array, leader: Int32Array): number {
  const firstMember = scratch(groups.length).fill(-1);
  let joined = 0;
  for (let i = 0; i < groups.length; i++) {
    if (leader[i] !== FREE) continue;
    const first = firstMember[groups[i]];
    if (first < 0) {
      firstMember[groups[i]] = i;
    } else {
      leader[first] = first;
      leader[i] = first;
      joined++;
    }
  }
  return joined;
}

/** A hash of each closed neighbourhood that does not depend on the order of its vertices. */
function neighbourhoodHashes({ cols, colPtr, rowIdx }: Pattern): Int32Array {
  const hash = new Int32Array(cols);
  for (let j = 0; j < cols; j++) {
    const own = scramble(j);
    let sum = own;
    for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
      const i = rowIdx[p];
      if (i === j) continue;
      hash[i] = (hash[i] + own) | 0;
      sum = (sum + scramble(i)) | 0;
    }
    hash[j] = (hash[j] + sum) | 0;
  }
  return hash;
}

function scramble(index: number): number {
  const spread = Math.imul(index + 1, 0x2c1b3c6d);
  const mixed = Math.imul(spread ^ (spread >>> 15), 0x297a2d39);
  return mixed ^ (mixed >>> 15);
}

/** Joins neighbours with equal hashes. A collision is harmless: it makes a block that is not `exact`. */
function joinTwins({ cols, colPtr, rowIdx }: Pattern, hash: Int32Array, leader: Int32Array): number {
  let joined = 0;
  for (let j = 0; j < cols; j++) {
    if (leader[j] !== FREE) continue;
    leader[j] = j;
    const own = hash[j];
    for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
      const i = rowIdx[p];
      if (hash[i] !== own || leader[i] !== FREE) continue;
      leader[i] = j;
      joined++;
    }
  }
  return joined;
}

/** Replaces leaders by block numbers, and returns how many there are. */
function numberBlocks(leader: Int32Array): number {
  let count = 0;
  for (let i = 0; i < leader.length; i++) {
    leader[i] = leader[i] === FREE || leader[i] === i ? count++ : leader[leader[i]];
  }
  return count;
}

/** Each pair of joined blocks, in the column of one of the two or of both. */
function contract({ cols, colPtr, rowIdx }: Pattern, blockOf: Int32Array, { ptr, items }: Buckets): Pattern {
  const count = ptr.length - 1;
  const start = new Int32Array(count + 1);
  const seenBy = scratch(count).fill(-1);
  const joined = scratch(colPtr[cols]);
  let q = 0;
  for (let b = 0; b < count; b++) {
    seenBy[b] = b;
    for (let m = ptr[b]; m < ptr[b + 1]; m++) {
      for (let p = colPtr[items[m]], end = colPtr[items[m] + 1]; p < end; p++) {
        const other = blockOf[rowIdx[p]];
        if (seenBy[other] === b) continue;
        seenBy[other] = b;
        joined[q++] = other;
      }
    }
    start[b + 1] = q;
  }
  return { cols: count, colPtr: start, rowIdx: shortened(joined, q) };
}

function dropRepeatedEdges({ n, ptr, adj }: Graph): void {
  const seenBy = scratch(n).fill(-1);
  let p = 0;
  let q = 0;
  for (let v = 0; v < n; v++) {
    for (const end = ptr[v + 1]; p < end; p++) {
      const u = adj[p];
      if (seenBy[u] === v) continue;
      seenBy[u] = v;
      adj[q++] = u;
    }
    ptr[v + 1] = q;
  }
}

/** The entries below the diagonal if every block, and every pair of joined blocks, were full. */
function impliedEntries({ n, ptr, adj, weight }: Graph): real {
  let twice: real = 0;
  for (let v = 0; v < n; v++) {
    let degree = weight[v] - 1;
    for (let p = ptr[v], end = ptr[v + 1]; p < end; p++) degree += weight[adj[p]];
    twice += real(degree) * weight[v];
  }
  return twice / 2;
}

function offDiagonalEntries({ cols, colPtr, rowIdx }: Pattern): number {
  let entries = colPtr[cols];
  for (let j = 0; j < cols; j++) {
    if (colPtr[j] < colPtr[j + 1] && rowIdx[colPtr[j]] === j) entries--;
  }
  return entries;
}
