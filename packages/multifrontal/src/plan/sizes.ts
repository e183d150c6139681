// The sizes of all that a factor's tasks touch beside its panels. The store gives each a place, and describes its contents.

import { KERNEL_SCRATCH, roundUp } from '@taskfront/dense';
import type { Matched } from '../analysis/matched';
import type { Fronts } from './layout';
import type { SolveRanges } from './solve-ranges';
import { BLOCK, type Window } from './window';

/** In 32-bit integers. */
export interface Tables {
  /** For each update row of each front, its row in the parent. */
  local: number;
  /** For each front, how many of its update rows are pivots of its parent. */
  split: number;
  /** For each update row, its row of X within the front's solve task. */
  destination: number;
  /** For each row of X past the pivots, its row within the solve task of the parent. */
  handover: number;
  /**
   * For each entry of A, its place in its part of a front and its index in `values`; and each part's first. In a dynamic
   * front, a part is a pivot's column and a place is a planned row.
   */
  scatter: number;
  scatterStart: number;
  /** With two sides: the index of that entry's mirror image. Either may be -1. */
  mirror: number;
  /** For each of the caller's indices, its pivot. */
  pivotOf: number;
  /** For each pivot, the caller's row; and then, with two sides, its column. */
  indexOf: number;
  /** For each pivot, the index in `values` of its diagonal entry, or -1. */
  diagonal: number;
  /** See store/vectors.ts. */
  stagedRows: number;
  /** See Coupling. */
  coupling: number;
  /** For dynamic fronts: two sets of Records, and the counters of each Room, with a lock after them. */
  counts: number;
  teams: number;
  claims: number;
}

/** In doubles. */
export interface Areas {
  /** The entries of A, in the caller's order. */
  values: number;
  /** Where the segments are: see store/segments.ts. */
  segments: number;
  /** For dynamic fronts: the scale of each pivot's row, then, with two sides, of its column. */
  scales: number;
  /** See Records. */
  places: number;
  /** For each worker: see Allocator. */
  freeLists: number;
  /** Where vectors pass on their way to and from X: see store/vectors.ts. */
  staging: number;
  /** Unless the fronts are dynamic and in memory: D, as the kernels keep it. For Cholesky, the squares of L's diagonal. */
  pivots: number;
  /** For Cholesky: a cache line for each worker, with what it noted of its pivots. See Elimination. */
  notes: number;
  /** With signs: see Kernels.factorColumns. */
  guards: number;
  /** Out-of-core, for each worker: the buffers that its writes go out from. */
  buffers: number;
  /** For each worker: its kernels' scratch, its compiled objects, and its stack for each side, which a solve uses for right-hand sides. */
  scratch: number;
}

export interface Sizes {
  tables: Tables;
  areas: Areas;
  /** One worker's part of the scratch. */
  scratchSize: number;
}

/** Right-hand sides a pass. More reuse each entry of L more often, and take more memory. */
export const WIDEST_BATCH = 32;
export const CACHE_LINE = 8;
/** The doubles for one worker's compiled objects. */
export const OBJECTS = 512;
/** The most doubles of staging. They stay in the second cache. */
const STAGING = 2 ** 14;

/** Of Records: the integers and the doubles for each front, and the integers for each range's team. */
export const COUNTS = 3;
export const PLACES = 4;
export const TEAM_STATE = 16;
/** The extents in one worker's free list, and in one that all share. A longer list loses fewer scraps, and is slower to search. */
export const MOST_EXTENTS = 24;
export const MOST_SHARED_EXTENTS = 1024;

/** The doubles of one worker's free list, and of one segment in a table of them. */
export const FREE_LIST = 56;
export const SEGMENT = 3;
/** Dynamic fronts have three rooms: one for their panels, and one for each set of labels. Each has up to so many segments. */
export const ROOMS = 3;
export const MOST_SEGMENTS = 32;
/** In doubles: the least that a worker takes from the room for panels. More takes it less often, and leaves more unused. */
export const CHUNK = 2 ** 12;
/** In doubles: that room counts its lines in 32 bits, and a request that is refused must show as more than this. */
export const MOST_ROOM = 17_000_000_000;
/** A room for labels starts with this many times the planned candidates. Unused pages cost nothing. */
const LABEL_ROOM = 3;

/** The doubles of each room for labels, at first. */
export const plannedLabels = ({ dynamic, sides, n }: Fronts): number =>
  dynamic ? roundUp(sides * LABEL_ROOM * n, CACHE_LINE) : 0;

export const stagingSize = (n: number): number => Math.min(STAGING, Math.max(2 * (n + 2), 8 * (WIDEST_BATCH + 1)));

export const segmentTableSize = (segments: number): number => 1 + SEGMENT * segments;

/** The integers of a Coupling. It is empty if the blocks are independent. */
export const couplingSize = ({ blocks, coupled }: Matched): number => (coupled > 0 ? 2 * blocks + 2 + 3 * coupled : 0);

/** How many entries A has, and the lower triangle that the fronts are made for; and the integers of the coupling. */
export interface Entries {
  values: number;
  entries: number;
  coupling: number;
}

export function sizesOf(
  fronts: Fronts,
  solve: SolveRanges,
  { values, entries: all, coupling, onlySolves }: Entries & { onlySolves?: boolean },
  workers: number,
  window: Window | undefined,
): Sizes {
  const { n, supernodes, sides, dynamic, rangeStart } = fronts;
  const rows = fronts.rowPtr[supernodes];
  const scratchSize = KERNEL_SCRATCH + OBJECTS + Math.max(sides * fronts.stackSize, WIDEST_BATCH * fronts.tallest);
  const entries = onlySolves ? 0 : all;
  const sets = dynamic ? 2 : 0;
  const tables = {
    local: rows,
    split: supernodes,
    destination: rows,
    handover: solve.height - n,
    scatter: 2 * entries,
    scatterStart: (dynamic ? n : Math.abs(fronts.firstPart[supernodes])) + 1,
    mirror: (sides - 1) * entries,
    pivotOf: n,
    indexOf: sides * n,
    diagonal: n,
    stagedRows: stagingSize(n) / 2,
    coupling,
    counts: sets * COUNTS * supernodes,
    teams: sets * TEAM_STATE * rangeStart.length,
    claims: dynamic ? (ROOMS + 1) * 2 * CACHE_LINE : 0,
  };
  const areas = {
    values,
    segments: dynamic ? ROOMS * segmentTableSize(MOST_SEGMENTS) : segmentTableSize(rangeStart.length - 1),
    scales: dynamic ? sides * n : 0,
    places: sets * PLACES * supernodes,
    freeLists: dynamic ? (window ? 2 * MOST_SHARED_EXTENTS + CACHE_LINE : workers * FREE_LIST) : 0,
    staging: Math.max(stagingSize(n), n + 1),
    pivots: dynamic && !window ? 0 : 2 * n,
    notes: CACHE_LINE * workers,
    guards: fronts.guarded ? 2 * n : 0,
    buffers: window ? BLOCK + workers * window.buffers * window.bufferSize : 0,
    scratch: workers * scratchSize,
  };
  return { tables, areas, scratchSize };
}

/** Each starts a cache line. */
export const doublesOfTables = ({ tables }: Sizes): number =>
  Object.values(tables).reduce((sum, size) => sum + roundUp(size / 2, CACHE_LINE), 0);

export const doublesOf = (sizes: Sizes): number =>
  Object.values(sizes.areas).reduce((sum, size) => sum + roundUp(size, CACHE_LINE), doublesOfTables(sizes));
