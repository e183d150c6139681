/** Changes the last view by all the others, in a way that depends on the order of the tasks. */
export function mix(views, [salt]) {
  const target = views.at(-1);
  for (const view of views) target[0] = (Math.imul(target[0], 31) + view[0] + salt) | 0;
}

/** These commute. */
export function add([from, to], [salt]) {
  to[0] = (to[0] + (from[0] ^ salt)) | 0;
}

/** Counts the calls of each worker twice: in its scratch, and in shared memory. The two agree while the worker lives. */
export function count([calls], _, { worker, scratch }) {
  const [own, shared] = [++scratch(Int32Array, 1)[0], Atomics.add(calls, worker, 1) + 1];
  if (own !== shared) throw new Error(`Worker ${worker} has lost its scratch.`);
}
