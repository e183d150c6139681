// The graph of a solve with a block triangular matrix. The blocks take turns; the sweeps of a large one run in parallel.

import { GraphBuilder, reads, type TaskGraph, writes } from '@taskfront/runtime';
import { search } from '../analysis/tree';
import type { Plan } from './plan';
import { submitSweeps } from './solve-graph';

/** For A and for its transpose, once each is needed. */
const graphs = new WeakMap<Plan, TaskGraph[]>();

function record({ fronts, solve }: Plan, roots: Int32Array, transposed: boolean): TaskGraph {
  const builder = new GraphBuilder();
  const turn = builder.handle();
  const rangeOf = (s: number): number => search(solve.rangeStart, 0, solve.rangeStart.length, s + 1) - 1;
  let small: [first: number, last: number] | undefined;
  const submitSmall = (): void => {
    if (small) builder.submit('blocks', [writes(turn)], small, 1);
    small = undefined;
  };
  // A block changes the rows of others before their turn.
  builder.submit('put', [writes(turn)], [0, fronts.n], 1);
  for (let k = 0; k < roots.length; k++) {
    const block = transposed ? k : roots.length - 1 - k;
    const [first, last] = [rangeOf(fronts.lowest[roots[block]]), rangeOf(roots[block])];
    if (first === last) {
      small = [small?.[0] ?? block, block];
      continue;
    }
    submitSmall();
    if (transposed) builder.submit('couple', [writes(turn)], [block], 1);
    submitSweeps(builder, fronts, solve, [first, last + 1], [reads(turn)]);
    if (!transposed) builder.submit('couple', [writes(turn)], [block], 1);
  }
  submitSmall();
  builder.submit('take', [writes(turn)], [0, fronts.n], 1);
  return builder.finish();
}

/** `roots` has the root of each block's tree. */
export function blockGraph(plan: Plan, roots: Int32Array, transposed: boolean): TaskGraph {
  const known = graphs.get(plan) ?? [];
  graphs.set(plan, known);
  known[Number(transposed)] ??= record(plan, roots, transposed);
  return known[Number(transposed)];
}
