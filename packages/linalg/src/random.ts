import type { Random } from '@taskfront/sparse';

/** Between −1 and 1. */
export const uniform = (random: Random): number => (random.below(1 << 30) + 0.5) / (1 << 29) - 1;

export function randomVector(random: Random, length: number): Float64Array {
  const vector = new Float64Array(length);
  for (let k = 0; k < length; k++) vector[k] = uniform(random);
  return vector;
}
