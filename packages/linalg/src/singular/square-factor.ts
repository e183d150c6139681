// The LDLᵀ or LU of a square matrix that may be singular. Some of its lines may be left out, and so become zero pivots.
import { TaskfrontError } from '@taskfront/errors';
import {
  checkValues,
  type FactorOptions,
  type LoadOptions,
  mismatch,
  offPattern,
  type Purpose,
  type RefactorizeOptions,
  SquareSystem,
} from '@taskfront/multifrontal';
import type { Steps } from '@taskfront/runtime';
import {
  type Description,
  describeMatrix,
  expandSymmetric,
  type Fields,
  isSymmetric,
  lowerTriangle,
  type Pattern,
  rowSums,
  SparseMatrix,
  spread,
} from '@taskfront/sparse';
import { isEmptyColumn, type Lines, unmatchedLines } from '../rank/structure';

export const NO_LINES: Lines = { rows: [], cols: [] };
export const countOf = ({ rows, cols }: Lines): number => rows.length + cols.length;

/** Fewer lines end in a front that is too small to matter. */
const FEWEST_UNMATCHED = 16;

function withoutLines(A: SparseMatrix, lines: Lines): SparseMatrix {
  const [isRowOut, isColumnOut] = [lines.rows, lines.cols].map((list) => {
    const marks = new Uint8Array(A.cols);
    for (const index of list) marks[index] = 1;
    return marks;
  });
  const [colPtr, rowIdx, values] = [A.colPtr.slice(), A.rowIdx.slice(), A.values.slice()];
  let count = 0;
  for (let j = 0; j < A.cols; colPtr[++j] = count) {
    for (let p = A.colPtr[j]; p < A.colPtr[j + 1] && !isColumnOut[j]; p++) {
      if (isRowOut[A.rowIdx[p]]) continue;
      rowIdx[count] = A.rowIdx[p];
      values[count++] = A.values[p];
    }
  }
  return SparseMatrix.wrap({ ...A, colPtr, rowIdx: rowIdx.slice(0, count), values: values.slice(0, count) });
}

function withZeros({ cols, colPtr, rowIdx, symmetric }: Pattern & { symmetric: boolean }): SparseMatrix {
  return SparseMatrix.wrap({ rows: cols, cols, colPtr, rowIdx, symmetric, values: new Float64Array(rowIdx.length) });
}

export class SquareFactor {
  /** Missing if the pivots gave no clear rank, for the reason in `refusal`. */
  system: SquareSystem | undefined;
  refusal: TaskfrontError | undefined;
  without = NO_LINES;
  /** The first matrix is taken as it is, with the caller's analysis. */
  private isFirst = true;
  /** What later values must keep to. */
  private pattern: SparseMatrix;

  /** The matrix is its own. */
  constructor(
    public matrix: SparseMatrix,
    private readonly options: FactorOptions,
    private readonly sync: boolean,
  ) {
    const known = options.analysis?.symbolic?.pattern;
    this.pattern = known ? withZeros(known) : matrix;
  }

  describe(purpose: Purpose): Description {
    const { matrix, pattern, without, system } = this;
    return {
      matrix: describeMatrix(matrix),
      pattern: describeMatrix(pattern, false),
      withoutRows: Int32Array.from(without.rows),
      withoutColumns: Int32Array.from(without.cols),
      factor: system?.solver.finished ? system.describe(purpose) : undefined,
    };
  }

  /** Takes on what `describe` gave. Its matrix is that one already. */
  *restore(fields: Fields, options: LoadOptions): Steps<void> {
    const n = this.matrix.cols;
    const pattern = fields.matrix('pattern', false);
    fields.check('pattern', pattern.rows === n && pattern.cols === n);
    this.pattern = withZeros(pattern);
    this.isFirst = false;
    const [rows, cols] = ['withoutRows', 'withoutColumns'].map((name) =>
      Array.from(fields.integers(name, undefined, 0, n)),
    );
    this.without = { rows, cols };
    if (!fields.has('factor')) return;
    this.system = yield* SquareSystem.restore(fields.part('factor'), options);
    fields.check(
      'factor',
      this.system.solver.factorized === n && this.system.equations === n && !this.system.solver.shape.guarded,
    );
  }

  get isSymmetric(): boolean {
    const { kind, analysis } = this.options;
    return kind !== 'lu' && analysis?.method?.symmetric !== false && (kind === 'ldl' || isSymmetric(this.matrix));
  }

  /** With both triangles, as the method sees it. It may share the values. */
  expanded(): SparseMatrix {
    return expandSymmetric(this.isSymmetric ? lowerTriangle(this.matrix) : this.matrix);
  }

  /** Takes new values, or refuses them and keeps the old. */
  load(A: SparseMatrix, call: RefactorizeOptions): void {
    // Its steps check nothing more, and are not run.
    if (this.system && countOf(this.without) === 0) this.system.beginRefactorize(A, call, true);
    else this.onPattern(this.options.kind === 'ldl' ? lowerTriangle(A) : A);
    this.matrix = A;
  }

  /** These lines; and those that no matching covers without them, if they would fill a front larger than the matrix. */
  withUnmatched(lines: Lines): Lines {
    const { matrix } = this;
    const areMany = (count: number): boolean => count >= FEWEST_UNMATCHED && count * count > 2 * matrix.nnz;
    if (!areMany(matrix.diagonal().reduce((count, value) => count + +(value === 0), 0))) return lines;
    checkValues(matrix);
    const expanded = this.expanded();
    const { rows, cols } = unmatchedLines(withoutLines(expanded, lines));
    // An empty line waits for nothing.
    const sums = rowSums(expanded);
    const waiting = [rows.filter((i) => sums[i] > 0), cols.filter((j) => !isEmptyColumn(expanded, j))];
    if (!waiting.some(({ length }) => areMany(length))) return lines;
    // The matched rows of a symmetric matrix can be matched with their own columns (Duff and Pralet).
    return { rows, cols: this.isSymmetric ? rows : cols };
  }

  *factorize(without: Lines, call: RefactorizeOptions): Steps<void> {
    const { matrix, options, sync } = this;
    const keepsAllLines = countOf(without) === 0;
    const { isFirst } = this;
    this.isFirst = false;
    if (!keepsAllLines || countOf(this.without) > 0) this.release();
    this.without = without;
    try {
      if (this.system) yield* this.system.beginRefactorize(matrix, call, true);
      else if (keepsAllLines) {
        const A = isFirst ? matrix : this.onPattern(matrix);
        const analysis = isFirst ? options.analysis : undefined;
        this.system = yield* SquareSystem.start(A, { ...options, analysis, ...call }, sync);
      } else {
        this.onPattern(matrix);
        const method = { kind: this.isSymmetric ? 'ldl' : 'lu', analysis: undefined, panelWidth: undefined } as const;
        this.system = yield* SquareSystem.start(
          withoutLines(this.expanded(), without),
          { ...options, ...method, ...call },
          sync,
        );
      }
    } catch (error) {
      if (!(error instanceof TaskfrontError && error.code === 'SINGULAR')) throw error;
      this.refuse(error);
    }
  }

  refuse(error: TaskfrontError): void {
    this.release();
    this.refusal = error;
  }

  release(): void {
    this.system?.release();
    this.system = undefined;
  }

  private onPattern(A: SparseMatrix): SparseMatrix {
    const { cols } = this.pattern;
    if (A.rows !== cols || A.cols !== cols)
      throw mismatch(`The matrix is ${A.rows} × ${A.cols}, but the one analyzed has order ${cols}.`);
    const pattern = expandSymmetric(this.pattern);
    const mirrored = this.isSymmetric ? pattern.add(pattern.transpose()) : pattern;
    return SparseMatrix.wrap({ ...mirrored, values: spread(expandSymmetric(A), mirrored, offPattern) });
  }
}
