import { mark, release, scratch } from '@taskfront/loops';
import { breadthFirst } from '../breadth-first';
import { type Cut, cutCost, Side } from './cut';

/**
 * Cuts along the best level of a breadth-first search from `root`. On regular meshes this finds the slanted separators
 * that coarsening hides. A graph with no level between two others leaves the cut empty.
 */
export function cutAlongLevel(cut: Cut, root: number): void {
  const top = mark();
  const distance = scratch(cut.level.n).fill(-1);
  const queue = scratch(cut.level.n);
  breadthFirst(cut.level, root, distance, queue, 0);
  const chosen = chooseLevel(cut, distance, queue);
  if (chosen > 0) assignSides(cut, distance, chosen);
  release(top);
}

function chooseLevel(cut: Cut, distance: Int32Array, queue: Int32Array): number {
  const { n, weight, mass, totalMass } = cut.level;
  let best = Number.POSITIVE_INFINITY;
  let chosen = 0;
  for (let k = 0, level = 0, passed = 0; k < n; level++) {
    const before = passed;
    let width = 0;
    for (; k < n && distance[queue[k]] === level; k++) {
      width += weight[queue[k]];
      passed += mass[queue[k]];
    }
    const cost = cutCost(width, before, totalMass - passed);
    if (level === 0 || k === n || cost >= best) continue;
    best = cost;
    chosen = level;
    cut.weight = width;
    cut.mass[Side.Left] = before;
    cut.mass[Side.Right] = totalMass - passed;
  }
  return chosen;
}

function assignSides(cut: Cut, distance: Int32Array, chosen: number): void {
  const { side, separator } = cut;
  for (let v = 0; v < side.length; v++) {
    side[v] = distance[v] < chosen ? Side.Left : Side.Right;
    if (distance[v] !== chosen) continue;
    side[v] = Side.Separator;
    separator[cut.size++] = v;
  }
}
