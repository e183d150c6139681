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

test.skipIf(!loadedAddon()).each([6, 9, 1024])('the addon checks eight blocks of %i words at once', (block) => {
  const words = Int32Array.from({ length: 8 * block }, (_, k) => Math.imul(k * k, 2654435761) + k);
  for (let at = 0, sum = -5; at < words.length; at += block) {
    sum = checksumInJavaScript(words.subarray(at, at + block - 2), sum);
    words[at + block - 2] = sum;
  }
  const { haveChecksums } = loadedAddon();
  expect([haveChecksums(words, -5), haveChecksums(words, 0)]).toEqual([true, false]);
  for (let k = 0; k < words.length; k++) {
    // The caller checks a block's number.
    const altered = words.with(k, words[k] ^ (1 << k));
    expect(haveChecksums(altered, -5)).toBe(k % block === block - 1);
  }
});
