// An access is one number: the handle, then two bits of mode. A stronger mode has a larger value.
export const READ = 1;
export const COMMUTE = 2;
export const WRITE = 3;

export const accessTo = (handle: number, mode: number): number => (handle << 2) | mode;
export const reads = (handle: number): number => accessTo(handle, READ);
export const commutes = (handle: number): number => accessTo(handle, COMMUTE);
export const writes = (handle: number): number => accessTo(handle, WRITE);

export const handleOf = (access: number): number => access >> 2;
export const modeOf = (access: number): number => access & 3;
