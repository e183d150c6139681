// biome-ignore-all lint/complexity/noArguments: a parameter for the arguments that are not taken would be public

import { invalid, warnOfExtraArguments, warnOfUnknownFields } from '@taskfront/errors';
import { combine } from './algebra/sum';
import { checkArray, checkIndex, checkObject, describe, type Indices } from './arguments';
import { checkStructure } from './checks';
import { findComplex, foldComplex } from './complex-symmetry';
import { columnsOfTriplets, type Triplets } from './conversions';
import { markedComplex } from './marks';
import { complexOut } from './out';
import type { SparseMatrix, VectorOptions } from './sparse-matrix';
import type { Columns } from './storage/columns';
import type { ComplexColumns, ComplexSymmetry, ComplexVector } from './storage/complex-columns';
import { expandParts, mirrored } from './storage/mirror';

/** Entry k is `re[k]` + i `im[k]` at row `i[k]` and column `j[k]`. Repeats of one position are summed. */
export interface ComplexTriplets
  extends Omit<Triplets<Indices>, 'values' | 'symmetric'>,
    ComplexVector<ArrayLike<number>> {
  /** Default 'general'. Otherwise give either triangle, or both where they agree. */
  symmetry?: ComplexSymmetry;
}

export const isComplexVector = (given: unknown): given is ComplexVector<ArrayLike<number>> =>
  typeof given === 'object' && given !== null && 're' in given;

/** A complex matrix in compressed columns. Its pattern is fixed; `re` and `im` may be overwritten in place. */
export class ComplexMatrix {
  readonly rows: number;
  readonly cols: number;
  readonly symmetry: ComplexSymmetry;
  readonly colPtr: Int32Array<ArrayBuffer>;
  readonly rowIdx: Int32Array<ArrayBuffer>;
  readonly re: Float64Array<ArrayBuffer>;
  readonly im: Float64Array<ArrayBuffer>;

  private constructor(columns: ComplexColumns, symmetry: ComplexSymmetry) {
    this.rows = columns.rows;
    this.cols = columns.cols;
    this.symmetry = symmetry;
    this.colPtr = columns.colPtr as Int32Array<ArrayBuffer>;
    this.rowIdx = columns.rowIdx as Int32Array<ArrayBuffer>;
    this.re = columns.re as Float64Array<ArrayBuffer>;
    this.im = columns.im as Float64Array<ArrayBuffer>;
  }

  /** @internal Takes trusted columns, which hold either triangle or both unless `symmetry` is 'general'. */
  static fromColumns(columns: ComplexColumns, symmetry: ComplexSymmetry): ComplexMatrix {
    if (symmetry === 'general') return new ComplexMatrix(columns, symmetry);
    return new ComplexMatrix(foldComplex(columns, symmetry), symmetry);
  }

  static fromTriplets(triplets: ComplexTriplets): ComplexMatrix {
    checkObject(triplets, '{ rows, cols, i, j, re, im }');
    const { values: re, ...pattern } = columnsOfTriplets({ ...triplets, values: triplets.re }, 're');
    const { values: im } = columnsOfTriplets({ ...triplets, values: triplets.im }, 'im');
    const call = 'ComplexMatrix.fromTriplets';
    const fields = ['rows', 'cols', 'i', 'j', 're', 'im', 'symmetry'];
    warnOfUnknownFields(`The argument of ${call}`, triplets, fields, ['symmetric']);
    warnOfExtraArguments(call, arguments, 1);
    return markedComplex(call, triplets, 'general', (symmetry) =>
      ComplexMatrix.fromColumns({ ...pattern, re, im }, checkSymmetry(symmetry)),
    );
  }

  /** re + i·im, on the union of their patterns. By default it is symmetric if both parts are marked so. */
  static fromParts(re: SparseMatrix, im: SparseMatrix, options?: { symmetry?: ComplexSymmetry }): ComplexMatrix {
    checkStructure(re);
    checkStructure(im);
    const isMarked = re.symmetric && im.symmetric;
    warnOfExtraArguments('ComplexMatrix.fromParts', arguments, 2, ['symmetry'], ['symmetric']);
    return markedComplex('ComplexMatrix.fromParts', options, isMarked ? 'symmetric' : 'general', (symmetry) => {
      checkSymmetry(symmetry);
      const [A, B] = isMarked && symmetry === 'symmetric' ? [re, im] : [mirrored(re), mirrored(im)];
      // Zeros stand in for the other part, which a factor of 0 would not hide if it were infinite.
      const zeros = (of: Columns): Columns => ({ ...of, values: new Float64Array(of.colPtr[of.cols]) });
      const { values, ...pattern } = combine(A, zeros(B), 1, 1);
      return ComplexMatrix.fromColumns({ ...pattern, re: values, im: combine(zeros(A), B, 1, 1).values }, symmetry);
    });
  }

  /** The number of stored entries. */
  get nnz(): number {
    return this.colPtr[this.cols];
  }

  /** The entry at (row, col), or 0 where none is stored. */
  get(row: number, col: number): { re: number; im: number } {
    if (arguments.length > 2) warnOfExtraArguments('ComplexMatrix.get', arguments, 2);
    checkIndex(row, this.rows, 'row');
    checkIndex(col, this.cols, 'col');
    const isMirrored = this.symmetry !== 'general' && row < col;
    const p = isMirrored ? findComplex(this, col, row) : findComplex(this, row, col);
    if (p < 0) return { re: 0, im: 0 };
    return { re: this.re[p], im: isMirrored && this.symmetry === 'hermitian' ? 0 - this.im[p] : this.im[p] };
  }

  /** @internal With every entry stored. */
  expanded(): ComplexMatrix {
    if (this.symmetry === 'general') return this;
    const stored = [this.re, this.im].map((values) => ({ ...this, values, symmetric: true }));
    const [re, im] = expandParts(stored, this.symmetry);
    return new ComplexMatrix({ ...re, re: re.values, im: im.values }, 'general');
  }

  /** The product Z x. */
  multiply(x: ComplexVector<ArrayLike<number>>, options?: VectorOptions<ComplexVector>): ComplexVector;
  multiply(
    x: ComplexVector<ArrayLike<number>>,
    options: VectorOptions<ComplexVector<Float64Array>>,
  ): ComplexVector<Float64Array>;
  multiply(x: ComplexVector<ArrayLike<number>>): ComplexVector;
  multiply(x: ComplexVector<ArrayLike<number>>): ComplexVector<Float64Array> {
    checkObject(x, 'a complex vector { re, im }');
    checkArray(x.re, 'x.re', this.cols);
    checkArray(x.im, 'x.im', this.cols);
    const { cols, colPtr, rowIdx, re, im, symmetry } = this;
    const y = { re: new Float64Array(this.rows), im: new Float64Array(this.rows) };
    function add(i: number, a: number, b: number, j: number): void {
      y.re[i] += a * x.re[j] - b * x.im[j];
      y.im[i] += a * x.im[j] + b * x.re[j];
    }
    for (let j = 0; j < cols; j++) {
      for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
        const i = rowIdx[p];
        add(i, re[p], im[p], j);
        if (symmetry !== 'general' && i !== j) add(j, re[p], symmetry === 'hermitian' ? -im[p] : im[p], i);
      }
    }
    const out = complexOut('ComplexMatrix.multiply', arguments, 1, this.rows);
    out?.re.set(y.re);
    out?.im.set(y.im);
    return out ?? y;
  }
}

function checkSymmetry(symmetry: ComplexSymmetry): ComplexSymmetry {
  if (symmetry === 'general' || symmetry === 'symmetric' || symmetry === 'hermitian') return symmetry;
  throw invalid(`symmetry must be 'general', 'symmetric' or 'hermitian', but is ${describe(symmetry)}.`);
}
