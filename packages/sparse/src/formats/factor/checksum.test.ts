import { expect, test } from 'vitest';
import { loadedAddon } from '../../../../dense/src/index';
import { checksumInJavaScript } from './checksum';

// From the reference implementation, through python3-xxhash.
test.each([
  [0, 0, 0x02cc5d05],
  [1, 1, 0x77f498c8],
  [3, 0, 0xfb4fc8aa],
  [4, 2654435761, 0x20a7b12d],
  [9, 0, 0x4c4051b5],
  [5003, 77, 0xa646bbc4],
])('XXH32 of %i words with the seed %i', (count, seed, expected) => {
  const words = Int32Array.from({ length: count }, (_, k) => Math.imul(k * k, 2654435761) + k);
  expect(checksumInJavaScript(words, seed | 0) >>> 0).toBe(expected);
  if (loadedAddon()) expect(loadedAddon().checksum(words, seed | 0)).toBe(expected);
});
