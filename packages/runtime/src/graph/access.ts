// An access is one number: the handle, then two bits of mode. A stronger mode has a larger value.
export const READ = 1;
export const COMMUTE = 2;
export const WRITE = 3;

export const reads = (handle: number): number => (handle << 2) | READ;
export const commutes = (handle: number): number => (handle << 2) | COMMUTE;
export const writes = (handle: number): number => (handle << 2) | WRITE;

export const handleOf = (access: number): number => access >> 2;
export const modeOf = (access: number): number => access & 3;
