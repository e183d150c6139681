import { expect, test } from 'vitest';
import { SparseMatrix } from '../matrix/sparse-matrix';
import { bothTriangles } from '../matrix/storage/mirror';
import { isSymmetric } from '../matrix/symmetry';
import { Random } from '../ordering/dissection/random';
import { invert } from '../ordering/graph';
import { triangularBlocks } from './block-triangular';
import { weightedMatching } from './weighted-matching';

const matchingOf = (A) => weightedMatching(A, bothTriangles(A), false);

/** Its entries are powers of two, which the matching compares exactly. */
function randomMatrix(seed: number): number[][] {
  const random = new Random(seed);
  const [n, spread] = [1 + (seed % 7), [1, 4, 60][seed % 3]];
  return Array.from({ length: n }, () =>
    Array.from({ length: n }, () => (random.below(n + 3) < 3 ? 2 ** (random.below(spread) - 9) : 0)),
  );
}

/** The largest product, by trying every permutation. */
function bestProduct(M: number[][], rows = M.map((_, i) => i)): number {
  const j = M.length - rows.length;
  return rows.length === 0
    ? 1
    : Math.max(
        ...rows.map(
          (i) =>
            M[i][j] &&
            M[i][j] *
              bestProduct(
                M,
                rows.filter((other) => other !== i),
              ),
        ),
      );
}

test('the matching has the largest product, and its scaling makes the matched entries the largest', () => {
  let singular = 0;
  for (let seed = 0; seed < 400; seed++) {
    const M = randomMatrix(seed);
    const { rowOf, unmatched, scaling } = matchingOf(SparseMatrix.fromDense(M));
    expect([...rowOf].sort()).toEqual(M.map((_, i) => i));
    expect(rowOf.reduce((product, i, j) => product * M[i][j], 1) || 0).toBe(bestProduct(M));
    expect(unmatched >= 0).toBe(bestProduct(M) === 0);
    if (unmatched >= 0) singular++;
    for (let j = 0; unmatched < 0 && j < M.length; j++) {
      const column = M.map((row, i) => row[j] * scaling.rows[i] * scaling.cols[j]);
      expect([column[rowOf[j]], Math.max(...column)]).toEqual([1, 1]);
    }
  }
  expect(Math.min(singular, 400 - singular)).toBeGreaterThan(50);
});

test('two columns share a block just when each leads to the other, and no entry lies below its block', () => {
  for (let seed = 0; seed < 200; seed++) {
    const M = randomMatrix(seed);
    const A = SparseMatrix.fromDense(M);
    const { rowOf } = matchingOf(A);
    const { blockOf } = triangularBlocks(A, invert(rowOf));
    const leads = M.map((_, j) => M.map((_, k) => j === k || M[rowOf[k]][j] !== 0));
    for (const [via, onward] of leads.entries())
      for (const from of leads) for (let k = 0; from[via] && k < M.length; k++) from[k] ||= onward[k];
    for (const [j, from] of leads.entries()) {
      for (let k = 0; k < M.length; k++) {
        expect(blockOf[j] === blockOf[k]).toBe(from[k] && leads[k][j]);
        if (from[k]) expect(blockOf[k]).toBeLessThanOrEqual(blockOf[j]);
      }
    }
  }
});

test('isSymmetric compares each entry with its mirror image, stored or not', () => {
  for (let seed = 0; seed < 300; seed++) {
    const half = randomMatrix(seed);
    const M = half.map((row, i) => row.map((value, j) => value + half[j][i]));
    const [i, j] = [seed % M.length, (seed >> 3) % M.length];
    if (seed % 2) M[i][j] = M[i][j] === 0 ? 1 : 0;
    const entries = M.flatMap((row, r) =>
      row.flatMap((value, c) => (value !== 0 || (r * c + r + seed) % 3 === 0 ? [[r, c, value]] : [])),
    );
    expect(isSymmetric(SparseMatrix.fromEntries({ rows: M.length, cols: M.length, entries }))).toBe(
      seed % 2 === 0 || i === j,
    );
  }
});
