// By hand, since JSON.stringify loses the sign of a zero and needs the whole text in one string.
import { exact } from '../output/pieces';
import type { Writer } from '../output/writer';

function* list(values: ArrayLike<number>): Generator<string> {
  yield '[';
  for (let k = 0; k < values.length; k++) yield k === 0 ? exact(values[k]) : `,${exact(values[k])}`;
  yield ']';
}

function* fields(lists: Record<string, ArrayLike<number>>): Generator<string> {
  for (const [k, [name, values]] of Object.entries(lists).entries()) {
    yield `${k === 0 ? '' : ','}"${name}":`;
    yield* list(values);
  }
}

export const jsonWriter: Writer = {
  *matrix({ parts: [re, im], symmetry }) {
    const { rows, cols, colPtr, rowIdx, values, symmetric } = re;
    yield `{"rows":${rows},"cols":${cols},${im ? `"symmetry":"${symmetry}"` : `"symmetric":${symmetric}`},`;
    yield* fields(im ? { colPtr, rowIdx, re: values, im: im.values } : { colPtr, rowIdx, values });
    yield '}\n';
  },

  *vectors(vectors) {
    const isList = vectors.length > 1;
    for (const [j, [re, im]] of vectors.entries()) {
      if (isList) yield j === 0 ? '[' : ',\n';
      if (im === undefined) {
        yield* list(re);
      } else {
        yield '{';
        yield* fields({ re, im });
        yield '}';
      }
    }
    yield isList ? ']\n' : '\n';
  },
};
