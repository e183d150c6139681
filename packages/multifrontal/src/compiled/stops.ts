// How a codelet stops its run. Compiled code cannot throw, so it imports these.
import { TaskfrontError } from '@taskfront/errors';

/** The task that throws this has done nothing that it cannot do again. */
export const OUT_OF_ROOM = 'The room for delayed pivots ran out.';

export function runOutOfRoom(): void {
  throw new TaskfrontError('TOO_LARGE', OUT_OF_ROOM);
}

/** The index is the planned pivot's. The caller of the graph finds out why: see diagnosis.ts. */
export function failPivot(index: number): void {
  throw new TaskfrontError('SINGULAR', 'A pivot failed.', { index });
}
