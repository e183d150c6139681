// The places of a factor's tables and scratch. They lie together, and are kept across refactorizations.

import { roundUp } from '@taskfront/dense';
import { type Areas, CACHE_LINE, type Sizes, type Tables } from '../plan/sizes';

/** The addresses of what plan/sizes.ts lists. Those of tables count 32-bit integers, and the others doubles. */
export interface Arena extends Tables, Areas {
  scratchSize: number;
  /** The slots during a factorization, and X during a solve. It comes last. */
  work: number;
}

export function placeArena({ tables, areas, scratchSize }: Sizes, start: number): Arena {
  // Two spreads would take a tenth of the time of a small factor.
  const arena = Object.assign({ scratchSize, work: start }, tables, areas);
  for (const name of Object.keys(tables) as (keyof Tables)[]) {
    arena[name] = 2 * arena.work;
    arena.work += roundUp(tables[name] / 2, CACHE_LINE);
  }
  for (const name of Object.keys(areas) as (keyof Areas)[]) {
    arena[name] = arena.work;
    arena.work += roundUp(areas[name], CACHE_LINE);
  }
  return arena;
}
