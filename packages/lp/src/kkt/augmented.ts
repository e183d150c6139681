import {
  type Analysis,
  type Factor,
  type FactorOptions,
  factorize,
  type Regularization,
} from '@taskfront/multifrontal';
import { identity, SparseMatrix } from '@taskfront/sparse';
import type { Columns } from '../columns';
import { analyzeFor } from '../normal/analysis';
import { DROPPED, HUGE } from '../normal/guarded-factor';
import type { Size } from '../normal/product';
import { type Cost, costOf, type Kkt, type KktOptions } from './kkt';
import type { Slacks } from './slacks';

/** A diagonal entry grows by this share of the terms that elimination adds to it, so that round-off seldom turns its sign. */
const LIFT = 1e-15;

export function augmentedSize({ A }: Slacks, coupling: Columns | undefined): Size {
  const order = A.rows + A.cols;
  return { order, entries: order + A.colPtr[A.cols] + (coupling?.colPtr[coupling.cols] ?? 0) / 2, products: 0 };
}

/**
 * Eliminates the slacks alone, and factorizes the rest as it stands:
 *
 *     [ Q + D   Aᵀ ] [  Δx ]   [ g ]
 *     [   A     −E ] [ −Δy ] = [ r ]
 *
 * It is quasi-definite, so any order has an LDLᵀ, and dense columns and dense rows simply come last. With pivoting it is
 * slower, but needs no shifts.
 */
export class Augmented implements Kkt {
  readonly cost: Cost;
  readonly earlyRows: Int32Array;
  private factor: Factor | undefined;
  private readonly work: Float64Array;
  /** For each entry of A, whether its row is eliminated before its column. */
  private readonly rowFirst: Uint8Array;
  private readonly guards: { threshold: Float64Array; replacement: Float64Array };

  private constructor(
    readonly name: 'augmented' | 'pivoted',
    private readonly slacks: Slacks,
    private readonly matrix: SparseMatrix,
    private readonly options: FactorOptions & { analysis: Analysis },
  ) {
    const { stats, tree } = options.analysis;
    const { rows, rowIdx } = slacks.A;
    this.cost = costOf({ order: matrix.cols, entries: matrix.nnz, products: 0 }, stats);
    this.work = new Float64Array(matrix.cols);
    this.guards = { threshold: this.work.slice(), replacement: this.work.slice() };
    this.rowFirst = findRowFirst(slacks.A, tree.perm);
    const isEarly = new Uint8Array(rows);
    if (name === 'augmented') for (let p = 0; p < rowIdx.length; p++) isEarly[rowIdx[p]] |= this.rowFirst[p];
    this.earlyRows = identity(rows).filter((i) => isEarly[i]);
  }

  static async analyze(
    name: Augmented['name'],
    slacks: Slacks,
    coupling: Columns | undefined,
    given: KktOptions,
  ): Promise<Augmented> {
    const { denseMethod, ordering, signal, ...solver } = given;
    const matrix = assemble(slacks, coupling);
    const signs = new Int8Array(matrix.cols).fill(1).fill(-1, slacks.A.cols);
    const options: FactorOptions = {
      ...solver,
      kind: 'ldl',
      ...(name === 'pivoted' ? { allowSingular: true } : { signs }),
    };
    const analysis = await analyzeFor(matrix, { ...options, ordering, signal });
    return new Augmented(name, slacks, matrix, { ...options, analysis });
  }

  async factorize(D: Float64Array, shift: Float64Array, signal: AbortSignal | undefined): Promise<void> {
    const { slacks, matrix, work: diagonal } = this;
    const { kept } = slacks;
    slacks.update(D, shift);
    for (let k = 0; k < kept.length; k++) diagonal[k] = D[kept[k]];
    diagonal.set(slacks.E, kept.length);
    const call = this.name === 'pivoted' ? { signal } : { signal, regularization: this.guard(diagonal) };
    for (let k = 0; k < matrix.cols; k++)
      matrix.values[matrix.colPtr[k]] = k < kept.length ? diagonal[k] : -diagonal[k];
    if (this.factor) await this.factor.refactorize(matrix, call);
    else this.factor = await factorize(matrix, { ...this.options, ...call, outOfCore: false });
  }

  async solve(rhs: Float64Array, out: Float64Array): Promise<void> {
    const { slacks, work } = this;
    const dy = work.subarray(slacks.A.cols);
    slacks.reduce(rhs, work, dy);
    await (this.factor as Factor).solve(work, { refine: false, out: work });
    for (let i = 0; i < dy.length; i++) dy[i] = -dy[i];
    slacks.expand(rhs, work, dy, out);
  }

  dispose(): void {
    this.factor?.dispose();
  }

  /**
   * Lifts the diagonal. A pivot's round-off goes with the sum of a² / d over the neighbours eliminated before it, which
   * for a row that follows all its columns is its diagonal entry in the normal equations.
   */
  private guard(diagonal: Float64Array): Regularization {
    const { rowFirst } = this;
    const { cols, colPtr, rowIdx, values } = this.slacks.A;
    const { threshold, replacement: size } = this.guards;
    size.set(diagonal);
    for (let k = 0; k < cols; k++) {
      const [start, end] = [colPtr[k], colPtr[k + 1]];
      for (let p = start; p < end; p++)
        if (rowFirst[p]) size[k] += (values[p] * values[p]) / diagonal[cols + rowIdx[p]];
      const inverse = 1 / size[k];
      for (let p = start; p < end; p++) if (!rowFirst[p]) size[cols + rowIdx[p]] += values[p] * values[p] * inverse;
    }
    for (let k = 0; k < size.length; k++) {
      diagonal[k] += LIFT * size[k];
      threshold[k] = (LIFT * size[k]) / 2;
      size[k] = Math.min(HUGE, DROPPED * (size[k] > 1 / HUGE ? size[k] : 1));
    }
    return this.guards;
  }
}

function findRowFirst({ cols, colPtr, rowIdx }: Columns, perm: Int32Array): Uint8Array {
  const turn = new Int32Array(perm.length);
  for (let k = 0; k < perm.length; k++) turn[perm[k]] = k;
  const rowFirst = new Uint8Array(colPtr[cols]);
  for (let k = 0; k < cols; k++) {
    for (let p = colPtr[k]; p < colPtr[k + 1]; p++) rowFirst[p] = turn[cols + rowIdx[p]] < turn[k] ? 1 : 0;
  }
  return rowFirst;
}

/** The lower triangle. Each column starts with its diagonal entry. */
function assemble(slacks: Slacks, coupling: Columns | undefined): SparseMatrix {
  const { A, kept } = slacks;
  const { order, entries } = augmentedSize(slacks, coupling);
  const place = new Int32Array(coupling?.cols ?? 0);
  if (coupling) for (let k = 0; k < kept.length; k++) place[kept[k]] = k;
  const colPtr = new Int32Array(order + 1);
  const rowIdx = new Int32Array(entries);
  const values = new Float64Array(entries);
  for (let k = 0, count = 0; k < order; colPtr[++k] = count) {
    rowIdx[count] = k;
    values[count++] = k < A.cols ? 1 : -1;
    if (k >= A.cols) continue;
    for (let p = coupling?.colPtr[kept[k]] ?? 0; coupling && p < coupling.colPtr[kept[k] + 1]; p++) {
      if (coupling.rowIdx[p] < kept[k]) continue;
      rowIdx[count] = place[coupling.rowIdx[p]];
      values[count++] = coupling.values[p];
    }
    for (let p = A.colPtr[k]; p < A.colPtr[k + 1]; p++) {
      rowIdx[count] = A.cols + A.rowIdx[p];
      values[count++] = A.values[p];
    }
  }
  return SparseMatrix.wrap({ rows: order, cols: order, colPtr, rowIdx, values, symmetric: true });
}
