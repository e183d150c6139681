// The fronts of a store as a saved factor holds them, and a new store that is filled from one.

import { NONE, roundUp, touchAhead, wholeStrips } from '@taskfront/dense';
import { awaiting, type Steps } from '@taskfront/runtime';
import { type Description, type Fields, type Inflow, Outflow } from '@taskfront/sparse';
import { frontsOfPivots, pivotCount, type Tree, updateCount } from '../analysis/tree';
import { dynamicSize, type Fronts, type Shape } from '../plan/layout';
import type { Plan } from '../plan/plan';
import { CACHE_LINE, COUNTS, PLACES } from '../plan/sizes';
import { BLOCK } from '../plan/window';
import { bring, pagerOf, stretchOf } from './paged';
import { CANDIDATES, LABELS, labelsOf, PIVOTS, STORAGE } from './records';
import { FOR_LABELS, FOR_PANELS } from './room';
import { moveColumns, savedSize, startOfColumns } from './saved-columns';
import type { Store } from './store';

/** Of each front: its candidates, how many became pivots, and for each side their labels, one front after another. */
export interface Eliminations {
  candidates: Int32Array;
  pivots: Int32Array;
  labels: Int32Array[];
}

const SIDES = ['rowLabels', 'columnLabels'];

/** The end of the fronts that are in memory together with this one. */
const endOfPart = ({ fronts, file }: Store, s: number): number =>
  file ? fronts.rangeStart[fronts.rangeOf[s] + 1] : fronts.supernodes;

function* savedColumns(store: Store): Generator<Float64Array> {
  const front = store.createFront();
  // A reader writes to the staging area of a seat, which it holds meanwhile.
  const leave = store.takeSeat();
  try {
    for (let cursor = startOfColumns(); cursor.front < store.fronts.supernodes; cursor.staged = 0) {
      bring(store, front, cursor.front);
      cursor = moveColumns(store, cursor, true, endOfPart(store, cursor.front), store.staged.length);
      yield store.staged.subarray(0, cursor.staged);
    }
  } finally {
    leave();
  }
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
    const { fronts, file, staged } = store;
    const pages = new PagesAhead(store);
    const front = store.createFront();
    let [cursor, left, length] = [startOfColumns(), this.numbers.bytes / 8, 0];
    while (cursor.front < fronts.supernodes) {
      const [range, end] = [fronts.rangeOf[cursor.front], endOfPart(store, cursor.front)];
      if (file) pagerOf(store).placeIn(stretchOf(store), range, 0);
      while (cursor.front < end) {
        if (cursor.staged === length) {
          length = Math.min(left, staged.length);
          left -= length;
          cursor.staged = 0;
          yield* awaiting(() => this.numbers.read(staged.subarray(0, length)));
          signal?.throwIfAborted();
        }
        pages.reach(front.open(cursor.front).start + front.size);
        cursor = moveColumns(store, cursor, false, end, length);
        this.fields.check('numbers', !cursor.isWrong);
      }
      if (file && fronts.dynamic) pagerOf(store).append(range);
      else if (file) pagerOf(store).write(range);
    }
  }

  private storageOf({ sides, strip }: Fronts, s: number): number {
    const { candidates, pivots } = this.found;
    const height = wholeStrips(candidates[s], strip) + wholeStrips(updateCount(this.tree, s), strip);
    return dynamicSize(sides, candidates[s], height, Math.min(candidates[s], wholeStrips(pivots[s], strip)));
  }

  /** Writes what a factorization would have found. Only a replay would need the places before interchanges. */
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
}

/** In doubles. A file may end early, so its pages are brought in only this far ahead of its numbers. */
const PAGES_AHEAD = 2 ** 22;

/** Has another core take the first touch of panels that are filled in order. */
class PagesAhead {
  private touched: number;
  private readonly end: number;
  private readonly doubles: Float64Array;

  constructor({ view, lease, overhead, fronts, rooms, plan }: Store) {
    this.doubles = view.doubles;
    this.touched = lease.start + overhead;
    this.end = this.touched + (fronts.dynamic ? rooms[FOR_PANELS].taken : plan.room);
  }

  reach(address: number): void {
    if (this.touched >= Math.min(this.end, address + PAGES_AHEAD / 2)) return;
    const end = Math.min(this.end, address + PAGES_AHEAD);
    touchAhead(this.doubles.subarray(this.touched, end));
    this.touched = end;
  }
}
