// The codelets and programs of this package's tests. Workers import this file as it is.
import { threadId } from 'node:worker_threads';
import { commute, read, readWrite, reduce } from '../../../dist/runtime.js';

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

export function meetThenSign([gate, signature], numbers) {
  meet([gate], numbers);
  signature[0] = threadId;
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

export const total = ([x]) => x.reduce((a, b) => a + b);
export const fill = ([x], [value]) => void x.fill(value);
export const echo = (views, numbers) => ({ views, numbers });
export const unsendable = () => () => {};

export function circle() {
  const node = {};
  node.next = node;
  return node;
}

export function addTo([sum], [value]) {
  for (let k = 0; k < sum.length; k++) sum[k] += typeof sum[k] === 'bigint' ? BigInt(value) : value;
}

export const lowest = ([copy]) => void copy.fill(Number.NEGATIVE_INFINITY);
export const larger = ([best, copy]) => void best.set([Math.max(best[0], copy[0])]);
export const offer = ([best], [value]) => larger([best, [value]]);

export function failAt(_, [k, failing]) {
  if (k === failing) explode();
}

export function twoScratches(_, __, { scratch }) {
  const [first, same, second] = [scratch(Float64Array, 4), scratch(Float64Array, 4, 0), scratch(Float64Array, 4, 1)];
  [first[0], second[0]] = [1, 2];
  return [first[0], same[0], second[0]];
}

/** Adds x into `sum`, by halves. */
export function halve([x, sum], _, { submit }) {
  if (x.length === 1) return addTo([sum], x);
  for (const part of [x.subarray(0, x.length >> 1), x.subarray(x.length >> 1)])
    submit('halve', [read(part), reduce(sum)]);
}

export function countDown([x], [left], { submit }) {
  x[0]++;
  if (left > 1) submit('countDown', [readWrite(x)], [left - 1]);
}

/** Submits so many tasks of one kind. Those that append take their priorities from the numbers that follow. */
export function spawn([first, second], [kind, count, ...priorities], { submit }) {
  for (let k = 0; k < count; k++) {
    if (kind === 0) submit('meet', [read(first)], [count]);
    if (kind === 1) submit('append', [readWrite(first)], [k]);
    if (kind === 2) submit('append', [commute(first)], [k], { priority: priorities[k] });
    if (kind === 3) submit('failAt', [readWrite(first)], [k, 2]);
    if (kind === 4) submit('meetThenIncrement', [read(first), readWrite(second)], [2]);
    if (kind === 5) submit('append', [readWrite(first)], new Float64Array(60_000).fill(k));
  }
}

export function successor([before, next]) {
  next[0] = before.at(-1) + 1;
}

export function prefixes([x], _, { submit }) {
  for (let k = 1; k < x.length; k++) submit('successor', [read(x.subarray(0, k)), readWrite(x.subarray(k, k + 1))]);
}

export function stampBytes([x], _, { submit }) {
  submit('fill', [readWrite(new Uint8Array(x.buffer, x.byteOffset + 4, 4))], [1]);
}

export function misuse([input, sum], [k], { submit, scratch }) {
  const accesses = [
    () => readWrite(input),
    () => read(scratch(Float64Array, 1)),
    () => read(new Float64Array(input.buffer)),
    () => read(sum),
    () => input,
  ];
  submit(k < accesses.length ? 'empty' : 'missing', [accesses[k]?.()]);
}
