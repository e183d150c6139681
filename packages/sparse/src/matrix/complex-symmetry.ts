// Whether a complex matrix is symmetric or Hermitian to round-off, and the matrix that is exactly so.

import { TaskfrontError } from '@taskfront/errors';
import { combine } from './algebra/sum';
import { moduli, modulus } from './norms';
import { type Columns, findEntry, transposeColumns } from './storage/columns';
import type { ComplexColumns, ComplexSymmetry } from './storage/complex-columns';
import { differ, meanOf, RoundOff } from './storage/round-off';

type Mirroring = Exclude<ComplexSymmetry, 'general'>;

/**
 * The caller has 'claimed' a symmetry by a mark, a method or a call that needs it. One that is only 'sought' is judged
 * more strictly, since an LU can serve in its place.
 */
export type Standing = 'claimed' | 'sought';

export const findComplex = ({ rows, cols, colPtr, rowIdx, re }: ComplexColumns, row: number, col: number): number =>
  findEntry({ rows, cols, colPtr, rowIdx, values: re }, row, col);

/** Whether a + ib at (row, col) is, to round-off, the c + id that its mirror image calls for. */
type Agreement = (row: number, col: number, a: number, b: number, c: number, d: number) => boolean;

function agreementIn(Z: ComplexColumns, standing: Standing): Agreement {
  let roundOff: RoundOff | undefined;
  return (row, col, a, b, c, d) => {
    if (a === c && b === d) return true;
    let scale = modulus(a, b);
    if (!differ(a, c, scale) && !differ(b, d, scale)) return true;
    roundOff ??= new RoundOff({ ...Z, values: moduli(Z.re, Z.im) });
    // A diagonal entry may have cancelled to nothing but the round-off of its line.
    if (standing === 'claimed')
      scale = Math.max(scale, row === col ? roundOff.lineScale(row) : roundOff.diagonalScale(row, col));
    return (
      (!differ(a, c, scale) || roundOff.isUnderflow(a, c, row, col)) &&
      (!differ(b, d, scale) || roundOff.isUnderflow(b, d, row, col))
    );
  };
}

function diagonalOf(Z: ComplexColumns, k: number): number {
  const p = findComplex(Z, k, k);
  return p < 0 ? 0 : modulus(Z.re[p], Z.im[p]);
}

/** Of a part of the entry at (row, col), and of its mirror image. */
const mean = (Z: ComplexColumns, row: number, col: number, a: number, b: number): number =>
  a === b ? a : meanOf(a, b, diagonalOf(Z, row), diagonalOf(Z, col));

/** Whether each part is more than round-off beside the other somewhere. */
const hasBothParts = ({ re, im }: ComplexColumns): boolean =>
  im.some((b, p) => differ(b, 0, Math.abs(re[p]))) && re.some((a, p) => differ(a, 0, Math.abs(im[p])));

/**
 * Z, which stores both triangles, with the round-off taken out of its symmetry; or nothing, if it lacks that symmetry.
 * The pattern stays, and so do the arrays if they are exact.
 */
export function evenedOut(Z: ComplexColumns, symmetry: Mirroring, standing: Standing): ComplexColumns | undefined {
  const { rows, cols, colPtr, rowIdx, re, im } = Z;
  if (rows !== cols) return undefined;
  const sign = symmetry === 'hermitian' ? -1 : 1;
  const agree = agreementIn(Z, standing);
  let even = Z;
  for (let col = 0; col < cols; col++) {
    for (let p = colPtr[col], end = colPtr[col + 1]; p < end; p++) {
      const q = findComplex(Z, col, rowIdx[p]);
      const c = q < 0 ? 0 : re[q];
      const d = q < 0 ? 0 : sign * im[q];
      if (re[p] === c && im[p] === d) continue;
      if (!agree(rowIdx[p], col, re[p], im[p], c, d)) return undefined;
      // The pattern has no place for a mirror image, and only a penalty in the other row would excuse the entry's loss.
      const size = modulus(re[p], im[p]);
      if (q < 0 && size >= 2 ** -1022 && differ(size, 0, diagonalOf(Z, rowIdx[p]))) return undefined;
      if (even === Z) {
        // A part that is tiny throughout is no round-off of the other: it may be light damping, or a complex step.
        if (standing === 'sought' && !hasBothParts(Z)) return undefined;
        even = { ...Z, re: re.slice(), im: im.slice() };
      }
      even.re[p] = q < 0 ? 0 : mean(Z, rowIdx[p], col, re[p], c);
      even.im[p] = q < 0 ? 0 : mean(Z, rowIdx[p], col, im[p], d);
      if (q < 0 || q === p) continue;
      even.re[q] = even.re[p];
      even.im[q] = sign * even.im[p];
    }
  }
  return even;
}

/** In a lower triangle that is marked Hermitian: the first column whose diagonal entry is not real to round-off, or -1. */
export function firstNotReal(Z: ComplexColumns): number {
  const { cols, colPtr, rowIdx, re, im } = Z;
  const agree = agreementIn(Z, 'claimed');
  for (let j = 0; j < cols; j++) {
    const p = colPtr[j];
    if (p < colPtr[j + 1] && rowIdx[p] === j && !agree(j, j, re[p], im[p], re[p], -im[p])) return j;
  }
  return -1;
}

/** The lower triangle. Entries given on both sides must agree, and count once. */
export function foldComplex(Z: ComplexColumns, symmetry: Mirroring): ComplexColumns {
  const { rows, cols: n, re, im } = Z;
  if (rows !== n) {
    throw new TaskfrontError('NOT_SYMMETRIC', `The matrix is ${rows} × ${n}, but a ${symmetry} matrix must be square.`);
  }
  // For each place of Z + Zᵀ, one more than the position of its entry in Z, and of its mirror image; or 0.
  const places: Columns = { ...Z, values: re.map((_, p) => p + 1) };
  const turned = transposeColumns(places);
  const [own, mirror] = [combine(places, turned, 1, 0), combine(places, turned, 0, 1).values];
  const sign = symmetry === 'hermitian' ? -1 : 1;
  const agree = agreementIn(Z, 'claimed');
  const room = re.length;
  const lower = { rowIdx: new Int32Array(room), re: new Float64Array(room), im: new Float64Array(room) };
  const colPtr = new Int32Array(n + 1);
  let count = 0;
  for (let col = 0; col < n; colPtr[++col] = count) {
    for (let e = own.colPtr[col]; e < own.colPtr[col + 1]; e++) {
      const row = own.rowIdx[e];
      if (row < col) continue;
      const [p, q] = [own.values[e] - 1, mirror[e] - 1];
      const [a, b] = p < 0 ? [re[q], sign * im[q]] : [re[p], im[p]];
      const [c, d] = q < 0 ? [a, b] : [re[q], sign * im[q]];
      if (!agree(row, col, a, b, c, d)) throw disagreement(Z, symmetry, row, col);
      lower.rowIdx[count] = row;
      lower.re[count] = mean(Z, row, col, a, c);
      lower.im[count++] = mean(Z, row, col, b, d);
    }
  }
  const rowIdx = lower.rowIdx.slice(0, count);
  return { rows, cols: n, colPtr, rowIdx, re: lower.re.slice(0, count), im: lower.im.slice(0, count) };
}

function disagreement(Z: ComplexColumns, symmetry: string, row: number, col: number): TaskfrontError {
  function entry(i: number, j: number): string {
    const p = findComplex(Z, i, j);
    return `entry (${i}, ${j}) is ${Z.re[p]} ${Z.im[p] < 0 ? '−' : '+'} ${Math.abs(Z.im[p])}i`;
  }
  const cause = row === col ? `${entry(row, col)}, which is not real` : `${entry(row, col)} but ${entry(col, row)}`;
  const message = `The matrix is not ${symmetry}: ${cause}, counting from 0. Mark it general.`;
  return new TaskfrontError('NOT_SYMMETRIC', message, { row, col });
}
