// Yann Collet's XXH32. It needs only 32-bit products, so plain JavaScript runs it faster than a disk delivers.

const PRIME_1 = 0x9e3779b1 | 0;
const PRIME_2 = 0x85ebca77 | 0;
const PRIME_3 = 0xc2b2ae3d | 0;
const PRIME_4 = 0x27d4eb2f;
const PRIME_5 = 0x165667b1;

const rotated = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));
const mixed = (lane: number, word: number): number =>
  Math.imul(rotated((lane + Math.imul(word, PRIME_2)) | 0, 13), PRIME_1);

/** Of the first `count` words, which are a multiple of four. */
function inLanes(words: Int32Array, count: number, seed: number): number {
  let a = (seed + PRIME_1 + PRIME_2) | 0;
  let b = (seed + PRIME_2) | 0;
  let c = seed | 0;
  let d = (seed - PRIME_1) | 0;
  for (let k = 0; k < count; k += 4) {
    a = mixed(a, words[k]);
    b = mixed(b, words[k + 1]);
    c = mixed(c, words[k + 2]);
    d = mixed(d, words[k + 3]);
  }
  return (rotated(a, 1) + rotated(b, 7) + rotated(c, 12) + rotated(d, 18)) | 0;
}

/** Of the first `count` words. */
export function checksum(words: Int32Array, count: number, seed: number): number {
  let hash = ((count >= 4 ? inLanes(words, count & -4, seed) : seed + PRIME_5) + 4 * count) | 0;
  for (let k = count & -4; k < count; k++)
    hash = Math.imul(rotated((hash + Math.imul(words[k], PRIME_3)) | 0, 17), PRIME_4);
  hash = Math.imul(hash ^ (hash >>> 15), PRIME_2);
  hash = Math.imul(hash ^ (hash >>> 13), PRIME_3);
  return hash ^ (hash >>> 16);
}
