// Yann Collet's XXH32, of whole words. It needs only 32-bit products, so JavaScript alone keeps up with most disks.
import { accelerator } from '../../matrix/storage/accelerator';

const PRIME_1 = 0x9e3779b1 | 0;
const PRIME_2 = 0x85ebca77 | 0;
const PRIME_3 = 0xc2b2ae3d | 0;
const PRIME_4 = 0x27d4eb2f;
const PRIME_5 = 0x165667b1;

/** Words for one call of `mix`. An engine runs its best code only from a call's start. */
const STRIDE = 2048;

const rotated = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));

/** The words [from, to) are a multiple of four. With a helper or a named prime, a bundle runs this at half the speed. */
function mix(lanes: Int32Array, words: Int32Array, from: number, to: number): void {
  let a = lanes[0];
  let b = lanes[1];
  let c = lanes[2];
  let d = lanes[3];
  for (let k = from; k < to; k += 4) {
    a = (a + Math.imul(words[k], 0x85ebca77)) | 0;
    b = (b + Math.imul(words[k + 1], 0x85ebca77)) | 0;
    c = (c + Math.imul(words[k + 2], 0x85ebca77)) | 0;
    d = (d + Math.imul(words[k + 3], 0x85ebca77)) | 0;
    a = Math.imul((a << 13) | (a >>> 19), 0x9e3779b1);
    b = Math.imul((b << 13) | (b >>> 19), 0x9e3779b1);
    c = Math.imul((c << 13) | (c >>> 19), 0x9e3779b1);
    d = Math.imul((d << 13) | (d >>> 19), 0x9e3779b1);
  }
  lanes[0] = a;
  lanes[1] = b;
  lanes[2] = c;
  lanes[3] = d;
}

export function checksumInJavaScript(words: Int32Array, seed: number): number {
  const count = words.length;
  const lanes = Int32Array.of(seed + PRIME_1 + PRIME_2, seed + PRIME_2, seed, seed - PRIME_1);
  for (let k = 0; k < count - 3; k += STRIDE) mix(lanes, words, k, Math.min(count & -4, k + STRIDE));
  const joined = rotated(lanes[0], 1) + rotated(lanes[1], 7) + rotated(lanes[2], 12) + rotated(lanes[3], 18);
  let hash = ((count >= 4 ? joined : seed + PRIME_5) + 4 * count) | 0;
  for (let k = count & -4; k < count; k++)
    hash = Math.imul(rotated((hash + Math.imul(words[k], PRIME_3)) | 0, 17), PRIME_4);
  hash = Math.imul(hash ^ (hash >>> 15), PRIME_2);
  hash = Math.imul(hash ^ (hash >>> 13), PRIME_3);
  return hash ^ (hash >>> 16);
}

export const checksum = (words: Int32Array, seed: number): number =>
  (accelerator()?.checksum ?? checksumInJavaScript)(words, seed) | 0;
