import { expect, test } from 'vitest';
import { scalingTable } from './tables';

function notesFor(...orderings) {
  const measurements = orderings.map((ordering, k) => ({ phase: 'analyze', threads: k + 1, ordering, nnzL: 3 + k }));
  const size = { rows: 2, cols: 2, nnz: 3, complex: false };
  return scalingTable({ matrix: 'A', size, measurements, failures: [] }).notes.join(' ');
}

test('a table says so if its speed-ups compare different orderings', () => {
  expect(notesFor('nd', 'amd')).toMatch(/include that change of ordering/);
  expect(notesFor('nd', 'nd')).not.toMatch(/change of ordering/);
});
