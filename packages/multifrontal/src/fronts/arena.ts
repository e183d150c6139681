// All that a factor's tasks touch lies in one block of memory, kept across refactorizations.

import { KERNEL_SCRATCH, roundUp } from '@taskfront/dense';
import { FREE_LIST } from './allocator';
import type { Fronts } from './layout';
import { COUNTS, HEAPS, PLACES, TEAM_STATE } from './records';
import type { Shape } from './scheme';
import type { SolveRanges } from './solve-graph';

/** Addresses of tables, which count 32-bit integers. */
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
  /** For each pivot, the index in `values` of its diagonal entry, or -1. */
  diagonal: number;
  /** One cell that any task of a Cholesky factorization may set to 1 + a doubtful pivot. */
  signal: number;
  /** See vectors.ts. */
  stagedRows: number;
  /** See Coupling. */
  coupling: number;
  /** For dynamic fronts, two sets of each of these: see Records. The labels may grow, so they lie before the arena. */
  counts: number;
  heaps: number;
  teams: number;
  labels: number;
}

/** Addresses of doubles. */
export interface Areas {
  /** The entries of A, in the caller's order. */
  values: number;
  /** For dynamic fronts: the scale of each pivot's row, then, with two sides, of its column. */
  scales: number;
  /** See Records. */
  places: number;
  /** For each worker: see Allocator. */
  freeLists: number;
  /** Where vectors pass on their way to and from X: see vectors.ts. */
  staging: number;
  /** For fronts that are not dynamic: D, as the kernels keep it. For Cholesky, the squares of L's diagonal. */
  pivots: number;
  /** For Cholesky: a cache line for each worker, with the sum of the pivots that it found. */
  sums: number;
  /** With signs: see Kernels.factorColumns. */
  guards: number;
  /** The panels. Dynamic ones lie past `work`, where there is room to grow. */
  factor: number;
  /** For each worker: its kernels' scratch, its compiled objects, and its stack for each side, which a solve uses for right-hand sides. */
  scratch: number;
  /** The slots during a factorization, and X during a solve. */
  work: number;
}

export interface Arena extends Tables, Areas {
  scratchSize: number;
  /** The doubles of one side's slots. */
  slotsSize: number;
  /** The integers of one set of labels. */
  labelRoom: number;
}

export interface ArenaNeeds {
  fronts: Fronts;
  solve: SolveRanges;
  shape: Shape;
  /** Of A, and of the lower triangle that the fronts are made for. */
  values: number;
  entries: number;
  /** The integers of the coupling. */
  coupling: number;
  workers: number;
}

/** Right-hand sides a pass. More reuse each entry of L more often, and take more memory. */
export const WIDEST_BATCH = 32;
export const CACHE_LINE = 8;
/** The doubles for one worker's compiled objects. */
export const OBJECTS = 256;
/** The most doubles of staging. They stay in the second cache. */
const STAGING = 2 ** 14;

export const stagingSize = (n: number): number => Math.min(STAGING, Math.max(2 * (n + 2), 8 * (WIDEST_BATCH + 1)));

/** The arena as if it started at address 0. `work` comes last, and its size and `slotsSize` are the caller's to add. */
export function layOutArena(needs: ArenaNeeds): Arena {
  const { fronts, solve, shape, values, entries, coupling, workers } = needs;
  const { n, supernodes, sides, dynamic } = fronts;
  const rows = fronts.rowPtr[supernodes];
  const scratchSize = KERNEL_SCRATCH + OBJECTS + Math.max(sides * fronts.stackSize, WIDEST_BATCH * fronts.tallest);
  const sets = dynamic ? 2 : 0;
  let end = 0;
  const doubles = (count: number): number => {
    const start = end;
    end += roundUp(count, CACHE_LINE);
    return start;
  };
  const integers = (count: number): number => 2 * doubles(count / 2);
  return {
    local: integers(rows),
    split: integers(supernodes),
    destination: integers(rows),
    handover: integers(solve.height - n),
    scatter: integers(2 * entries),
    scatterStart: integers((dynamic ? n : Math.abs(fronts.firstPart[supernodes])) + 1),
    mirror: integers((sides - 1) * entries),
    pivotOf: integers(n),
    diagonal: integers(n),
    signal: integers(1),
    stagedRows: integers(stagingSize(n) / 2),
    coupling: integers(coupling),
    counts: integers(sets * COUNTS * supernodes),
    heaps: integers(sets * HEAPS),
    teams: integers(sets * TEAM_STATE * fronts.rangeStart.length),
    labels: 0,
    values: doubles(values),
    scales: doubles(dynamic ? sides * n : 0),
    places: doubles(sets * PLACES * supernodes),
    freeLists: doubles(dynamic ? workers * FREE_LIST : 0),
    staging: doubles(stagingSize(n)),
    pivots: doubles(dynamic ? 0 : 2 * n),
    sums: doubles(CACHE_LINE * workers),
    guards: doubles(shape.guarded ? 2 * n : 0),
    factor: doubles(dynamic ? 0 : fronts.factorAt[supernodes]),
    scratch: doubles(workers * scratchSize),
    work: doubles(0),
    scratchSize,
    slotsSize: 0,
    labelRoom: 0,
  };
}

/** The arena at address `start`, after two sets of `labelRoom` labels. That is whole cache lines. */
export function moveArena(arena: Arena, start: number, labelRoom: number): Arena {
  const origin = start + labelRoom;
  const moved = { ...arena, labels: 2 * start, labelRoom };
  for (const name of TABLES) moved[name] += 2 * origin;
  for (const name of AREAS) moved[name] += origin;
  return moved;
}

// biome-ignore format: a list
const TABLES: (keyof Tables)[] = [
  'local', 'split', 'destination', 'handover', 'scatter', 'scatterStart', 'mirror', 'pivotOf', 'diagonal', 'signal',
  'stagedRows', 'coupling', 'counts', 'heaps', 'teams',
];
// biome-ignore format: a list
const AREAS: (keyof Areas)[] = ['values', 'scales', 'places', 'freeLists', 'staging', 'pivots', 'sums', 'guards', 'factor', 'scratch', 'work'];
