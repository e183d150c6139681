import assert from 'node:assert/strict';
import { setImmediate, setTimeout } from 'node:timers/promises';

/** Round-off stays far below this in these problems, and a task that ran on wrong data far above. */
const TOLERANCE = 1e-9;

/** Numbers, or arrays of them. */
export function assertNear(what, found, expected, tolerance = TOLERANCE) {
  const [a, b] = [found, expected].map((value) => (typeof value === 'number' ? [value] : value));
  assert.equal(a.length, b.length, what);
  let [error, size] = [0, 1];
  for (let k = 0; k < a.length; k++) {
    error = Math.max(error, Math.abs(a[k] - b[k]));
    size = Math.max(size, Math.abs(b[k]));
  }
  assert(error <= tolerance * size, `${what} differs from the one-thread result by ${error / size}`);
}

/** Most often nothing, since back-to-back calls are the hard case. */
export function linger(random) {
  if (random.chance(0.6)) return undefined;
  return random.chance(0.5) ? setImmediate() : setTimeout(random.between(1, 15));
}

export const ABORTED = Symbol('aborted');

/** Now and then aborts the call. Resolves to its result, or to ABORTED if it rejected with the signal's reason. */
export async function mayAbort(random, call, { share = 0.12, within = 6 } = {}) {
  const [aborts, after] = [random.chance(share), random.between(0, within)];
  if (!aborts) return await call(undefined);
  const controller = new AbortController();
  const outcome = call(controller.signal);
  void (after === 0 ? setImmediate() : setTimeout(after)).then(() => controller.abort(ABORTED));
  return await outcome.catch((reason) => (reason === ABORTED ? reason : Promise.reject(reason)));
}
