// Predicts the memory that a factor takes, from the sizes in its plan.

import { KEPT_BYTES } from '@taskfront/loops';
import type { Fronts } from './layout';
import { doublesOf, doublesOfTables, type Entries, type Sizes } from './sizes';

/** A task with its arguments, accesses, edges and counters. */
const TASK_BYTES = 112;

/**
 * Compiled code, the pooled workspace and a first thread take this much. A process pays it once for all its factors, so a
 * small one counts no more of it than this share of L.
 */
const PROCESS_BYTES = 48 * 2 ** 20;
const PROCESS_SHARE = 1 / 4;

/**
 * Out-of-core the pooled workspace is given back. But with L gone, lesser things show: the process counts up to a larger
 * share of L, and each task with the garbage of its recording.
 */
const PAGED_PROCESS_BYTES = 50 * 2 ** 20;
const PAGED_PROCESS_SHARE = 2 / 3;
const RECORDING_BYTES = 400;

/** Out-of-core, the peak counts a refined solve too: of this many right-hand sides, with so many vectors for each, and that many more. */
export const LEAST_REFINED = 4;
export const REFINED_VECTORS = 2;
const RESIDUAL_VECTORS = 5;

/** Out-of-core the analysis is often the peak, so it counts so many more bytes a column, for a dissection on several threads. */
const DISSECTION_BYTES = 130;

export interface Footprint {
  fronts: Fronts;
  sizes: Sizes;
  /** Doubles: see Plan. */
  workSize: number;
  room: number;
  tasks: number;
  threads: number;
}

/** The tree and the fronts' arrays, with what the heap holds of them again; A's pattern; and for pivoting, the scaling and labels. */
function bytesOutsideStore(fronts: Fronts, { entries, values }: Entries): number {
  const { n, supernodes, rows, form, sides } = fronts;
  const pivoting = fronts.dynamic ? 32 * sides * n + rows.byteLength + (sides - 1) * 12 * entries : 0;
  return 4 * (2 * n + values + 8 * supernodes) + rows.byteLength + 2 * form.buffer.byteLength + pivoting;
}

const bytesInStore = ({ sizes, workSize, room, tasks }: Footprint): number =>
  8 * (doublesOf(sizes) + workSize + room) + TASK_BYTES * tasks;

/** Without threads: while the factor is held, and before that. `workspace` is the analysis's. */
export function peaksOf(
  footprint: Footprint,
  request: Entries & { workspace: number; isPaged: boolean; threadBytes: number },
): [held: number, before: number] {
  const { fronts, sizes } = footprint;
  const { workspace, isPaged } = request;
  const factorBytes = 8 * fronts.factorAt[fronts.supernodes];
  // Several threads are counted apart.
  const pagedProcess = PAGED_PROCESS_BYTES + (footprint.threads === 1 ? request.threadBytes : 0);
  const process = isPaged
    ? Math.min(pagedProcess, Math.ceil(PAGED_PROCESS_SHARE * factorBytes)) + RECORDING_BYTES * footprint.tasks
    : Math.min(PROCESS_BYTES, PROCESS_SHARE * factorBytes);
  const beside = process + bytesOutsideStore(fronts, request);
  if (!isPaged) return [bytesInStore(footprint) + beside, workspace];
  // A refinement's vectors take the place of the write buffers.
  const refinement = Math.max(0, fronts.n * (RESIDUAL_VECTORS + REFINED_VECTORS * LEAST_REFINED) - sizes.areas.buffers);
  // The tables are made in a workspace, beside a copy of the pattern, while the caller's values are held.
  const tables = 16 * doublesOfTables(sizes) + 4 * (request.entries + fronts.rows.length) + 8 * sizes.areas.values;
  const analysis = workspace > 0 ? workspace + KEPT_BYTES + DISSECTION_BYTES * fronts.n + PAGED_PROCESS_BYTES : 0;
  return [bytesInStore(footprint) + 8 * refinement + beside, Math.max(tables + beside, analysis)];
}
