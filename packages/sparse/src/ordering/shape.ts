import { mark, release, scratch } from '@taskfront/loops';
import { breadthFirst } from './breadth-first';
import type { Graph } from './graph';

/** What can be told of a graph without ordering it. */
export interface Shape {
  vertices: number;
  /** Each counts at both of its ends. */
  edges: number;
  /** Of a breadth-first search from a far vertex: how many it reached, and the vertices and unknowns of its middle level. */
  reached: number;
  across: number;
  width: number;
}

/** Without `probes`, there is no search. */
export function shapeOf(graph: Graph, probes: boolean): Shape {
  const { n, ptr, weight } = graph;
  const shape: Shape = { vertices: n, edges: ptr[n], reached: 0, across: 0, width: 0 };
  if (!probes || n === 0) return shape;
  const top = mark();
  const level = scratch(n).fill(-1);
  const queue = scratch(n);
  const reached = breadthFirst(graph, n >> 1, level, queue, 0);
  breadthFirst(graph, queue[reached - 1], level.fill(-1), queue, 0);
  const middle = level[queue[reached >> 1]];
  let first = reached >> 1;
  while (first > 0 && level[queue[first - 1]] === middle) first--;
  let end = first;
  while (end < reached && level[queue[end]] === middle) shape.width += weight[queue[end++]];
  shape.reached = reached;
  shape.across = end - first;
  release(top);
  return shape;
}
