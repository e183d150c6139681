import { expect, test } from 'vitest';
import { type Target, targetTable, withoutVerdicts } from './targets';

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

test('a table that was saved loses its goals and verdicts, and keeps its figures', () => {
  const notes = ['Best of 3. Target: 1.1×. In turn.', 'The target is 10.'];
  const table = targetTable('LU: targets', [{ measure: 'm', results: [['p', 1]], sense: '≥', each: 2 }], notes);
  expect(withoutVerdicts(JSON.parse(JSON.stringify(table)))).toEqual({
    title: 'LU: summary',
    notes: ['Best of 3. In turn.'],
    columns: ['Measure', 'Geometric mean', 'Worst', 'Worst on'],
    rows: [['m', 1, 1, 'p']],
  });
});
