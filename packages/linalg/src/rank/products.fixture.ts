// Matrices of a known rank, A = L R, and their pseudoinverses R⁺ L⁺ in arithmetic of 300 digits.
import { SparseMatrix } from '@taskfront/sparse';
import { generator, shuffled, transpose } from '../../../multifrontal/src/matrices.fixture';
import { range } from '../problems.fixture';

const BITS = 1000n;
const toFixed = (value) => BigInt(Math.round(value * 2 ** 300)) << (BITS - 300n);
const toNumber = (value) => Number(value >> (BITS - 400n)) / 2 ** 400;
const dot = (u, v) => u.reduce((sum, value, k) => sum + value * v[k], 0n) >> BITS;
const apply = (M, v) => M.map((row) => dot(row, v));

/** (M Mᵀ)⁻¹ v. */
function solveGram(M, v) {
  const G = M.map((row, i) => [...apply(M, row), v[i]]);
  for (const [k, pivot] of G.entries()) {
    for (const row of G.filter((other) => other !== pivot)) {
      const factor = (row[k] << BITS) / pivot[k];
      for (let j = k; j < row.length; j++) row[j] -= (factor * pivot[j]) >> BITS;
    }
  }
  return G.map((row, k) => (row.at(-1) << BITS) / row[k]);
}

/**
 * The shortest least-squares solution, and its product with A. `left` is Lᵀ and `right` is R, each as whole numbers and a
 * unit for every column. `shake` changes each number.
 */
export function exactSolution({ left, right }, b, shake = (value) => value) {
  const [L, R] = [left, right].map(({ rows, units }) =>
    rows.map((row) => row.map((value, j) => (toFixed(shake(value)) * toFixed(units[j])) >> BITS)),
  );
  const middle = solveGram(
    L,
    apply(
      L,
      Array.from(b, (value) => toFixed(shake(value))),
    ),
  );
  const [x, fitted] = [apply(transpose(R), solveGram(R, middle)), apply(transpose(L), middle)];
  return { x: x.map(toNumber), fitted: fitted.map(toNumber) };
}

const UNITS = {
  plain: () => 1,
  mild: (random) => 10 ** (4 * random() - 2),
  penalty: (random) => (random() < 0.2 ? 10 ** Math.ceil(12 * random()) : 1),
  binary: (random) => 2 ** Math.round(80 * random() - 40),
  decimal: (random) => 10 ** Math.round(24 * random() - 12),
};

/** `rank` independent rows of `size` whole numbers, with empty columns, repeated ones, and perhaps an offset. */
function factorOf(rank, size, random) {
  const pick = (list) => list[Math.floor(random() * list.length)];
  const density = pick([0.15, 0.5, 1]);
  const small = () => (random() < density ? pick([-3, -2, -1, 1, 2, 3]) : 0);
  const columns = range(rank).map((j) => range(rank).map((k) => (k === j ? pick([-4, 4, 5]) : k < j ? small() : 0)));
  while (columns.length < size) {
    const kind = random();
    columns.push(kind < 0.1 ? new Array(rank).fill(0) : kind < 0.25 ? pick(columns) : range(rank).map(small));
  }
  const offset = random() < 0.15 ? 30 : 0;
  const moved = shuffled(size, random).map((j) =>
    columns[j].map((value, k) => value + (k ? offset * columns[j][0] : 0)),
  );
  const style = pick(['plain', ...Object.keys(UNITS)]);
  return { rows: transpose(moved), units: range(size).map(() => UNITS[style](random)), style };
}

export function productOf(seed) {
  const random = generator(seed);
  const shape = ['tall', 'wide', 'square', 'symmetric'][seed % 4];
  const short = 2 + Math.floor(random() * (random() < 0.1 ? 24 : 9));
  // So many surplus lines take a factor of their own for their weights.
  const isLong = seed % 16 < 2;
  const long = seed % 4 < 2 ? short + (isLong ? 30 : 1) + Math.floor(random() * 8) : short;
  const rank = 1 + Math.floor(random() * short);
  const right = factorOf(rank, shape === 'wide' ? long : short, random);
  const signs = range(rank).map(() => (shape === 'symmetric' && seed % 8 > 3 && random() < 0.5 ? -1 : 1));
  const left =
    shape === 'symmetric'
      ? { ...right, rows: right.rows.map((row, k) => row.map((value) => signs[k] * value)) }
      : factorOf(rank, shape === 'tall' ? long : short, random);
  const whole = transpose(left.rows).map((row) =>
    transpose(right.rows).map((column) => row.reduce((sum, value, k) => sum + value * column[k], 0)),
  );
  const A = SparseMatrix.fromDense(
    whole.map((row, i) => row.map((value, j) => value * (left.units[i] * right.units[j]))),
  );
  return { A, whole, shape, rank, left, right, signs, random };
}
