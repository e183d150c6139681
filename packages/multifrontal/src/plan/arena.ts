// All that a factor's tasks touch lies in one block of memory, kept across refactorizations.

import { KERNEL_SCRATCH, roundUp } from '@taskfront/dense';
import { heightOf } from './addresses';
import { BLOCKED, type Fronts } from './fronts';
import type { SolveRanges } from './solve-graph';
import { pivotCount } from './tree';

/** Cholesky; LDLᵀ with the caller's signs in place of pivoting; LDLᵀ with threshold pivoting. */
export type Method = 'cholesky' | 'signed' | 'pivoted';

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
  /** For each entry of A, its place in its part of a front and its index in `values`; and each part's first. */
  scatter: number;
  scatterStart: number;
  /** For each of the caller's indices, its pivot. */
  pivotOf: number;
  /** For each pivot, the index in `values` of its diagonal entry, or -1. */
  diagonal: number;
  /** With pivoting: column c of a panel was its column order[c] before the interchanges. */
  order: number;
  /** With pivoting: for each pivot that failed, 1 + the pivot whose row made it fail. */
  delays: number;
  /** One cell that any task may set: for Cholesky, to 1 + a doubtful pivot; with pivoting, to 1 if it delayed any. */
  signal: number;
}

/** Addresses of doubles. */
export interface Areas {
  /** The lower triangle of A, in the caller's order. */
  values: number;
  /** D, as the kernels keep it. For Cholesky, the squares of L's diagonal. */
  pivots: number;
  /** With signs: see Kernels.factorColumns. */
  guards: number;
  factor: number;
  /** For each worker: its kernels' scratch, a spare panel, and its stack, which a solve uses for right-hand sides. */
  scratch: number;
  /** The slots during a factorization, and X during a solve. */
  work: number;
}

export interface Arena extends Tables, Areas {
  scratchSize: number;
  /** Within a worker's scratch. */
  spareAt: number;
  stackAt: number;
}

export interface ArenaNeeds {
  fronts: Fronts;
  solve: SolveRanges;
  method: Method;
  entries: number;
  workers: number;
}

/** Right-hand sides a pass. More reuse each entry of L more often, and take more memory. */
export const WIDEST_BATCH = 32;
const CACHE_LINE = 8;

function scratchSizes({ fronts, method }: ArenaNeeds): { spare: number; stack: number } {
  const { blockSize } = fronts;
  let tallest = 0;
  let panel = 0;
  for (let s = 0; s < fronts.supernodes; s++) {
    const k = pivotCount(fronts, s);
    const height = heightOf(fronts, s);
    tallest = Math.max(tallest, height);
    panel = Math.max(panel, fronts.form[s] === BLOCKED ? blockSize ** 2 : k * height);
  }
  return {
    spare: method === 'pivoted' ? roundUp(panel, CACHE_LINE) : 0,
    stack: Math.max(fronts.stackSize, WIDEST_BATCH * tallest),
  };
}

/** The arena as if it started at address 0. `work` comes last, and its size is the caller's to add. */
export function layOutArena(needs: ArenaNeeds): Arena {
  const { fronts, solve, method, entries, workers } = needs;
  const { n, supernodes } = fronts;
  const rows = fronts.rowPtr[supernodes];
  const { spare, stack } = scratchSizes(needs);
  const scratchSize = KERNEL_SCRATCH + spare + stack;
  let end = 0;
  const doubles = (count: number): number => {
    const start = end;
    end += roundUp(count, CACHE_LINE);
    return start;
  };
  const integers = (count: number): number => 2 * doubles(count / 2);
  const pivoted = method === 'pivoted' ? n : 0;
  return {
    local: integers(rows),
    split: integers(supernodes),
    destination: integers(rows),
    handover: integers(solve.height - n),
    scatter: integers(2 * entries),
    scatterStart: integers(Math.abs(fronts.firstPart[supernodes]) + 1),
    pivotOf: integers(n),
    diagonal: integers(n),
    order: integers(pivoted),
    delays: integers(pivoted),
    signal: integers(1),
    values: doubles(entries),
    pivots: doubles(2 * n),
    guards: doubles(method === 'signed' ? 2 * n : 0),
    factor: doubles(fronts.factorAt[supernodes]),
    scratch: doubles(workers * scratchSize),
    work: doubles(0),
    scratchSize,
    spareAt: KERNEL_SCRATCH,
    stackAt: KERNEL_SCRATCH + spare,
  };
}

/** The arena at address `start`. Moving it by 0 restores the fixed shape that cloning loses. */
export function moveArena(arena: Arena, start: number): Arena {
  const table = (address: number): number => (address + 2 * start) | 0;
  return {
    local: table(arena.local),
    split: table(arena.split),
    destination: table(arena.destination),
    handover: table(arena.handover),
    scatter: table(arena.scatter),
    scatterStart: table(arena.scatterStart),
    pivotOf: table(arena.pivotOf),
    diagonal: table(arena.diagonal),
    order: table(arena.order),
    delays: table(arena.delays),
    signal: table(arena.signal),
    values: arena.values + start,
    pivots: arena.pivots + start,
    guards: arena.guards + start,
    factor: arena.factor + start,
    scratch: arena.scratch + start,
    work: arena.work + start,
    scratchSize: arena.scratchSize,
    spareAt: arena.spareAt,
    stackAt: arena.stackAt,
  };
}
