import { expect } from 'vitest';
import { lease } from './lease';

/** A dropped lease would be handed out again. */
const held = [];

export function random(seed) {
  return () => {
    seed = (Math.imul(seed, 1664525) + 1013904223) | 0;
    return seed / 2 ** 31;
  };
}

export function table(m, n, entry) {
  const rows = [];
  for (let i = 0; i < m; i++) {
    rows.push([]);
    for (let j = 0; j < n; j++) rows[i].push(entry(i, j));
  }
  return rows;
}

function dot(a, b) {
  let sum = 0;
  for (let p = 0; p < a.length; p++) sum += a[p] * b[p];
  return sum;
}

export const transposed = (a, n) => table(n, a.length, (i, j) => a[j][i]);
/** A·Bᵀ. */
export const times = (a, b) => table(a.length, b.length, (i, j) => dot(a[i], b[j]));
export const triangle = (n, next) => table(n, n, (i, j) => (i === j ? 2 + next() : i > j ? next() / n : 0));

export function expectClose(actual, expected, compared = () => true) {
  let worst = 0;
  expected.forEach((row, i) => {
    row.forEach((value, j) => {
      if (compared(i, j)) worst = Math.max(worst, Math.abs(actual[i][j] - value));
    });
  });
  expect(worst).toBeLessThan(1e-12);
}

/** A heap to put packed matrices in. What a test did not write is NaN, so that a stray read shows. */
export function workbench(backend) {
  const { strip } = backend;
  const leased = lease(backend, 2 ** 19);
  held.push(leased);
  const { heap, start, size } = leased;
  const { doubles, integers, kernels } = heap;
  let top = start + size;
  const take = (count) => {
    top += count + 8;
    return top - count - 8;
  };
  const place = (at, stride, i, j) => at + Math.floor(i / strip) * stride + j * strip + (i % strip);
  return {
    kernels,
    doubles,
    reset() {
      doubles.fill(Number.NaN, start, top);
      top = start;
    },
    put(rows, n, gap = strip) {
      const stride = n * strip + gap;
      const height = Math.ceil(rows.length / strip) * strip;
      const at = take((height / strip) * stride);
      table(height, n, (i, j) => doubles.fill(rows[i]?.[j] ?? 0, place(at, stride, i, j), place(at, stride, i, j) + 1));
      return { at, stride, read: () => table(rows.length, n, (i, j) => doubles[place(at, stride, i, j)]) };
    },
    vector(values) {
      const at = take(values.length);
      doubles.set(values, at);
      return { at, read: () => [...doubles.subarray(at, at + values.length)] };
    },
    indices(values) {
      const at = 2 * take(values.length);
      integers.set(values, at);
      return at;
    },
  };
}
