// A numeric front: its size, and where its numbers lie.
//
// A planned front keeps its pivot columns as panels without gaps, each from its diagonal down. A dynamic one keeps D,
// and then one rectangle for each side, which is read as panels with gaps.

import { NONE, packedOffset, wholeStrips } from '@taskfront/dense';
import { integer, type real } from '@taskfront/loops';
import { pivotCount, search, updateCount } from '../analysis/tree';
import { BLOCKED, dynamicSize, type Fronts, panelOffset, panelsSize } from '../plan/layout';
import { COUNTS, PLACES } from '../plan/sizes';
import { CANDIDATES, labelsOf, PIVOTS, type Records, STORAGE } from './records';
import { addressIn, addressOf } from './segments';

/** The columns of a rectangle for one call of a substitution kernel. Their sums stay in the first cache. */
const DYNAMIC_STEP = 256;

const [NO_INTEGERS, NO_DOUBLES] = [new Int32Array(0), new Float64Array(0)];
/** For fronts that are not dynamic. */
export const NO_RECORDS: Records = {
  counts: NO_INTEGERS,
  places: NO_DOUBLES,
  teams: NO_INTEGERS,
  labels: NO_INTEGERS,
  labelSegments: NO_DOUBLES,
};

/** The address of a planned front's panels. */
export const panelsOf = (fronts: Fronts, segments: Float64Array, s: number): number =>
  addressIn(segments, fronts.rangeOf[s], fronts.factorAt[s]);

/** Describes one front at a time: the last that was opened. */
export class Front {
  index = 0;
  /** The first of its own pivots. */
  first = 0;
  /** See records.ts. In a planned front, all three are its own pivots. */
  candidates = 0;
  pivots = 0;
  /** The pivots' columns, and after them columns of the identity up to a whole strip, where candidates were delayed. */
  columns = 0;
  /** The first update row, how many there are, and the end of their last strip. */
  padded = 0;
  updates = 0;
  height = 0;
  /** The columns of every panel but the last. */
  step = 0;
  /** The address of D, and the index of its labels or NONE. */
  diagonal = 0;
  labels = NONE;
  readonly strip: number;
  private at = 0;

  /** `pivotsAt` is the address of D, unless the fronts are dynamic. */
  constructor(
    readonly fronts: Fronts,
    private readonly segments: Float64Array,
    private readonly pivotsAt: number,
    private readonly records: Records,
  ) {
    this.strip = fronts.strip;
  }

  open(s: number): Front {
    const { fronts, records, segments, strip } = this;
    this.index = s;
    this.first = fronts.first[s];
    this.updates = updateCount(fronts, s);
    if (fronts.dynamic) {
      const { counts } = records;
      this.candidates = counts[COUNTS * s + CANDIDATES];
      this.pivots = counts[COUNTS * s + PIVOTS];
      this.labels = labelsOf(records, s);
      this.columns = Math.min(this.candidates, wholeStrips(this.pivots, strip));
      this.step = DYNAMIC_STEP;
      this.diagonal = addressOf(segments, records.places[PLACES * s + STORAGE]);
      this.at = this.diagonal + ((2 * this.candidates + 7) & -8);
    } else {
      this.candidates = this.pivots = this.columns = pivotCount(fronts, s);
      this.step = fronts.form[s] === BLOCKED ? fronts.blockSize : this.pivots;
      this.diagonal = this.pivotsAt + 2 * this.first;
      this.at = panelsOf(fronts, segments, s);
    }
    this.padded = wholeStrips(this.candidates, strip);
    this.height = this.padded + wholeStrips(this.updates, strip);
    return this;
  }

  /** The address of its numbers, which lie together, and how many there are. */
  get start(): number {
    return this.fronts.dynamic ? this.diagonal : this.at;
  }

  get size(): real {
    const { fronts, index } = this;
    return fronts.dynamic
      ? dynamicSize(fronts.sides, this.candidates, this.height, this.columns)
      : panelsSize(fronts, index, index + 1);
  }

  /** The address of entry (top, top), where a panel starts. */
  panel(side: number, top: number): number {
    if (this.fronts.dynamic)
      return this.at + side * this.height * this.columns + packedOffset(top, top, this.columns, this.strip);
    return top === 0 ? this.at : this.at + integer(panelOffset(this.height, this.step, top / this.step));
  }

  /** The first column of the panel that holds column j, and the first of the next. */
  panelStart(j: number): number {
    return j < this.step ? 0 : j - (j % this.step);
  }

  panelEnd(j: number): number {
    return this.panelStart(j) + this.step;
  }

  /** The columns that lie between one strip of that panel and the next. */
  widthAt(j: number): number {
    return this.fronts.dynamic ? this.columns : Math.min(this.step, this.columns - this.panelStart(j));
  }

  /** The doubles between two strips of the columns [from, to), which lie in one panel. */
  gap(from: number, to: number): number {
    return (this.widthAt(from) - (to - from)) * this.strip;
  }

  /** Of entry (i, j), on or below the diagonal. */
  address(side: number, i: number, j: number): number {
    const top = this.fronts.dynamic ? 0 : this.panelStart(j);
    return this.panel(side, top) + packedOffset(i - top, j - top, this.widthAt(top), this.strip);
  }

  /** The planned pivot that row i stands for, on this side. It must not be padding. */
  labelOf(side: number, i: number): number {
    if (i >= this.padded) return this.fronts.rows[this.fronts.rowPtr[this.index] + i - this.padded];
    return this.labels === NONE ? this.first + i : this.records.labels[this.labels + side * this.candidates + i];
  }

  /** In a planned front: the row of a pivot, or NONE if it has none. */
  rowOf(pivot: number): number {
    const { rowPtr, rows } = this.fronts;
    if (pivot - this.first < this.pivots) return pivot - this.first;
    const start = rowPtr[this.index];
    const p = search(rows, start, start + this.updates, pivot);
    return p < start + this.updates && rows[p] === pivot ? this.padded + p - start : NONE;
  }

  /** Visits the entries of one side, column by column from the diagonal down. A row goes by its label. */
  forEachEntry(side: number, visit: (label: number, column: number, address: number) => void): void {
    for (let j = 0; j < this.pivots; j++) {
      for (let i = j; i < this.candidates; i++) visit(this.labelOf(side, i), j, this.address(side, i, j));
      for (let i = this.padded; i < this.padded + this.updates; i++)
        visit(this.labelOf(side, i), j, this.address(side, i, j));
    }
  }
}
