// The codelets and programs of this package's tests. Workers import this file as it is.
const GIVE_UP_MS = 20_000;

export function empty() {}

export function increment([x]) {
  x[0]++;
}

export function axpy([x, y], [alpha]) {
  for (let k = 0; k < x.length; k++) y[k] += alpha * x[k];
}

export function sum([total, ...views], numbers) {
  total[0] = [...views.map((view) => view[0]), ...numbers].reduce((a, b) => a + b, 0);
}

/** Appends a number to a log whose first element is its length. */
export function append([log], [value]) {
  log[++log[0]] = value;
}

/** Counts itself in at gate[0], then waits until the count reaches `count`. */
export function meet([gate], [count]) {
  Atomics.add(gate, 0, 1);
  Atomics.notify(gate, 0);
  for (let seen = Atomics.load(gate, 0); seen < count; seen = Atomics.load(gate, 0)) {
    if (Atomics.wait(gate, 0, seen, GIVE_UP_MS) === 'timed-out') throw new Error('Nobody came.');
  }
}

export function meetThenIncrement([gate, x], numbers) {
  meet([gate], numbers);
  increment([x]);
}

export function useScratch([workers], [length], { worker, scratch }) {
  const own = scratch(Int32Array, length);
  if (own.length !== length) throw new Error('The scratch has the wrong length.');
  Atomics.store(workers, worker, ++own[0]);
}

export function explode() {
  throw Object.assign(new RangeError('out of fuel'), { code: 'FUEL' });
}

export function throwText() {
  throw 'just text';
}

export async function later() {}

export function exit() {
  process.exit(7);
}

/** Ends the thread from outside JavaScript, as a heap limit does: no exit handler runs. */
export function vanish() {
  process.reallyExit(9);
}

export const notAFunction = 1;

export const program = ({ counts, gate }, worker) => ({
  count: (args, at) => counts[args[at]]++,
  whoAmI: () => Atomics.add(counts, worker, 1),
  meet: (args, at) => meet([gate], [args[at]]),
  pivot: (args, at) => refuse(args[at]),
  // A team's cells, from args[at]: rounds begun, members asked for, members run, and leads that ran too early.
  lead(args, at) {
    const cells = counts.subarray(args[at]);
    if (cells[1] !== cells[2]) cells[3]++;
    const members = cells[0] < 200 ? 1 + (cells[0]++ % 4) : 0;
    cells[1] += members;
    return members;
  },
  member: (args, at) => Atomics.add(counts, args[at] + 2, 1),
  explode,
  exit,
});

export function refuse(index) {
  throw Object.assign(new Error('bad pivot'), { name: 'TaskfrontError', code: 'NOT_POSITIVE_DEFINITE', index });
}

export function double({ shared, plain }) {
  shared[0] *= 2;
  return { shared, plain: 2 * plain };
}

export const meetOne = (gate) => meet([gate], [2]);

export function forever(gate) {
  Atomics.store(gate, 0, 1);
  for (;;) Atomics.wait(gate, 0, 1);
}

/** Writes a value to the last element, and the view's length to the second view. */
export function stampEnd([x, length], [value]) {
  x[x.length - 1] = value;
  length[0] = x.length;
}

export const sameAgain = (argument) => argument;

export function failOnSeventh([, calls]) {
  if (++calls[0] % 7 === 0) explode();
}
