import { runSync } from '@taskfront/runtime';
import { expect, test, vi } from 'vitest';
import { CholeskySolver } from '../driver/methods/cholesky';
import { factorizeSync } from '../index';
import { assembled, distance, generator, randomVector } from '../matrices.fixture';
import { isPlainlyIndefinite } from './curvature';

/** The Laplacian of a random graph, which fills in, plus a shift; each unknown has units of its own. */
function shifted(shift, spread) {
  const [n, random] = [1500, generator(1)];
  const units = Array.from({ length: n }, () => 10 ** (spread * (random() - 0.5)));
  return assembled(
    n,
    (add) => {
      for (let v = 0; v < n; v++) {
        add(v, v, shift * units[v] ** 2);
        for (let k = 0; k < 5; k++) {
          const w = (v + 1 + Math.floor(random() * (n - 1))) % n;
          for (const u of [v, w]) add(u, u, units[u] ** 2);
          add(Math.max(v, w), Math.min(v, w), -units[v] * units[w]);
        }
      }
    },
    true,
  );
}

test.each([0, 30])('only an indefinite matrix has negative curvature, with units spread over %i digits', (spread) => {
  const found = [-1, 0, 1].map((shift) => runSync(isPlainlyIndefinite(shifted(shift, spread), 1e12, { threads: 1 })));
  expect(found).toEqual([true, false, false]);
});

test("'auto' then makes no attempt at a Cholesky factor", () => {
  const attempts = vi.spyOn(CholeskySolver.prototype, 'factorize');
  const A = shifted(-1, 0);
  const known = randomVector(A.cols, generator(2));
  const factor = factorizeSync(A, { kind: 'auto' });
  expect([factor.stats.kind, factor.inertia().negative, attempts.mock.calls.length]).toEqual(['ldl', 1, 0]);
  expect(distance(factor.solveSync(A.multiply(known)), known)).toBeLessThan(1e-11);
  attempts.mockRestore();
});
