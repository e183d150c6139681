// The codelets of the `runtime` suite. Workers import this file as it is.
import { readWrite } from '../../../dist/runtime.js';

export default function empty() {}

export { empty };

/** A binary tree of nested tasks, with a leaf for each element. */
export function halve([x], _, context) {
  if (x.length === 1) return;
  context.submit('halve', [readWrite(x.subarray(0, x.length >> 1))]);
  context.submit('halve', [readWrite(x.subarray(x.length >> 1))]);
}

/** Arithmetic that takes a time in proportion to `steps`. */
export function compute([result], [steps]) {
  let x = 1;
  for (let k = 0; k < steps; k++) x = (Math.imul(x, 1664525) + 1013904223) | 0;
  result[0] = x;
}

/**
 * A step of a random graph, whose result shows any task out of order. `modes` has a digit in base 3 for each view:
 * 0 reads, 1 writes, 2 commutes. A view is [value, the writers inside it].
 */
export function mix(views, [seed, modes, delay, fails]) {
  if (fails) throw new Error(`injected ${seed}`);
  const modeOf = (k) => Math.floor(modes / 3 ** k) % 3;
  let hash = seed;
  for (const [k, view] of views.entries()) {
    if (modeOf(k) !== 2) hash = (Math.imul(hash, 31) + view[0]) | 0;
    if (modeOf(k) === 0 ? Atomics.load(view, 1) : Atomics.add(view, 1, 1)) throw new Error('Two tasks clash.');
  }
  const before = views.map((view) => view[0]);
  compute([[]], [delay]);
  for (const [k, view] of views.entries()) {
    if (view[0] !== before[k]) throw new Error('A view changed under a task.');
    if (modeOf(k) === 0) continue;
    view[0] = modeOf(k) === 1 ? hash + k : before[k] + hash;
    Atomics.sub(view, 1, 1);
  }
}
