// The choices of the scheduler, apart from its mechanism: locality work stealing with priorities.

/** Each part is on unless switched off, which is for experiments. */
export interface Policy {
  /** A released task stays with the worker that released it. Off, released tasks are dealt to all workers in turn. */
  locality?: boolean;
  /** The longest path to the end of the graph goes first. Off, program order does. */
  priorities?: boolean;
}

/** How much more urgent a farther victim's task must be, as a share. More keeps data near; less serves the critical path. */
const DISTANCE_MARGIN = 0.01;

/**
 * A task that a worker has just released finds its data in that worker's cache, and needs no queue. So it runs next even
 * if a queued task is more urgent by up to this share of the critical path.
 */
export const WARM_MARGIN = 0.01;

/** The queues that a thief compares, the nearest that hold a task. More find a more urgent task, and read more cache lines. */
export const VICTIMS = 8;

export function isWorthTheDistance(farther: number, nearer: number): boolean {
  return farther > nearer + DISTANCE_MARGIN * Math.abs(nearer);
}
