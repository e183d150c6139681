import { exact } from '../output/pieces';
import type { VectorsToWrite } from '../output/writer';

/** A column for each vector, or two for a complex one. */
export function* tableLines(vectors: VectorsToWrite, delimiter: ',' | ' '): Generator<string> {
  const columns = vectors.flat();
  const isComplex = columns.length > vectors.length;
  // The heading pairs the parts, and tells "1,5" from one and a half.
  if (isComplex || (delimiter === ',' && columns.length > 1)) {
    const names = vectors.flatMap((_, j) => (isComplex ? [`x${j + 1}_re`, `x${j + 1}_im`] : `x${j + 1}`));
    yield `${names.join(delimiter)}\n`;
  }
  for (let i = 0; i < columns[0].length; i++) yield `${columns.map((column) => exact(column[i])).join(delimiter)}\n`;
}
