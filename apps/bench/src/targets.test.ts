import { expect, test } from 'vitest';
import { type Target, targetTable } from './targets';

function judge(figures: (number | null)[], bounds: Partial<Target>) {
  const results = figures.map((figure, k): Target['results'][number] => [`p${k}`, figure]);
  return targetTable('', [{ measure: '', results, sense: '≥', ...bounds }]).rows[0].slice(2);
}

test('a target shows the geometric mean and the worst case in its own sense', () => {
  expect(judge([4, 1], { mean: 1.9 })).toEqual([expect.closeTo(2), 1, 'p1', 'yes']);
  expect(judge([4, 1], { sense: '≤', mean: 2.1 })).toEqual([expect.closeTo(2), 4, 'p0', 'yes']);
});

test.each([
  [[4, 1], { mean: 2.1 }, 'NO'],
  [[4, 1], { mean: 1.9, each: 1.2 }, 'NO'],
  [[4, Number.NaN, 2], { each: 1 }, 'NO'],
  [[4, null], { each: 1 }, 'incomplete'],
  [[null], { each: 1 }, 'not measured'],
  [[4], {}, null],
])('%j against %j gives %s', (figures, bounds, verdict) => {
  expect(judge(figures, bounds).at(-1)).toBe(verdict);
});
