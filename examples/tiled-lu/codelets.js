// Each works on the last m rows of its block columns, which start at the diagonal of the panel.
import { dgemm, dgetrf, dlaswp, dtrsm } from 'taskfront/dense';

const lastRows = (column, m, width) => column.subarray(column.length - m * width);

export const factorize = ([panel, pivots], [m, k]) => dgetrf(lastRows(panel, m, k), m, k, pivots);
export const interchange = ([pivots, column], [m, n]) => dlaswp(lastRows(column, m, n), m, n, pivots, pivots.length);

export function update([panel, pivots, column], [m, n, k]) {
  const [L, A] = [lastRows(panel, m, k), lastRows(column, m, n)];
  dlaswp(A, m, n, pivots, k);
  // U₁₂ = L₁₁⁻¹ A₁₂, then A₂₂ −= L₂₁ U₁₂.
  dtrsm(L, A, k, n, { unit: true });
  dgemm(L.subarray(k * k), A, A.subarray(k * n), m - k, n, k, { alpha: -1, beta: 1 });
}
