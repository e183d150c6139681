import { expect } from 'vitest';

/** The lower triangle with these off-diagonal entries. */
export function patternOf(n, edges, diagonal = true) {
  const columns = Array.from({ length: n }, (_, j) => (diagonal ? [j] : []));
  for (const [a, b] of edges) if (a !== b) columns[Math.min(a, b)].push(Math.max(a, b));
  const sorted = columns.map((rows) => [...new Set(rows)].sort((a, b) => a - b));
  const colPtr = new Int32Array(n + 1);
  for (let j = 0; j < n; j++) colPtr[j + 1] = colPtr[j] + sorted[j].length;
  return { cols: n, colPtr, rowIdx: Int32Array.from(sorted.flat()) };
}

export function* edgesOf({ cols, colPtr, rowIdx }) {
  for (let j = 0; j < cols; j++) for (let p = colPtr[j]; p < colPtr[j + 1]; p++) yield [rowIdx[p], j];
}

export function* gridEdges(nx, ny, nz = 1) {
  for (let v = 0; v < nx * ny * nz; v++) {
    if ((v % nx) + 1 < nx) yield [v, v + 1];
    if ((Math.floor(v / nx) % ny) + 1 < ny) yield [v, v + nx];
    if (v + nx * ny < nx * ny * nz) yield [v, v + nx * ny];
  }
}

export const gridPattern = (nx, ny, nz = 1) => patternOf(nx * ny * nz, gridEdges(nx, ny, nz));

export const range = (n) => Array.from({ length: n }, (_, k) => k);

export const starPattern = (n) =>
  patternOf(
    n,
    range(n).map((v) => [0, v]),
  );

export function seededRandom(seed) {
  let state = seed;
  return (limit) => {
    state = (state * 48271) % 2147483647;
    return state % limit;
  };
}

export function shuffled(n, seed) {
  const random = seededRandom(seed);
  const order = range(n);
  for (let k = n - 1; k > 0; k--) {
    const other = random(k + 1);
    [order[k], order[other]] = [order[other], order[k]];
  }
  return order;
}

export function renumbered(pattern, seed) {
  const name = shuffled(pattern.cols, seed);
  return patternOf(
    pattern.cols,
    Array.from(edgesOf(pattern), ([i, j]) => [name[i], name[j]]),
  );
}

/** The rows below the diagonal in each column of L, by plain symbolic elimination. */
export function exactColumns(pattern, perm) {
  const position = [];
  for (let k = 0; k < perm.length; k++) position[perm[k]] = k;
  const columns = range(pattern.cols).map(() => new Set());
  for (const [i, j] of edgesOf(pattern)) {
    if (i !== j) columns[Math.min(position[i], position[j])].add(Math.max(position[i], position[j]));
  }
  for (const column of columns) {
    const parent = Math.min(...column);
    for (const row of column) if (row !== parent) columns[parent].add(row);
  }
  return columns;
}

export function expectPermutation(perm, n) {
  expect(perm.length).toBe(n);
  expect(
    Int32Array.from(perm)
      .sort()
      .every((index, k) => index === k),
  ).toBe(true);
}

/** Checks all that a SymbolicFactor promises, and returns the explicit zeros of each supernode. */
export function expectValidFactor(pattern, symbolic, { tight = true } = {}) {
  const { n, perm, supernodes, first, parent, rowPtr, rows } = symbolic;
  expectPermutation(perm, pattern.cols);
  expect([first.length, first[0], first[supernodes]]).toEqual([supernodes + 1, 0, n]);
  const columns = exactColumns(pattern, perm);
  expect(symbolic.nnzL).toBe(columns.reduce((sum, column) => sum + column.size + 1, 0));
  expect(symbolic.flops).toBe(columns.reduce((sum, column) => sum + (column.size + 1) ** 2, 0));
  const rowsOf = (s) => [...rows.subarray(rowPtr[s], rowPtr[s + 1])];
  const stack = [];
  return range(supernodes).map((s) => {
    const end = first[s + 1];
    const own = columns.slice(first[s], end);
    const listed = rowsOf(s);
    const needed = own.flatMap((column) => [...column]);
    while (parent[stack.at(-1)] === s) needed.push(...rowsOf(stack.pop()));
    expect(stack.some((waiting) => parent[waiting] === s)).toBe(false);
    stack.push(s);
    const expected = new Set([...needed, ...(tight ? [] : listed)].filter((row) => row >= end));
    expect(listed).toEqual([...expected].sort((a, b) => a - b));
    expect(parent[s]).toBe(listed.length ? first.findLastIndex((start) => start <= listed[0]) : -1);
    expect(own.length).toBeGreaterThan(0);
    return own.reduce((sum, column, k) => sum + own.length - 1 - k + listed.length - column.size, 0);
  });
}

/** A connected graph: each vertex joins earlier ones, within a reach that ranges from a band to an expander. */
export function randomEdges(n, random) {
  const reach = 2 ** (1 + random(11));
  const degree = 1 + random(5);
  return range(n - 1).flatMap((k) => range(1 + random(degree)).map(() => [k + 1, k - random(Math.min(k + 1, reach))]));
}
