/** An engine collects garbage each time that buffers have grown by about this much, and needs a few turns to finish. */
const PRESSURE_BYTES = 2 ** 26 + 1;
const TURNS = 4;

/**
 * Has this thread collect its garbage. An engine does not count shared memory, and a factorization makes little other
 * garbage, so dropped buffers would stay. The buffers made here are never touched, and so take no memory. Unlike the
 * inspector, this needs no permission, and a browser has it too.
 */
export function sweepUp(): void {
  try {
    for (let turn = 0; turn < TURNS; turn++) new ArrayBuffer(PRESSURE_BYTES);
  } catch {
    // An allocation that fails has collected the garbage first.
  }
}
