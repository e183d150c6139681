import { beforeEach, describe, expect, test, vi } from 'vitest';
import { warn } from '../../errors/src/warning';
import { allBackends } from './backend';
import { PANEL_WIDTH } from './block-lu';
import { DEPTH, HEIGHT, WIDTH } from './block-product';
import { COLUMNS_A_PASS, LARGEST_TRIANGLE } from './block-solve';
import { lease } from './lease';
import { random } from './packed.fixture';
import { tileKernelsOn } from './tiles';

vi.mock('../../errors/src/warning', () => ({ warn: vi.fn() }));
vi.mock('./lease', { spy: true });
beforeEach(() => {
  vi.clearAllMocks();
});

const KERNELS = allBackends().map((backend) => ({ ...tileKernelsOn(backend), backend }));
const SIZES = [0, 1, 2, 3, 5, 10, 50];
const around = (...sizes) => sizes.flatMap((size) => [size - 1, size, size + 1]);
const STRIPS = around(4, 8);
const BOTH = [false, true];
const next = random(7);

/** Every way to take one item from each list. */
const choices = (...lists) => lists.reduce((all, list) => all.flatMap((some) => list.map((x) => [...some, x])), [[]]);
const failure = (code, more) => expect.objectContaining({ name: 'TaskfrontError', code, ...more });

function randomTile(length, scale = 1) {
  const tile = new Float64Array(length);
  for (let k = 0; k < length; k++) tile[k] = scale * next();
  return tile;
}

function transpose(a, m, n) {
  const result = new Float64Array(m * n);
  for (let i = 0; i < m; i++) for (let j = 0; j < n; j++) result[j * m + i] = a[i * n + j];
  return result;
}

/** Runs `change` on a copy of the tile that lies between two sentinels. */
function changed(tile, change) {
  const room = new Float64Array(tile.length + 2).fill(7);
  room.set(tile, 1);
  change(room.subarray(1));
  if (room[0] !== 7 || room.at(-1) !== 7) throw new Error('A kernel wrote outside its tile.');
  return room.subarray(1, -1);
}

/** Fails unless α A B + β C is `expected`, within what rounding allows in each entry: (k + 2) ε (|α| |A| |B| + |β| |C|). */
function checkProduct(label, expected, a, b, [m, n, k], alpha = 1, beta = 0, c = expected) {
  for (let i = 0; i < m; i++) {
    for (let j = 0; j < n; j++) {
      let sum = beta === 0 ? 0 : beta * c[i * n + j];
      let size = Math.abs(sum);
      for (let p = 0; p < k; p++) {
        const term = alpha * (a[i * k + p] * b[p * n + j]);
        sum += term;
        size += Math.abs(term);
      }
      if (Math.abs(sum - expected[i * n + j]) <= (k + 2) * Number.EPSILON * size) continue;
      throw new Error(`${JSON.stringify(label)}: entry (${i}, ${j}) is ${expected[i * n + j]}, not ${sum}.`);
    }
  }
}

describe.each(KERNELS)('on $backend.instructionSet', ({ backend, dgemm, dtrsm, dgetrf, dlaswp }) => {
  function checkDgemm([m, n, k], options, scale = 1) {
    const [a, b] = [randomTile(m * k, scale), randomTile(k * n, scale)];
    const c = randomTile(m * n, options.beta ? scale * scale : Number.NaN);
    const [A, B] = [options.transposeA ? transpose(a, m, k) : a, options.transposeB ? transpose(b, k, n) : b];
    const result = changed(c, (C) => dgemm(A, B, C, m, n, k, options));
    checkProduct([m, n, k, options], result, a, b, [m, n, k], options.alpha, options.beta, c);
  }
  const DGEMM_OPTIONS = choices(BOTH, BOTH, [1, -0.7], [0, 1, 1.3]).map(([transposeA, transposeB, alpha, beta]) => ({
    transposeA,
    transposeB,
    alpha,
    beta,
  }));

  test('dgemm at every size, with the options in turn', () => {
    choices(SIZES, SIZES, SIZES).forEach((shape, k) => {
      checkDgemm(shape, DGEMM_OPTIONS[k % DGEMM_OPTIONS.length]);
    });
  });

  test('dgemm with every option, around each block size', () => {
    const shapes = [
      ...STRIPS.map((size) => [size, size, size]),
      ...around(HEIGHT).map((m) => [m, 5, 2]),
      ...around(WIDTH).map((n) => [2, n, 2]),
      ...around(DEPTH).map((k) => [2, 5, k]),
    ];
    for (const [shape, options] of choices(shapes, DGEMM_OPTIONS)) checkDgemm(shape, options);
    checkDgemm([HEIGHT + 1, 13, DEPTH + 1], { beta: 2 });
    checkDgemm([HEIGHT + 1, WIDTH + 1, 2], { beta: 2 });
    checkDgemm([2, WIDTH + 1, DEPTH + 1], {});
  });

  test('dgemm on entries and factors of 1e±150', () => {
    for (const scale of [1e150, 1e-150]) {
      checkDgemm([10, 9, 11], { beta: 1 }, scale);
      checkDgemm([10, 9, 11], { alpha: scale, beta: scale });
    }
  });

  test('dgemm reads nothing that a zero multiplies, and makes no -0', () => {
    const [bad, c] = [new Float64Array(4).fill(Number.NaN), Float64Array.of(1, 2, 3, 4)];
    dgemm(bad, c, c, 2, 2, 2, { alpha: 0, beta: 2 });
    expect([...c]).toEqual([2, 4, 6, 8]);
    expect([...changed(bad, (C) => dgemm(bad, bad, C, 2, 2, 2, { alpha: 0 }))]).toEqual([0, 0, 0, 0]);
    const identity = Float64Array.of(1, 0, 0, 1);
    expect(changed(bad, (C) => dgemm(identity, identity, C, 2, 2, 2))).toEqual(identity);
  });

  function checkDtrsm([order, others], options, scale = 1) {
    const [m, n] = options.side === 'left' ? [order, others] : [others, order];
    const [t, given] = [new Float64Array(order * order), new Float64Array(order * order).fill(Number.NaN)];
    for (let i = 0; i < order; i++) {
      for (let j = 0; j <= i; j++) {
        const at = options.triangle === 'lower' ? i * order + j : j * order + i;
        if (i === j && options.unit) t[at] = 1;
        else t[at] = given[at] = (options.unit ? 1 : scale) * (i === j ? 2 + next() : next() / order);
      }
    }
    const b = randomTile(m * n, scale);
    const x = changed(b, (B) => dtrsm(given, B, m, n, options));
    const op = options.transpose ? transpose(t, order, order) : t;
    const [left, right] = options.side === 'left' ? [op, x] : [x, op];
    checkProduct([m, n, options], b, left, right, [m, n, order], 1 / (options.alpha ?? 1));
  }
  const DTRSM_OPTIONS = choices(['left', 'right'], ['lower', 'upper'], BOTH, BOTH).map(
    ([side, triangle, transpose, unit]) => ({ side, triangle, transpose, unit }),
  );

  test('dtrsm with every option, at every size and around each block size', () => {
    const shapes = [
      ...choices(SIZES, [0, 1, 5]),
      ...choices([3], [...SIZES, ...around(COLUMNS_A_PASS)]),
      ...STRIPS.map((size) => [size, size]),
      ...choices(around(LARGEST_TRIANGLE), [2]),
    ];
    for (const [shape, options] of choices(shapes, DTRSM_OPTIONS)) checkDtrsm(shape, options);
    checkDtrsm([2 * LARGEST_TRIANGLE + 1, 2], { side: 'right', triangle: 'lower', alpha: 3 });
  });

  test('dtrsm on entries and factors of 1e±150', () => {
    for (const [options, scale] of choices(DTRSM_OPTIONS, [1e150, 1e-150])) {
      checkDtrsm([10, 5], options, scale);
      checkDtrsm([10, 5], { ...options, alpha: -scale });
    }
  });

  test('dtrsm solves with a lower triangle on the left unless told otherwise, and α = 0 clears B', () => {
    const t = Float64Array.of(2, Number.NaN, 1, 4);
    expect([...changed([2, 9], (B) => dtrsm(t, B, 2, 1))]).toEqual([1, 2]);
    expect([...changed([Number.NaN, 9], (B) => dtrsm(t, B, 2, 1, { alpha: 0 }))]).toEqual([0, 0]);
  });

  test('dtrsm names a zero on the diagonal before it changes B', () => {
    for (const options of DTRSM_OPTIONS) {
      const [t, b] = [Float64Array.of(1, 1, 1, 1, 1, 1, 1, 1, -0), new Float64Array(9).fill(1)];
      const call = () => dtrsm(t, b, 3, 3, { ...options, alpha: 2 });
      if (options.unit) call();
      else expect(call).toThrow(failure('SINGULAR', { index: 2 }));
      expect(b.every((x) => x === 1)).toBe(!options.unit);
    }
  });

  /** P A = L U with |L| ≤ 1, which is what partial pivoting means. */
  function checkFactors(a, lu, m, n, pivots) {
    const k = Math.min(m, n);
    const [l, u, rows] = [new Float64Array(m * k), lu.slice(0, k * n), a.slice()];
    for (let i = 0; i < m; i++) for (let j = 0; j <= i && j < k; j++) l[i * k + j] = i === j ? 1 : lu[i * n + j];
    for (let j = 0; j < k; j++) {
      u.fill(0, j * n, j * n + j);
      const row = rows.slice(j * n, j * n + n);
      rows.copyWithin(j * n, pivots[j] * n, pivots[j] * n + n).set(row, pivots[j] * n);
    }
    expect([l.every((x) => Math.abs(x) <= 1), pivots.subarray(0, k).every((p, j) => p >= j)]).toEqual([true, true]);
    checkProduct([m, n], rows, l, u, [m, n, k]);
    return rows;
  }

  function checkDgetrf([m, n], scale = 1) {
    const k = Math.min(m, n);
    const [a, pivots] = [randomTile(m * n, scale), new Int32Array(k + 1).fill(-7)];
    const lu = changed(a, (A) => dgetrf(A, m, n, pivots));
    const rows = checkFactors(a, lu, m, n, pivots);
    const swapped = changed(a, (A) => dlaswp(A, m, n, pivots, k));
    const restored = changed(rows, (A) => dlaswp(A, m, n, pivots, k, { reverse: true }));
    expect([pivots[k], swapped.every((x, at) => x === rows[at] && restored[at] === a[at])]).toEqual([-7, true]);
  }

  test('dgetrf and dlaswp at every size, around each block size, and on entries of 1e±150', () => {
    const panels = around(PANEL_WIDTH, 2 * PANEL_WIDTH);
    for (const shape of [...choices(SIZES, SIZES), ...choices(panels, panels)]) checkDgetrf(shape);
    for (const size of STRIPS) checkDgetrf([size, size]);
    for (const [shape, scale] of choices(choices([20, 37], [20, 37]), [1e150, 1e-150])) checkDgetrf(shape, scale);
    checkDgetrf([2 * HEIGHT + 1, 70]);
    checkDgetrf([5, WIDTH + 9]);
    checkDgetrf([LARGEST_TRIANGLE + 1, LARGEST_TRIANGLE + 3]);
  });

  test('dgetrf takes the first of equal pivots, and divides by a subnormal one', () => {
    const [a, pivots] = [Float64Array.of(1, -4, 4, 2).map((x) => x * 2 ** -1060), new Int32Array(1)];
    dgetrf(a, 4, 1, pivots);
    expect([pivots[0], ...a]).toEqual([1, -(2 ** -1058), -0.25, -1, -0.5]);
  });

  test('dgetrf completes the factors of a singular panel, and names its first zero pivot', () => {
    for (const [[m, n], index] of choices(choices([35, 40], [35, 40]), [0, PANEL_WIDTH, 34])) {
      const a = randomTile(m * n).map((x, at) => (at % n === index || at % n === 34 ? 0 : x));
      const [lu, pivots] = [a.slice(), new Int32Array(40)];
      expect(() => dgetrf(lu, m, n, pivots)).toThrow(failure('SINGULAR', { index }));
      checkFactors(a, lu, m, n, pivots);
    }
  });

  test('dgetrf refuses what is not finite, wherever it lies and however it arose', () => {
    const refusal = failure('INVALID_INPUT', { message: expect.stringContaining('NaN or an infinity') });
    for (const [m, n, bad] of choices([1, 18, 21], [1, 18, 21], [Number.NaN, Number.NEGATIVE_INFINITY])) {
      for (const [at, scale] of choices([0, n - 1, (m - 1) * n, m * n - 1], [0, 1])) {
        expect(() => dgetrf(randomTile(m * n, scale).fill(bad, at, at + 1), m, n, new Int32Array(m))).toThrow(refusal);
      }
    }
    expect(() => dgetrf(Float64Array.of(1, 1e308, -1, 1e308), 2, 2, new Int32Array(2))).toThrow(refusal);
  });

  test('a tall tile needs less scratch than its own size', () => {
    const [m, n] = [8000, 32];
    const [a, b, fresh] = [randomTile(m * n), new Float64Array(m * n), tileKernelsOn(backend)];
    fresh.dgetrf(a, m, n, new Int32Array(n));
    fresh.dgemm(a, a, b, m, n, n);
    fresh.dtrsm(a, b, m, n, { side: 'right' });
    fresh.dgemm(a, a, b, n, n, m, { transposeA: true });
    expect(lease).toHaveBeenCalled();
    expect(Math.max(...lease.mock.calls.map(([, size]) => size))).toBeLessThan(m * n);
  });
});

describe('bad input', () => {
  const [{ dgemm, dtrsm, dgetrf, dlaswp }] = KERNELS;
  const all = randomTile(18);
  const [a, b, c] = [0, 6, 12].map((start) => all.subarray(start, start + 6));
  const pivots = Int32Array.of(1, 2);

  test.each([
    [/sizes of A must be whole/, () => dgemm(a, b, c, 2, 2, -1)],
    [/sizes of B must be whole/, () => dgemm(a, b, c, 2, 1.5, 2)],
    [/A must be a Float64Array of at least 4 × 2/, () => dgemm(a, b, c, 2, 1, 4, { transposeA: true })],
    [/B must be a Float64Array/, () => dgemm(a, [1], c, 1, 1, 1)],
    [/C must be a Float64Array of at least 3 × 3/, () => dgemm(a, b, c, 3, 3, 2)],
    [/C is written, so it may not overlap A/, () => dgemm(a, c, all.subarray(3), 2, 2, 2)],
    [/C is written, so it may not overlap B/, () => dgemm(a, c, all.subarray(9), 2, 2, 2)],
    [/'alpha' must be a finite number, not NaN/, () => dgemm(a, b, c, 2, 2, 2, { alpha: Number.NaN })],
    [/'transposeB' must be true or false/, () => dgemm(a, b, c, 2, 2, 2, { transposeB: 'T' })],
    [/options of dgemm must be an object, not null/, () => dgemm(a, b, c, 2, 2, 2, null)],
    [/T must be a Float64Array of at least 3 × 3/, () => dtrsm(a, b, 2, 3, { side: 'right' })],
    [/B is written, so it may not overlap T/, () => dtrsm(a, a, 2, 2)],
    [/'side' must be 'left' or 'right', not L/, () => dtrsm(a, b, 2, 2, { side: 'L' })],
    [/'triangle' must be 'lower' or 'upper'/, () => dtrsm(a, b, 2, 2, { triangle: true })],
    [/A must be a Float64Array of at least 3 × 3/, () => dgetrf(a, 3, 3, new Int32Array(3))],
    [/pivots must be an Int32Array of at least 2/, () => dgetrf(a, 3, 2, new Int32Array(1))],
    [/pivots must be an Int32Array/, () => dgetrf(a, 3, 2, [0, 0])],
    [/may not overlap pivots/, () => dgetrf(a, 3, 2, new Int32Array(all.buffer, 44))],
    [/pivots\[1\] is 2, and A has 2 rows/, () => dlaswp(a, 2, 3, pivots, 2)],
    [/pivots\[0\] is -1/, () => dlaswp(a, 2, 3, Int32Array.of(-1), 1)],
    [/from 0 to 3, not undefined/, () => dlaswp(a, 3, 2, pivots)],
    [/from 0 to 1, not 2/, () => dlaswp(a, 1, 2, new Int32Array(2), 2)],
    [/pivots must be an Int32Array of at least 3/, () => dlaswp(a, 3, 2, pivots, 3)],
  ])('%s is refused, and nothing changes', (message, call) => {
    const before = all.slice();
    expect(call).toThrow(failure('INVALID_INPUT', { message: expect.stringMatching(message) }));
    expect(all).toEqual(before);
  });

  test('a misspelt option warns', () => {
    dgemm(a, b, c, 2, 2, 2, { transA: true });
    dtrsm(a, b, 2, 2, { uplo: 'upper' });
    dlaswp(a, 3, 2, pivots, 2, { reversed: true });
    const names = warn.mock.calls.map(([message]) => /no field '(\w+)'/.exec(message)[1]);
    expect(names).toEqual(['transA', 'uplo', 'reversed']);
  });
});
