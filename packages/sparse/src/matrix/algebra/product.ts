// Gustavson's product: column j of A B is the sum of the columns of A that column j of B names.
import { invalid } from '@taskfront/errors';
import type { Scalable } from '../../scaling/exponents';
import { allocate, type Columns, transposeColumns } from '../columns';
import { sortColumns } from '../compress';
import { mirrored } from '../mirror';
import { arraysOf, MOST_IN_ORDER, withKernels } from './column-kernels';
import { Draft } from './draft';
import { shapeOf } from './sum';

/** Room for this multiple of the operands' entries spares most products a copy. Past that many, it grows only at need. */
const ROOM = 4;
const MOST_ROOM = 2 ** 26;

/** No more than the terms that there would be if the columns of A were equally long. */
function roomFor(A: Columns, B: Columns): number {
  const [a, b] = [A.colPtr[A.cols], B.colPtr[B.cols]];
  return Math.min(Math.ceil(a / Math.max(1, A.cols)) * b, ROOM * (a + b), MOST_ROOM);
}

function isAnyColumnLong({ cols, colPtr }: Columns): boolean {
  for (let j = 0; j < cols; j++) if (colPtr[j + 1] - colPtr[j] > MOST_IN_ORDER) return true;
  return false;
}

/** With `lower`, only the lower triangle is computed, and the result is marked symmetric. */
function gustavson(A: Columns, B: Columns, lower: boolean): Scalable {
  const draft = new Draft(A.rows, B.cols, roomFor(A, B));
  return withKernels(A, B, ({ multiply }, isNative) => {
    for (let from = 0; ; draft.grow(draft.rowIdx.length + 1, draft.colPtr[from])) {
      from = multiply(...arraysOf(A), ...arraysOf(B), ...arraysOf(draft), allocate(Int32Array, A.rows), from, lower);
      if (from === B.cols) break;
    }
    const result = draft.finish(lower);
    return isNative && !isAnyColumnLong(result) ? result : { ...sortColumns(result), symmetric: lower };
  });
}

function checkShapes(A: Columns, B: Columns): void {
  if (A.cols === B.rows) return;
  throw invalid(`A ${shapeOf(A)} matrix cannot multiply a ${shapeOf(B)} one, which would need ${A.cols} rows.`);
}

/** A B. The square of a symmetric matrix is symmetric. */
export function product(A: Scalable, B: Scalable): Scalable {
  checkShapes(A, B);
  const left = mirrored(A);
  return gustavson(left, A === B ? left : mirrored(B), A === B && A.symmetric);
}

/** AᵀA. */
export function gram(A: Scalable): Scalable {
  const whole = mirrored(A);
  return gustavson(A.symmetric ? whole : transposeColumns(A), whole, true);
}

/** PᵀAP, which is symmetric if A is. */
export function congruence(A: Scalable, P: Scalable): Scalable {
  if (A.rows !== A.cols) throw invalid(`PᵀAP needs a square A, but this one is ${shapeOf(A)}.`);
  const right = mirrored(P);
  return gustavson(P.symmetric ? right : transposeColumns(P), product(A, right), A.symmetric);
}
