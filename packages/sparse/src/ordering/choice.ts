import { breadthFirst } from './breadth-first';
import { LEAF_SIZE } from './dissection/dissect';
import type { Graph } from './graph';

// The cost model of 'auto', in nanoseconds. It is fixed, so that the ordering depends on neither host nor threads.
const FLOP_TIME = 1 / 50;
/** Assembly and memory traffic, for each entry of L. */
const ENTRY_TIME = 4;
/** Dissection, for each vertex and each end of an edge, at each depth. */
const VERTEX_TIME = 70;
const EDGE_TIME = 10;
/** Dissection, once: mostly the compiling of its code. */
const START_TIME = 6e7;

/** The share of minimum degree's flops that dissection saves on meshes with large separators. */
const TYPICAL_SAVING = 0.5;
/** On a mesh whose separator has s unknowns, minimum degree needs about this many times s³ flops. */
const FLOPS_PER_CUBE = 25;
/** A mesh of n vertices, in up to three dimensions, has breadth-first levels of at most this many times n^(2/3). */
const MESH_WIDTH = 4;
/** A graph with a lower mean degree is too close to a tree for its levels to say anything about its separators. */
const MESH_DEGREE = 2.9;
/** With fewer unknowns in all, or across the mesh, minimum degree is too quick to be worth avoiding. */
const MIN_PROBED = 50_000;
const MIN_WIDTH = 800;

export interface FactorSize {
  nnzL: number;
  flops: number;
}

export function factorizationTime({ nnzL, flops }: FactorSize): number {
  return flops * FLOP_TIME + nnzL * ENTRY_TIME;
}

/** Whether dissection is likely to save more than it takes, where minimum degree needs this many flops. */
export function dissectionMayPay({ n, ptr }: Graph, flops: number, factorizations: number): boolean {
  const time = START_TIME + (n * VERTEX_TIME + ptr[n] * EDGE_TIME) * Math.log2(n / LEAF_SIZE);
  return n > LEAF_SIZE && factorizations * factorizationTime({ nnzL: 0, flops: TYPICAL_SAVING * flops }) > time;
}

/**
 * For a mesh so wide that dissection surely pays: the fewest flops that a factor of such a mesh needs. Otherwise 0.
 * The width is that of the middle level of a breadth-first search from a far vertex.
 */
export function wideMeshFlops(graph: Graph, unknowns: number, factorizations: number): number {
  const { n, ptr, weight } = graph;
  if (unknowns < MIN_PROBED || n <= LEAF_SIZE || ptr[n] < MESH_DEGREE * n) return 0;
  const level = new Int32Array(n).fill(-1);
  const queue = new Int32Array(n);
  const reached = breadthFirst(graph, n >> 1, level, queue, 0);
  if (2 * reached < n) return 0;
  breadthFirst(graph, queue[reached - 1], level.fill(-1), queue, 0);
  const middle = level[queue[reached >> 1]];
  let first = reached >> 1;
  while (first > 0 && level[queue[first - 1]] === middle) first--;
  let end = first;
  let width = 0;
  while (end < reached && level[queue[end]] === middle) width += weight[queue[end++]];
  const isWideMesh = width >= MIN_WIDTH && end - first <= MESH_WIDTH * reached ** (2 / 3);
  return isWideMesh && dissectionMayPay(graph, FLOPS_PER_CUBE * width ** 3, factorizations) ? width ** 3 : 0;
}
