import { DenseLu } from './dense-lu';
import { type Elimination, stillActive } from './elimination';
import type { Gustavson } from './gustavson';

/** A dense multiply-add costs about this share of a sparse one. */
const DENSE_WORK = 0.1;

/** Eliminates the active rows as a dense matrix, with partial pivoting. A column without a pivot stays active. */
export function finishDense(sparse: Gustavson, record: Elimination): void {
  const rows = stillActive(record.stepOfRow);
  // Short columns first, so that the zeros that are left stay zeros for longer.
  const count = new Int32Array(record.size);
  for (const i of rows) for (let p = sparse.start[i]; p < sparse.end[i]; p++) count[sparse.index[p]]++;
  const cols = stillActive(record.stepOfCol).sort((c, d) => count[c] - count[d]);
  const n = rows.length;
  const place = count;
  for (let c = 0; c < n; c++) place[cols[c]] = c;
  const a = new Float64Array(n * n);
  for (let r = 0; r < n; r++) {
    const i = rows[r];
    for (let p = sparse.start[i]; p < sparse.end[i]; p++) a[place[sparse.index[p]] * n + r] = sparse.value[p];
  }

  const rank = new DenseLu(a, rows, cols).eliminate(record.negligible);
  record.lower.reserve((n * n) >>> 1);
  record.upper.reserve((n * n) >>> 1);
  record.work += (DENSE_WORK * n * n * n) / 3;
  for (let k = 0; k < rank; k++) {
    for (let r = k + 1; r < n; r++) if (a[k * n + r] !== 0) record.lower.push(rows[r], a[k * n + r]);
    for (let c = k + 1; c < n; c++) if (a[c * n + k] !== 0) record.upper.push(cols[c], a[c * n + k]);
    record.finishStep(rows[k], cols[k], a[k * n + k]);
  }
}
