import { type Columns, rowsOf, submatrix } from '../columns';
import type { Monitor } from '../method/monitor';
import { AT_LOWER, AT_UPPER, drowns, FREE, isQuadratic, type LpModel, type Reduction } from '../problem/model';
import { type ForcedColumn, postsolve, type Step } from './postsolve';

/** Sums that differ by this share of their terms count as equal. */
const ROUNDING = 1e-13;
/** A column stands in for its row's slack only if its entry is this share of the row's largest: less magnifies errors. */
const SLACK_PIVOT = 1e-3;
/** Nor if it adds this multiple to another column's cost, which would lose that cost's digits. */
const PENALTY = 1e6;
/** Each pass reads every row and column that changed; chains of reductions longer than this are left to the method. */
const MAX_PASSES = 30;

/**
 * Removes empty, singleton, redundant and forcing rows, and fixed, empty, dominated and slack-like columns. None of these
 * changes an entry of A. A column with entries in Q goes only when it is fixed. A row that proves the problem infeasible stays, for the method to give the certificate.
 */
export async function presolve(model: LpModel, monitor: Monitor): Promise<Reduction> {
  const presolver = new Presolver(model);
  for (let pass = 0; pass < MAX_PASSES && !monitor.isLate && presolver.pass(); pass++) {
    if (monitor.shouldPause) await monitor.pause();
  }
  return presolver.finish();
}

class Presolver {
  private readonly A: Columns;
  private readonly byRows: Columns;
  private readonly cost: Float64Array;
  private offset: number;
  private readonly colLower: Float64Array;
  private readonly colUpper: Float64Array;
  private readonly rowLower: Float64Array;
  private readonly rowUpper: Float64Array;
  private readonly rowGone: Uint8Array;
  private readonly colGone: Uint8Array;
  /** Lines that nothing has touched since they were last examined. */
  private readonly rowSettled: Uint8Array;
  private readonly colSettled: Uint8Array;
  /** The size of the terms that have moved into each row's bounds. */
  private readonly moved: Float64Array;
  private readonly steps: Step[] = [];

  constructor(private readonly original: LpModel) {
    this.A = original.A;
    this.byRows = rowsOf(this.A);
    this.cost = original.cost.slice();
    this.offset = original.offset;
    this.colLower = original.colLower.slice();
    this.colUpper = original.colUpper.slice();
    this.rowLower = original.rowLower.slice();
    this.rowUpper = original.rowUpper.slice();
    this.rowGone = new Uint8Array(this.A.rows);
    this.colGone = new Uint8Array(this.A.cols);
    this.rowSettled = new Uint8Array(this.A.rows);
    this.colSettled = new Uint8Array(this.A.cols);
    this.moved = new Float64Array(this.A.rows);
  }

  /** Returns whether there is work for another. */
  pass(): boolean {
    const { rowGone, colGone, rowSettled, colSettled } = this;
    for (let j = colSettled.indexOf(0); j >= 0; j = colSettled.indexOf(0, j + 1)) {
      colSettled[j] = 1;
      if (!colGone[j]) this.examineColumn(j);
    }
    for (let i = rowSettled.indexOf(0); i >= 0; i = rowSettled.indexOf(0, i + 1)) {
      rowSettled[i] = 1;
      if (!rowGone[i]) this.examineRow(i);
    }
    return rowSettled.includes(0) || colSettled.includes(0);
  }

  finish(): Reduction {
    const { Q } = this.original;
    const rows = kept(this.rowGone);
    const cols = kept(this.colGone);
    const model: LpModel = {
      A: submatrix(this.A, rows, cols),
      Q: Q && submatrix(Q, cols, cols),
      cost: pick(this.cost, cols),
      offset: this.offset,
      colLower: pick(this.colLower, cols),
      colUpper: pick(this.colUpper, cols),
      rowLower: pick(this.rowLower, rows),
      rowUpper: pick(this.rowUpper, rows),
    };
    const trail = { original: this.original, byRows: this.byRows, rows, cols, steps: this.steps };
    return { model, restore: (outcome) => postsolve(trail, outcome) };
  }

  private examineColumn(j: number): void {
    const { colPtr, rowIdx, values } = this.A;
    const lower = this.colLower[j];
    const upper = this.colUpper[j];
    let count = 0;
    let at = -1;
    let mayFall = true;
    let mayRise = true;
    for (let p = colPtr[j]; p < colPtr[j + 1]; p++) {
      const i = rowIdx[p];
      if (this.rowGone[i]) continue;
      count++;
      at = p;
      const hasLower = this.rowLower[i] > -Infinity;
      const hasUpper = this.rowUpper[i] < Infinity;
      if (values[p] > 0 ? hasLower : hasUpper) mayFall = false;
      if (values[p] > 0 ? hasUpper : hasLower) mayRise = false;
    }
    const cost = this.cost[j];
    if (lower === upper) this.fix(j, lower, undefined);
    else if (isQuadratic(this.original, j)) return;
    else if (mayFall && cost >= 0 && lower > -Infinity) this.fix(j, lower, AT_LOWER);
    else if (mayRise && cost <= 0 && upper < Infinity) this.fix(j, upper, AT_UPPER);
    else if (count === 0 && cost === 0) this.fix(j, 0, FREE);
    else if (count === 1) this.absorbAsSlack(j, rowIdx[at], values[at]);
  }

  private fix(col: number, value: number, status: number | undefined): void {
    this.steps.push({ kind: 'fixed', col, value, status });
    this.removeColumn(col, value);
  }

  /** A column whose only entry is in an equation is that row's slack: the row takes over its bounds and its cost. */
  private absorbAsSlack(col: number, row: number, entry: number): void {
    const rhs = this.rowLower[row];
    if (rhs !== this.rowUpper[row]) return;
    const { colPtr: rowPtr, rowIdx: colIdx, values } = this.byRows;
    const dual = this.cost[col] / entry;
    for (let p = rowPtr[row]; p < rowPtr[row + 1]; p++) {
      const j = colIdx[p];
      if (this.colGone[j]) continue;
      if (Math.abs(entry) < SLACK_PIVOT * Math.abs(values[p])) return;
      if (this.cost[j] !== 0 && Math.abs(dual * values[p]) > PENALTY * Math.abs(this.cost[j])) return;
      if (drowns(this.original, j, dual * values[p])) return;
    }
    for (let p = rowPtr[row]; p < rowPtr[row + 1]; p++) {
      const j = colIdx[p];
      const change = dual * values[p];
      this.cost[j] = Math.abs(this.cost[j] - change) <= ROUNDING * Math.abs(change) ? 0 : this.cost[j] - change;
      this.colSettled[j] = 0;
    }
    this.offset += dual * rhs;
    this.rowLower[row] = rhs - entry * (entry > 0 ? this.colUpper[col] : this.colLower[col]);
    this.rowUpper[row] = rhs - entry * (entry > 0 ? this.colLower[col] : this.colUpper[col]);
    this.moved[row] += Math.abs(rhs);
    this.colGone[col] = 1;
    this.rowSettled[row] = 0;
    this.steps.push({ kind: 'slack', row, col, entry, rhs, dual });
  }

  private examineRow(i: number): void {
    const { colPtr: rowPtr, rowIdx: colIdx, values } = this.byRows;
    let count = 0;
    let at = -1;
    let least = 0;
    let most = 0;
    let leastTerms = this.moved[i];
    let mostTerms = this.moved[i];
    for (let p = rowPtr[i]; p < rowPtr[i + 1]; p++) {
      const j = colIdx[p];
      if (this.colGone[j]) continue;
      count++;
      at = p;
      const low = values[p] * (values[p] > 0 ? this.colLower[j] : this.colUpper[j]);
      const high = values[p] * (values[p] > 0 ? this.colUpper[j] : this.colLower[j]);
      least += low;
      most += high;
      leastTerms += Math.abs(low);
      mostTerms += Math.abs(high);
    }
    const leastError = Number.isFinite(least) ? ROUNDING * leastTerms : 0;
    const mostError = Number.isFinite(most) ? ROUNDING * mostTerms : 0;
    const lower = this.rowLower[i];
    const upper = this.rowUpper[i];
    if (least - leastError > upper || most + mostError < lower) return;
    if (least + leastError >= lower && most - mostError <= upper) this.removeRow(i);
    else if (least + leastError >= upper) this.force(i, AT_UPPER);
    else if (most - mostError <= lower) this.force(i, AT_LOWER);
    else if (count === 1) this.turnIntoBounds(i, colIdx[at], values[at]);
  }

  /** The row can reach its bound `side` only with every column at a bound. */
  private force(row: number, side: number): void {
    const { colPtr: rowPtr, rowIdx: colIdx, values } = this.byRows;
    const columns: ForcedColumn[] = [];
    this.removeRow(row);
    for (let p = rowPtr[row]; p < rowPtr[row + 1]; p++) {
      const col = colIdx[p];
      if (this.colGone[col]) continue;
      const atLower = values[p] > 0 === (side === AT_UPPER);
      const value = atLower ? this.colLower[col] : this.colUpper[col];
      columns.push({ col, value, entry: values[p], status: atLower ? AT_LOWER : AT_UPPER });
      this.removeColumn(col, value);
    }
    this.steps.push({ kind: 'forcing', row, side, columns });
  }

  private turnIntoBounds(row: number, col: number, entry: number): void {
    const lower = (entry > 0 ? this.rowLower[row] : this.rowUpper[row]) / entry;
    const upper = (entry > 0 ? this.rowUpper[row] : this.rowLower[row]) / entry;
    const givesLower = lower > this.colLower[col];
    const givesUpper = upper < this.colUpper[col];
    if (givesLower) this.colLower[col] = Math.min(lower, this.colUpper[col]);
    if (givesUpper) this.colUpper[col] = Math.max(upper, this.colLower[col]);
    const fixes = this.colLower[col] === this.colUpper[col];
    this.steps.push({ kind: 'singleton', row, col, entry, givesLower, givesUpper, fixes });
    this.removeRow(row);
    const { colPtr, rowIdx } = this.A;
    for (let p = colPtr[col]; p < colPtr[col + 1]; p++) this.rowSettled[rowIdx[p]] = 0;
  }

  private removeRow(i: number): void {
    const { colPtr: rowPtr, rowIdx: colIdx } = this.byRows;
    this.rowGone[i] = 1;
    for (let p = rowPtr[i]; p < rowPtr[i + 1]; p++) this.colSettled[colIdx[p]] = 0;
  }

  private removeColumn(j: number, value: number): void {
    const { colPtr, rowIdx, values } = this.A;
    this.colGone[j] = 1;
    this.offset += this.cost[j] * value;
    const { Q } = this.original;
    for (let p = Q?.colPtr[j] ?? 0; Q && p < Q.colPtr[j + 1]; p++) {
      if (Q.rowIdx[p] === j) this.offset += (Q.values[p] * value * value) / 2;
      else this.cost[Q.rowIdx[p]] += Q.values[p] * value;
    }
    for (let p = colPtr[j]; p < colPtr[j + 1]; p++) {
      const i = rowIdx[p];
      const term = values[p] * value;
      this.rowLower[i] -= term;
      this.rowUpper[i] -= term;
      this.moved[i] += Math.abs(term);
      this.rowSettled[i] = 0;
    }
  }
}

function kept(gone: Uint8Array): Int32Array {
  const lines = new Int32Array(gone.length);
  let count = 0;
  for (let k = 0; k < gone.length; k++) if (!gone[k]) lines[count++] = k;
  return lines.subarray(0, count);
}

function pick(vector: Float64Array, lines: Int32Array): Float64Array {
  const picked = new Float64Array(lines.length);
  for (let k = 0; k < lines.length; k++) picked[k] = vector[lines[k]];
  return picked;
}
