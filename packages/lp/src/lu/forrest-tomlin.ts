import type { Factors } from './factors';
import type { Gustavson } from './gustavson';
import type { SparseVector } from './sparse-vector';

/** The new diagonal is known twice, by row and by column. A larger relative difference means lost accuracy. */
const STABILITY_TOLERANCE = 1e-8;

/**
 * Replaces column k of U by the spike. Row and column k move down to the place of the spike's last nonzero (with
 * `toEnd`, to the last place, as in the plain method), and a row eta clears the part of row k that is then left of the
 * diagonal. `pivot` is entry k of the entering column's FTRAN. If the stability check fails, nothing has changed and
 * the result is false.
 */
export function replaceBySpike(factors: Factors, k: number, pivot: number, toEnd: boolean): boolean {
  const { spike, scratch, rowEtas, diagonal, order } = factors;
  const last = toEnd ? diagonal.length - 1 : lastPlace(factors, k);
  const newDiagonal = spike.values[k] - eliminateRow(factors, k, last);
  // The determinant changes by the factor `pivot`, and no other diagonal changes.
  if (!(Math.abs(newDiagonal - pivot * diagonal[k]) <= STABILITY_TOLERANCE * Math.abs(newDiagonal))) {
    rowEtas.discard();
    scratch.clear();
    return false;
  }

  factors.entries -= removeLine(factors.uCols, factors.uRows, k) + removeLine(factors.uRows, factors.uCols, k);
  factors.entries += insertLine(factors.uCols, factors.uRows, k, spike, factors.drop);
  factors.entries += insertLine(factors.uRows, factors.uCols, k, scratch, factors.drop);
  scratch.clear();
  diagonal[k] = newDiagonal;
  const etaLength = rowEtas.size - rowEtas.start[rowEtas.count];
  if (etaLength > 0) {
    factors.entries += etaLength;
    factors.etaPivots[rowEtas.count] = k;
    rowEtas.close();
  }

  const { pivotAt, placeOf } = order;
  pivotAt.copyWithin(placeOf[k], placeOf[k] + 1, last + 1);
  let place = placeOf[k];
  // Unrolled as in line-kernels.ts: in a large, sparse basis this loop is most of the update.
  for (; place + 3 < last; place += 4) {
    placeOf[pivotAt[place]] = place;
    placeOf[pivotAt[place + 1]] = place + 1;
    placeOf[pivotAt[place + 2]] = place + 2;
    placeOf[pivotAt[place + 3]] = place + 3;
  }
  for (; place < last; place++) placeOf[pivotAt[place]] = place;
  pivotAt[last] = k;
  placeOf[k] = last;
  return true;
}

function lastPlace({ spike, order: { placeOf } }: Factors, k: number): number {
  const { index, count } = spike;
  let last = placeOf[k];
  for (let t = 0; t < count; t++) last = Math.max(last, placeOf[index[t]]);
  return last;
}

function firstPlace({ values, index, count }: SparseVector, placeOf: Int32Array): number {
  let first = placeOf.length;
  for (let t = 0; t < count; t++) if (values[index[t]] !== 0) first = Math.min(first, placeOf[index[t]]);
  return first;
}

/**
 * Eliminates row k up to place `last`, writing the multipliers as an open row eta, and returns their product with the
 * spike. The rest of the row is left scattered in `scratch`, whose list is the second of Suhl's two stacks: gathering
 * the row needs no search.
 */
function eliminateRow(factors: Factors, k: number, last: number): number {
  const { scratch: row, rowEtas, diagonal, drop } = factors;
  const { start, end, index, value } = factors.uRows;
  const { pivotAt, placeOf } = factors.order;
  const { values } = row;
  const spike = factors.spike.values;
  for (let p = start[k]; p < end[k]; p++) row.accumulate(index[p], value[p]);
  rowEtas.reserve(last - placeOf[k]);
  let product = 0;
  let eliminated = 0;
  for (let place = placeOf[k] + 1; place <= last && eliminated < row.count; place++) {
    // A short row is searched faster than a long stretch of places.
    if (row.count * row.count < last - place) place = firstPlace(row, placeOf);
    if (place > last) break;
    const j = pivotAt[place];
    const entry = values[j];
    if (entry === 0) continue;
    values[j] = 0;
    eliminated++;
    if (Math.abs(entry) <= drop) continue;
    const multiplier = entry / diagonal[j];
    rowEtas.push(j, multiplier);
    product += multiplier * spike[j];
    for (let p = start[j], stop = end[j]; p < stop; p++) row.accumulate(index[p], -multiplier * value[p]);
  }
  return product;
}

/** Empties line k of U in both of its copies, and returns the number of entries that it had. */
function removeLine(lines: Gustavson, across: Gustavson, k: number): number {
  const { start, end, index } = lines;
  const length = end[k] - start[k];
  for (let p = start[k]; p < end[k]; p++) across.removeAt(index[p], across.find(index[p], k));
  end[k] = start[k];
  return length;
}

/** Fills the empty line k of U, in both copies, with the off-diagonal part of `source`. Returns its length. */
function insertLine(lines: Gustavson, across: Gustavson, k: number, source: SparseVector, drop: number): number {
  const { values, index: listed, count } = source;
  let length = 0;
  for (let t = 0; t < count; t++) if (Math.abs(values[listed[t]]) > drop) length++;
  lines.reserve(k, length);
  const { index, value } = lines;
  let q = lines.start[k];
  for (let t = 0; t < count; t++) {
    const i = listed[t];
    const entry = values[i];
    if (i === k || Math.abs(entry) <= drop) continue;
    index[q] = i;
    value[q++] = entry;
    across.append(i, k, entry);
  }
  lines.end[k] = q;
  return q - lines.start[k];
}
