// The fronts of a store as a saved factor holds them, and a new store that is filled from one.

import { NONE, roundUp, touchAhead, wholeStrips } from '@taskfront/dense';
import { awaiting, type Steps } from '@taskfront/runtime';
import { type Description, type Fields, type Inflow, Outflow } from '@taskfront/sparse';
import { frontsOfPivots, pivotCount, type Tree, updateCount } from '../analysis/tree';
import { dynamicSize, type Fronts, type Shape } from '../plan/layout';
import type { Plan } from '../plan/plan';
import { CACHE_LINE, COUNTS, PLACES } from '../plan/sizes';
import { BLOCK } from '../plan/window';
import type { Front } from './front';
import { bring, pagerOf, stretchOf } from './paged';
import { CANDIDATES, LABELS, labelsOf, PIVOTS, STORAGE } from './records';
import { FOR_LABELS, FOR_PANELS } from './room';
import { ColumnCursor, savedSize, type Visitor } from './saved-columns';
import type { Store } from './store';

/** Of each front: its candidates, how many became pivots, and for each side their labels, one front after another. */
export interface Eliminations {
  candidates: Int32Array;
  pivots: Int32Array;
  labels: Int32Array[];
}

const SIDES = ['rowLabels', 'columnLabels'];

function* savedColumns(store: Store): Generator<Float64Array> {
  const front = store.createFront();
  const cursor = new ColumnCursor(store, true, { open: (s) => bring(store, front, s), close() {} });
  const { buffer } = cursor;
  for (let count = cursor.move(buffer.length); count > 0; count = cursor.move(buffer.length))
    yield buffer.subarray(0, count);
}

export function describeFronts(store: Store): Description {
  const { supernodes, sides, dynamic } = store.fronts;
  const front = store.createFront();
  const pivots = new Int32Array(supernodes);
  let [size, candidates] = [0, 0];
  for (let s = 0; s < supernodes; s++) {
    pivots[s] = front.open(s).pivots;
    size += savedSize(sides, front.pivots, front.candidates + front.updates);
    candidates += front.candidates;
  }
  const description: Description = dynamic ? { pivots } : {};
  for (let side = 0; dynamic && side < sides; side++) {
    const labels = new Int32Array(candidates);
    for (let s = 0, next = 0; s < supernodes; s++)
      for (let c = 0, count = front.open(s).candidates; c < count; c++) labels[next++] = front.labelOf(side, c);
    description[SIDES[side]] = labels;
  }
  return { ...description, numbers: new Outflow(8 * size, savedColumns(store)) };
}

/** Whether each front's candidates are its own pivots and what its children delayed. A Schur complement's are in order. */
function areHandedUp(tree: Tree, { candidates, pivots }: Eliminations, labels: Int32Array): boolean {
  const waitsAt = frontsOfPivots(tree);
  for (let s = 0, next = 0; s < tree.supernodes; s++) {
    for (let c = 0; c < candidates[s]; c++) {
      const label = labels[next++];
      if (waitsAt[label] !== s || (s === tree.schur && label !== tree.first[s] + c)) return false;
      waitsAt[label] = c < pivots[s] ? -1 : tree.parent[s];
    }
  }
  return true;
}

function readEliminations(fields: Fields, tree: Tree, { dynamic, sides }: Shape): Eliminations {
  const { n, supernodes, parent, tail } = tree;
  const candidates = parent.map((_, s) => pivotCount(tree, s));
  if (!dynamic) return { candidates, pivots: candidates, labels: [] };
  const found = { candidates, pivots: fields.integers('pivots', supernodes, 0, n + 1), labels: [] as Int32Array[] };
  let total = 0;
  for (let s = 0; s < supernodes; s++) {
    const delayed = candidates[s] - found.pivots[s];
    fields.check('pivots', delayed === 0 || (delayed > 0 && parent[s] >= 0 && s !== tail));
    if (delayed > 0) candidates[parent[s]] += delayed;
    total += candidates[s];
  }
  for (const name of SIDES.slice(0, sides)) {
    found.labels.push(fields.integers(name, total, 0, n));
    fields.check(name, areHandedUp(tree, found, found.labels.at(-1) as Int32Array));
  }
  return found;
}

/** A saved factor's fronts, checked, whose numbers have yet to be read. */
export class SavedFronts {
  private readonly found: Eliminations;
  private readonly numbers: Inflow;

  constructor(
    private readonly fields: Fields,
    private readonly tree: Tree,
    shape: Shape,
  ) {
    this.found = readEliminations(fields, tree, shape);
    const { candidates, pivots } = this.found;
    let size = 0;
    for (let s = 0; s < tree.supernodes; s++)
      size += savedSize(shape.sides, pivots[s], candidates[s] + updateCount(tree, s));
    this.numbers = fields.stream('numbers', 8 * size);
  }

  /** The doubles that each room must have. Out-of-core, the panels' must hold one range, from a boundary on. */
  roomsFor({ fronts, schedule }: Plan): number[] {
    const { dynamic, rangeStart, sides } = fronts;
    if (!dynamic) return [];
    let [all, largest] = [0, 0];
    for (let r = 0; r + 1 < rangeStart.length; r++) {
      let size = 0;
      for (let s = rangeStart[r]; s < rangeStart[r + 1]; s++) size += this.storageOf(fronts, s);
      [all, largest] = [all + size, Math.max(largest, size)];
    }
    const labels = roundUp(sides * this.found.labels[0].length, CACHE_LINE);
    return [schedule.window ? roundUp(largest, BLOCK) + BLOCK : all, labels, labels];
  }

  /** Into a new store, which has those rooms. */
  *readInto(store: Store, signal: AbortSignal | undefined): Steps<void> {
    if (store.fronts.dynamic) this.record(store);
    const cursor = new ColumnCursor(store, false, this.visitorFor(store));
    const { buffer } = cursor;
    let [left, held] = [this.numbers.bytes / 8, 0];
    do {
      const count = Math.min(left, buffer.length - held);
      yield* awaiting(() => this.numbers.read(buffer.subarray(held, held + count)));
      const used = cursor.move(held + count);
      buffer.copyWithin(0, used, held + count);
      [left, held] = [left - count, held + count - used];
      signal?.throwIfAborted();
    } while (left > 0);
  }

  private storageOf({ sides, strip }: Fronts, s: number): number {
    const { candidates, pivots } = this.found;
    const height = wholeStrips(candidates[s], strip) + wholeStrips(updateCount(this.tree, s), strip);
    return dynamicSize(sides, candidates[s], height, Math.min(candidates[s], wholeStrips(pivots[s], strip)));
  }

  /** Writes what a factorization would have found. Its places before interchanges are left out, so none may replay it. */
  private record(store: Store): void {
    const { fronts, rooms, records, file, plan } = store;
    const { counts, places } = records;
    const { candidates, pivots, labels } = this.found;
    for (let s = 0, next = 0; s < fronts.supernodes; next += candidates[s++]) {
      const count = candidates[s];
      let isPlain = count === pivotCount(fronts, s) && pivots[s] === count;
      for (const list of labels) for (let c = 0; c < count; c++) isPlain &&= list[next + c] === fronts.first[s] + c;
      counts[COUNTS * s + CANDIDATES] = count;
      counts[COUNTS * s + PIVOTS] = pivots[s];
      counts[COUNTS * s + LABELS] = isPlain ? NONE : rooms[FOR_LABELS].claim(fronts.sides * count);
      places.fill(0, PLACES * s, PLACES * (s + 1));
      if (!file) places[PLACES * s + STORAGE] = rooms[FOR_PANELS].claim(this.storageOf(fronts, s));
      for (let side = 0; !isPlain && side < fronts.sides; side++)
        for (let c = 0, at = labelsOf(records, s) + side * count; c < count; c++)
          records.labels[at + c] = labels[side][next + c];
      store.tallest = Math.max(store.tallest, count + updateCount(fronts, s));
    }
    if (!file) return;
    const size = roundUp(Math.max(plan.room - CACHE_LINE, this.roomsFor(plan)[FOR_PANELS]), CACHE_LINE);
    store.readRoom = { at: rooms[FOR_PANELS].claim(size), size };
    file.claimed[0] = 0;
  }

  private visitorFor(store: Store): Visitor {
    const { fronts, view, file } = store;
    const { rangeStart, rangeOf } = fronts;
    const front = store.createFront();
    const pager = file && pagerOf(store);
    const pages = new PagesAhead(
      view.doubles,
      store.lease.start + store.overhead,
      fronts.dynamic ? store.rooms[FOR_PANELS].taken : store.plan.room,
    );
    return {
      open(s) {
        if (s === rangeStart[rangeOf[s]]) pager?.placeIn(stretchOf(store), rangeOf[s], 0);
        const { start, size, pivots, columns } = front.open(s);
        pages.reach(start + size);
        view.kernels.assemble(start, size, 0, 0, NONE, 0);
        for (let side = 0; side < fronts.sides; side++)
          for (let c = pivots; c < columns; c++) view.doubles[front.address(side, c, c)] = 1;
        return front;
      },
      close: ({ index: s }) => {
        this.fields.check('numbers', hasWholePivots(view.doubles, front, fronts.dynamic && fronts.sides === 1));
        if (s + 1 !== rangeStart[rangeOf[s] + 1]) return;
        if (fronts.dynamic) pager?.append(rangeOf[s]);
        else pager?.write(rangeOf[s]);
      },
    };
  }
}

/** Whether each 2×2 pivot, if there may be any, lies within the front, and apart from the next. */
function hasWholePivots(doubles: Float64Array, { diagonal, pivots }: Front, hasPairs: boolean): boolean {
  for (let k = 0; k < pivots; k++) {
    if (doubles[diagonal + 2 * k + 1] === 0) continue;
    if (!hasPairs || ++k === pivots || doubles[diagonal + 2 * k + 1] !== 0) return false;
  }
  return true;
}

/** In doubles. A file may end early, so its pages are brought in only this far ahead of its numbers. */
const PAGES_AHEAD = 2 ** 22;

/** Has another core take the first touch of panels that are filled in order. */
class PagesAhead {
  private touched: number;
  private readonly end: number;

  constructor(
    private readonly doubles: Float64Array,
    start: number,
    size: number,
  ) {
    [this.touched, this.end] = [start, start + size];
  }

  reach(address: number): void {
    if (this.touched >= Math.min(this.end, address + PAGES_AHEAD / 2)) return;
    const end = Math.min(this.end, address + PAGES_AHEAD);
    touchAhead(this.doubles.subarray(this.touched, end));
    this.touched = end;
  }
}
