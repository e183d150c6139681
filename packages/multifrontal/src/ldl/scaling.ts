import type { SparseMatrix } from '@taskfront/sparse';

/** Each pass halves the logarithm of the imbalance, so this many cover the range of a double. */
const MOST_PASSES = 14;

const bits = new DataView(new ArrayBuffer(8));
/** By the biased exponent of a row's largest entry: the power of two nearest to the inverse of its square root. */
const CORRECTIONS = Float64Array.from({ length: 2048 }, (_, biased) => 2 ** -Math.trunc((biased - 1022.5) / 2));

/**
 * Ruiz's symmetric equilibration, by powers of two so that scaling rounds nothing: the largest entry of each row of
 * S A S lies between 1/4 and 4. An empty row keeps the scale 1.
 */
export function equilibrate({ cols, colPtr, rowIdx, values }: SparseMatrix): Float64Array {
  const scale = new Float64Array(cols).fill(1);
  const largest = new Float64Array(cols);
  for (let pass = 0, changed = true; changed && pass < MOST_PASSES; pass++) {
    changed = false;
    for (let j = 0; j < cols; j++) {
      const own = scale[j];
      let most = largest[j];
      for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
        const i = rowIdx[p];
        const size = Math.abs(values[p]) * own * scale[i];
        if (size > most) most = size;
        if (size > largest[i]) largest[i] = size;
      }
      // No later column touches row j.
      largest[j] = 0;
      if (most === 0 || (most >= 0.25 && most < 4)) continue;
      bits.setFloat64(0, most);
      scale[j] *= CORRECTIONS[bits.getUint16(0) >> 4];
      changed = true;
    }
  }
  return scale;
}
