// Moves the numbers of fronts between their layout in memory and that of a saved factor, which knows no strips or tiles.
// There a front has D, as a pair for each pivot, and then for each side its columns, each from the diagonal down.
// They pass through the store's staging area.

import { NONE, packedOffset } from '@taskfront/dense';
import { compiled, integer } from '@taskfront/loops';
import type { Front } from './front';
import type { Store } from './store';
import type { Workspace } from './workspace';

/** The doubles of a front with so many rows, which include its pivots'. */
export const savedSize = (sides: number, pivots: number, rows: number): number =>
  pivots * (2 + sides * (rows - (pivots - 1) / 2));

/** Where the next number is. */
export interface Cursor {
  front: number;
  /** -1 for D. It counts on from one side to the other. */
  column: number;
  /** The numbers of that column that have been moved, and those of the staging area. */
  done: number;
  staged: number;
  /** Set if D has a 2×2 pivot where there can be none. */
  isWrong: boolean;
}

export const startOfColumns = (): Cursor => ({ front: 0, column: -1, done: 0, staged: 0, isWrong: false });

interface Passage {
  saves: boolean;
  /** It ends at this front, or when so much of the staging area is used. */
  end: number;
  length: number;
  /** Its address. */
  staging: number;
}

/** From this many rows on, a column is worth a call of a kernel. */
const LONG_RUN = 64;

/** Copies between `count` rows of a column, from row i at `address` on, and consecutive doubles. `stride` is the column's. */
// biome-ignore format: one operand's address and stride stay together
function moveRows(
  { doubles, kernels, fronts }: Workspace, address: number, stride: number, i: number, count: number, start: number, saves: boolean,
): void {
  const { strip } = fronts;
  const end = start + count;
  for (let p = start, at = address, stripEnd = start + strip - (i & (strip - 1)); p < end; stripEnd = p + strip) {
    if (stripEnd - p === strip && end - p >= LONG_RUN) {
      const rows = (end - p) & -strip;
      if (saves) kernels.copy(p, strip, at, stride, rows, 1);
      else kernels.copy(at, stride, p, strip, rows, 1);
      p += rows;
      at += p < end ? Math.floor(rows / strip) * stride : 0;
      continue;
    }
    const last = Math.min(stripEnd, end);
    if (saves) while (p < last) doubles[p++] = doubles[at++];
    else while (p < last) doubles[at++] = doubles[p++];
    at += stride - strip;
  }
}

/** Zeroes a front that is about to be filled, but for the columns of the identity that follow its pivots. */
function clearFront({ kernels, doubles, fronts }: Workspace, front: Front): void {
  kernels.assemble(front.start, integer(front.size), 0, 0, NONE, 0);
  for (let side = 0; side < fronts.sides; side++)
    for (let c = front.pivots; c < front.columns; c++) doubles[front.address(side, c, c)] = 1;
}

/** Whether each 2×2 pivot, if there may be any, lies within the front, and apart from the next. */
function hasWholePivots({ doubles, fronts }: Workspace, { diagonal, pivots }: Front): boolean {
  for (let k = 0; k < pivots; k++) {
    if (doubles[diagonal + 2 * k + 1] === 0) continue;
    k++;
    if (!fronts.dynamic || fronts.sides > 1 || k === pivots || doubles[diagonal + 2 * k + 1] !== 0) return false;
  }
  return true;
}

/** Returns whether D is done. A Schur complement has none, and is saved with zeros. */
function moveDiagonal({ doubles, fronts }: Workspace, front: Front, cursor: Cursor, passage: Passage): boolean {
  const { saves, staging } = passage;
  const count = Math.min(2 * front.pivots - cursor.done, passage.length - cursor.staged);
  for (let k = 0, at = front.diagonal + cursor.done, p = staging + cursor.staged; k < count; k++) {
    if (saves) doubles[p + k] = front.index === fronts.schur ? 0 : doubles[at + k];
    else doubles[at + k] = doubles[p + k];
  }
  cursor.done += count;
  cursor.staged += count;
  return cursor.done === 2 * front.pivots;
}

/** Returns whether the column is done. */
function moveColumn(space: Workspace, front: Front, cursor: Cursor, { saves, staging, length }: Passage): boolean {
  const { pivots, candidates, padded, updates, strip } = front;
  const side = cursor.column < pivots ? 0 : 1;
  const j = cursor.column - side * pivots;
  const top = j < front.step ? 0 : j - (j % front.step);
  const width = front.widthAt(top);
  const column = front.panel(side, top) + (j - top) * strip;
  // The candidates' rows, and then the update rows, which start a strip.
  for (let i = j + cursor.done; i < candidates + updates; i = j + cursor.done) {
    const count = Math.min((i < candidates ? candidates : candidates + updates) - i, length - cursor.staged);
    const row = i < candidates ? i : i + padded - candidates;
    if (count === 0) return false;
    const address = column + packedOffset(row - top, 0, width, strip);
    moveRows(space, address, width * strip, row, count, staging + cursor.staged, saves);
    cursor.done += count;
    cursor.staged += count;
  }
  return true;
}

function advanceCursor(space: Workspace, cursor: Cursor, passage: Passage): Cursor {
  const front = space.createFront();
  const { saves } = passage;
  for (; cursor.front < passage.end; cursor.front++, cursor.column = -1) {
    front.open(cursor.front);
    if (!saves && cursor.column < 0 && cursor.done === 0) clearFront(space, front);
    for (; cursor.column < space.fronts.sides * front.pivots; cursor.column++, cursor.done = 0) {
      if (
        !(cursor.column < 0 ? moveDiagonal(space, front, cursor, passage) : moveColumn(space, front, cursor, passage))
      )
        return cursor;
    }
    if (!saves && !hasWholePivots(space, front)) cursor.isWrong = true;
  }
  return cursor;
}

const LOOPS = compiled({ advanceCursor });

/** Moves numbers up to this front, or until the first `length` doubles of the staging area are used. */
export function moveColumns(store: Store, cursor: Cursor, saves: boolean, end: number, length: number): Cursor {
  const [loops, space] = store.workspace();
  return loops.call(LOOPS.advanceCursor, space, cursor, { saves, end, length, staging: store.arena.staging });
}
