import { exact } from '../output/pieces';
import type { Writer } from '../output/writer';

const fieldOf = (parts: unknown[]): string => (parts.length === 2 ? 'complex' : 'real');

const valueAt = ([re, im]: Float64Array[], p: number): string =>
  im === undefined ? exact(re[p]) : `${exact(re[p])} ${exact(im[p])}`;

export const matrixMarketWriter: Writer = {
  *matrix({ parts, symmetry }) {
    const { rows, cols, colPtr, rowIdx } = parts[0];
    const values = parts.map((part) => part.values);
    yield `%%MatrixMarket matrix coordinate ${fieldOf(parts)} ${symmetry}\n${rows} ${cols} ${colPtr[cols]}\n`;
    for (let j = 0; j < cols; j++) {
      for (let p = colPtr[j]; p < colPtr[j + 1]; p++) yield `${rowIdx[p] + 1} ${j + 1} ${valueAt(values, p)}\n`;
    }
  },

  *vectors(vectors) {
    const rows = vectors[0][0].length;
    yield `%%MatrixMarket matrix array ${fieldOf(vectors[0])} general\n${rows} ${vectors.length}\n`;
    for (const parts of vectors) for (let i = 0; i < rows; i++) yield `${valueAt(parts, i)}\n`;
  },
};
