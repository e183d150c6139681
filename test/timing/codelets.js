import { commute, read, readWrite, reduce } from 'taskfront/runtime';

export function digest([view], [salt] = [0]) {
  return view.reduce((hash, value) => (Math.imul(hash, 31) + value) | 0, salt);
}

/** Changes `to` in a way that depends on the order of the tasks. */
export function mix([from, to], [salt]) {
  const hash = digest([from], [salt]);
  for (let k = 0; k < to.length; k++) to[k] = Math.imul(to[k], 31) + hash + k;
}

/** These commute, and so do those of `raise`. */
export function add([from, to], [salt]) {
  const hash = digest([from], [salt]);
  for (let k = 0; k < to.length; k++) to[k] += hash ^ k;
}

export function raise([from, to], [salt]) {
  const hash = digest([from], [salt]);
  for (let k = 0; k < to.length; k++) to[k] = Math.max(to[k], Math.imul(hash, 2 * k + 1));
}

export const lowest = ([copy]) => void copy.fill(-(2 ** 31));

export function larger([total, copy]) {
  for (let k = 0; k < total.length; k++) total[k] = Math.max(total[k], copy[k]);
}

/** Mixes a matrix's arrays into `to`. */
export function mixMatrix([{ colPtr, rowIdx, values }, to], numbers) {
  for (const list of [colPtr, rowIdx, values]) mix([list, to], numbers);
}

/** The tasks that `split` submits, as [codelet, [mode, view] for each view, numbers]. With `sums`, `to` is a reduction. */
export function partsOf([from, to], [salt, depth, sums]) {
  const next = (k) => (Math.imul(salt, 7919) + k * 104_729) >>> 8;
  const part = (view, k) => view.subarray(next(k) % (view.length + 1)).subarray(0, 1 + (next(k + 9) % 9));
  return Array.from({ length: next(0) % 5 }, (_, k) => {
    const name = depth > 0 && next(k + 1) % 2 ? 'split' : sums || next(k + 2) % 2 ? 'add' : 'mix';
    const mode = sums ? reduce : name === 'add' ? commute : readWrite;
    return [
      name,
      [
        [read, part(from, k + 3)],
        [mode, part(to, k + 4)],
      ],
      [next(k + 5), depth - 1, sums],
    ];
  });
}

export function split(views, numbers, { submit }) {
  add(views, numbers);
  for (const [name, accesses, own] of partsOf(views, numbers))
    submit(
      name,
      accesses.map(([mode, view]) => mode(view)),
      own,
    );
}

/** Throws, itself or in a nested task, and changes nothing. */
export function fail(views, [salt, depth], { submit }) {
  if (depth === 0) throw new Error(`injected ${salt}`);
  for (let k = 0; k < 2; k++) submit('fail', views.map(read), [salt, depth - 1]);
}

/** Counts the calls of each worker twice: in its scratch, and in shared memory. The two agree while the worker lives. */
export function count([calls], _, { worker, scratch }) {
  const [own, shared] = [++scratch(Int32Array, 1, 1)[0], Atomics.add(calls, worker, 1) + 1];
  scratch(Int32Array, 1)[0] = -1;
  if (own !== shared) throw new Error(`Worker ${worker} has lost its scratch.`);
}
