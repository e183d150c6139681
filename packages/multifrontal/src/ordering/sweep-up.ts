/** An engine collects garbage each time that buffers have grown by about this much, and needs a few turns to finish. */
const PRESSURE_BYTES = 2 ** 26 + 1;
const TURNS = 4;

/**
 * Has this thread give back the scratch arrays of an analysis. A worker makes no garbage while it factorizes, so they
 * would otherwise stay and add to the peak. The buffers made here are never touched, and so take no memory.
 */
export function sweepUp(): void {
  try {
    for (let turn = 0; turn < TURNS; turn++) new ArrayBuffer(PRESSURE_BYTES);
  } catch {
    // An allocation that fails has collected the garbage first.
  }
}
