// An access is one number: the handle, then three bits of mode. Of the first three modes, the stronger has the larger value.
export const READ = 1;
export const COMMUTE = 2;
export const WRITE = 3;
/** Changes that run beside each other, since each has a part or a copy of its own. Every other mode is ordered against them. */
export const SHARED_WRITE = 4;

export const accessTo = (handle: number, mode: number): number => (handle << 3) | mode;
export const reads = (handle: number): number => accessTo(handle, READ);
export const commutes = (handle: number): number => accessTo(handle, COMMUTE);
export const writes = (handle: number): number => accessTo(handle, WRITE);

export const handleOf = (access: number): number => access >> 3;
export const modeOf = (access: number): number => access & 7;

/** The one access that stands for two to the same handle. */
export function merged(a: number, b: number): number {
  return a !== b && modeOf(Math.max(a, b)) === SHARED_WRITE ? writes(handleOf(a)) : Math.max(a, b);
}
