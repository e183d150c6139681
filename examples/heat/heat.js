import { read, readWrite } from 'taskfront/runtime';
import { step } from './codelets.js';

export const codelets = new URL('./codelets.js', import.meta.url);

/** The two n × n grids take turns, and have the same values on their edges. Returns the one with the result. */
export function sequentialHeat([u, next], n, steps) {
  for (let t = 0; t < steps; t++, [u, next] = [next, u]) step([u, next.subarray(n, n * (n - 1))], [n]);
  return u;
}

/** A band starts its next step as soon as its two neighbours have finished this one. */
export function heat(runtime, [u, next], n, steps, band = 100) {
  for (let t = 0; t < steps; t++, [u, next] = [next, u]) {
    for (let top = 1; top < n - 1; top += band) {
      const [from, to] = [n * top, n * Math.min(top + band, n - 1)];
      runtime.submit('step', [read(runtime.slice(u, from - n, to + n)), readWrite(runtime.slice(next, from, to))], [n]);
    }
  }
  return runtime.waitFor(u);
}
