// The pool on a mock of a host with few memories. No page of a heap is touched.
import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { chooseBackend } from './backend';
import type { Lease } from './lease';

vi.mock('../../loops/src/node/host', async (original) => ({ ...(await original<object>()), HAS_FEW_MEMORIES: true }));
vi.mock('../../errors/src/sweep-up', () => ({ sweepUp: () => (trying = 0) }));

const MIB = 2 ** 17;
const { Memory } = WebAssembly;
const backend = chooseBackend('wasm');
let pool: typeof import('./lease');
/** The MiB of each heap that was made, the most that one may have, and the memories of a trial. */
let heaps: number[];
let largest: number;
let trying: number;

function construct(_: unknown, [limits]: WebAssembly.MemoryDescriptor[]): object {
  if (heaps.length + trying >= 125 || limits.initial / 16 > largest) throw new RangeError('could not allocate');
  if (limits.shared) heaps.push(Math.floor(limits.initial / 16));
  else trying++;
  return new Memory(limits);
}

beforeEach(async () => {
  [heaps, largest, trying] = [[], Infinity, 0];
  vi.resetModules();
  pool = await import('./lease');
  WebAssembly.Memory = new Proxy(Memory, { construct });
});

afterEach(() => {
  WebAssembly.Memory = Memory;
  vi.useRealTimers();
});

const leaseEach = (count: number, sizes: number[]): Lease[] =>
  Array.from({ length: count }, (_, k) => pool.lease(backend, sizes[k % sizes.length] * MIB));
const reserved = (): number => heaps.reduce((a, b) => a + b);

test('while memories last, a large lease reserves no more than it needs, and small ones little more', () => {
  leaseEach(4, [1 / 4]);
  leaseEach(1, [1]);
  leaseEach(70, [5]);
  expect(heaps).toEqual([1, 2, ...Array(70).fill(5)]);
});

test.each([[[4]], [[5]], [[0.25, 9, 4, 30, 6]]])('a thousand leases of %j MiB lie apart in few memories', (sizes) => {
  const held = leaseEach(1000, sizes);
  for (const [k, { heap, start, size }] of held.entries()) {
    expect([start % 8, start >= heap.start && start + size <= heap.end]).toEqual([0, true]);
    expect(size).toBeGreaterThanOrEqual(sizes[k % sizes.length] * MIB);
    expect(held.filter((b) => b.heap === heap && b.start < start + size && start < b.start + b.size)).toHaveLength(1);
  }
  expect(heaps.length).toBeLessThan(105);
  expect(reserved() * MIB).toBeLessThan(1.5 * held.reduce((sum, { size }) => sum + size, 0));
});

test('released room serves other sizes, and is given up once it has been idle', () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  for (const leased of leaseEach(1000, [5])) pool.release(leased);
  const made = heaps.length;
  for (const sizes of [[20, 7], [2], [1, 11, 5]]) for (const leased of leaseEach(300, sizes)) pool.release(leased);
  expect(heaps).toHaveLength(made);
  vi.runAllTimers();
  leaseEach(1, [100]);
  expect(heaps).toHaveLength(made + 1);
});

test('so does the room of forgotten leases, between those that are held', async () => {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  // In a function of its own, since this one's frame would keep the whole list.
  const held = (() => leaseEach(1000, [5]).filter((_, k) => k % 4 === 0))();
  const made = heaps.length;
  // Registries are cleaned up one a turn, in the order in which they lost something.
  let isCleaned = false;
  const last = new FinalizationRegistry(() => (isCleaned = true));
  collect();
  (() => last.register({}, 0))();
  while (!isCleaned) await setImmediate(collect());
  held.push(...leaseEach(220, [15]));
  expect([heaps.length, held.length]).toEqual([made, 470]);
});

test('a host that refuses large slabs gets smaller ones, and one that refuses the lease itself TOO_LARGE', () => {
  largest = 50;
  expect(leaseEach(250, [5])).toHaveLength(250);
  expect(() => leaseEach(1, [60])).toThrow(expect.objectContaining({ code: 'TOO_LARGE' }));
});

test('small leases of one size leave their room to another', () => {
  for (const leased of leaseEach(1000, [1 / 32])) pool.release(leased);
  const made = heaps.length;
  leaseEach(30, [1]);
  expect(heaps).toHaveLength(made);
});

test('a large lease is extended in place, and its heap then suits the next lease of its first size', () => {
  const leased = pool.lease(backend, 5 * MIB);
  const { start, size } = leased;
  leased.heap.doubles[start] = 7;
  expect(pool.extend(leased, 20 * MIB)).toBe(start + size);
  expect(leased.heap.doubles.length).toBeGreaterThan(start + 25 * MIB);
  expect(leased.heap.doubles[start]).toBe(7);
  expect(pool.extend(leased, 4096 * MIB)).toBeUndefined();
  pool.release(leased);
  expect(pool.lease(backend, 5 * MIB).size).toBe(25 * MIB);
  expect(heaps).toEqual([5]);
});

test('a small lease is extended within its own slab alone, and gives all its parts back', () => {
  const [leased, other] = leaseEach(2, [1 / 4]);
  const parts = [1, 2].map(() => pool.extend(leased, MIB / 4));
  expect(new Set([leased.start, other.start, ...parts]).size).toBe(4);
  leaseEach(1, [1 / 4]);
  expect(heaps).toEqual([1, 2]);
  expect(pool.extend(leased, MIB / 4)).toBeUndefined();
  pool.release(leased);
  expect(pool.extend(other, MIB / 2)).toBe(parts[0]);
});
