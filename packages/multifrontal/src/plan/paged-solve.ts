// The graph of a solve out-of-core. The disk sets its pace, so it is one chain: the sweeps, range by range, and between
// them the reads, each as early as the window has room for it.

import { NONE, roundUp } from '@taskfront/dense';
import { GraphBuilder, type TaskGraph, writes } from '@taskfront/runtime';
import type { Fronts } from './layout';
import { BLOCK, READS_AHEAD, Ring } from './window';

/** A task of the sweeps, and the range that it needs, or NONE. */
interface Visit {
  codelet: string;
  args: number[];
  range: number;
}

export interface Sweeping {
  up: boolean;
  down: boolean;
  /** Of each block's tree, if the blocks are coupled. */
  roots: Int32Array | undefined;
  transposed: boolean;
}

function visitsOf({ rangeStart, rangeOf, lowest }: Fronts, { up, down, roots, transposed }: Sweeping): Visit[] {
  const visits: Visit[] = [];
  function sweep(first: number, end: number): void {
    const visit = (codelet: string, range: number): number =>
      visits.push({ codelet, args: [rangeStart[range], rangeStart[range + 1], 1], range });
    for (let range = first; up && range < end; range++) visit('forward', range);
    for (let range = end - 1; down && range >= first; range--) visit('backward', range);
  }
  if (!roots) sweep(0, rangeStart.length - 1);
  for (let k = 0; roots && k < roots.length; k++) {
    const block = transposed ? k : roots.length - 1 - k;
    const [first, range] = [rangeOf[lowest[roots[block]]], rangeOf[roots[block]]];
    const last = visits.at(-1);
    if (first < range) {
      const couple = { codelet: 'couple', args: [block], range: NONE };
      if (transposed) visits.push(couple);
      sweep(first, range + 1);
      if (!transposed) visits.push(couple);
    } else if (last?.codelet === 'blocks' && last.range === range) last.args[1] = block;
    else visits.push({ codelet: 'blocks', args: [block, block], range });
  }
  return visits;
}

interface Read {
  range: number;
  place: number;
  /** Visits, by their numbers: the last that needs what it overwrites, and the first and last that need it. */
  after: number;
  first: number;
  last: number;
}

/** A range that is still in the window, as at the turn, is not read again. */
function readsFor(visits: Visit[], sizes: Float64Array, windowSize: number): Read[] {
  const ring = new Ring<Read>(windowSize);
  const held = new Map<number, Read>();
  const reads: Read[] = [];
  for (const [v, { range }] of visits.entries()) {
    const known = held.get(range);
    if (known) known.last = v;
    if (known || range === NONE) continue;
    const { position, place, evicted } = ring.take(roundUp(sizes[range], BLOCK));
    for (const read of evicted) held.delete(read.range);
    const after = evicted.reduce((most, { last }) => Math.max(most, last), -1);
    const read = { range, place, after, first: v, last: v };
    ring.hold(read, position);
    held.set(range, read);
    reads.push(read);
  }
  return reads;
}

/** `sizes` are the doubles of each range. None is larger than the window. */
export function recordPagedSolve(
  fronts: Fronts,
  sweeping: Sweeping,
  sizes: Float64Array,
  windowSize: number,
): TaskGraph {
  const visits = visitsOf(fronts, sweeping);
  const reads = readsFor(visits, sizes, windowSize);
  const builder = new GraphBuilder();
  const turn = [writes(builder.handle())];
  const submit = (codelet: string, k: number): number =>
    builder.submit(codelet, turn, [reads[k].range, reads[k].place, k % READS_AHEAD], 1);
  let [begun, ended] = [0, 0];
  builder.submit('put', turn, [0, fronts.n], 1);
  for (const [v, { codelet, args }] of visits.entries()) {
    while (begun < Math.min(reads.length, ended + READS_AHEAD) && reads[begun].after < v) submit('read', begun++);
    if (reads[ended]?.first === v) submit('await', ended++);
    builder.submit(codelet, turn, args, 1);
  }
  builder.submit('take', turn, [0, fronts.n], 1);
  return builder.finish();
}
