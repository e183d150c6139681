// A pair passes its check with a little of other eigenvectors in it. Making one of those orthogonal to it would spoil that
// one, the more so if the first is long or its value is huge. Taking the overlap out of the first mends both.
import { type Steps, yieldToEventLoop } from '@taskfront/runtime';
import { addMultiple, addProduct, dot } from '@taskfront/sparse';
import { type Pair, type Pencil, pairsOf } from './pencil';

/** Eigenvectors are this near to orthogonal. Removing so little of one whose value is huge would spoil the other. */
export const SLACK = 2e-12;
/** Removing an overlap changes the other inner products by its square. */
const MOST_OVERLAP = 1e-6;

/** Adds the pair of x to those found, and changes them to be orthogonal to it; unless any would then fail its check. */
export function* addByMending(
  pencil: Pencil,
  found: Pair[],
  x: Float64Array<ArrayBuffer>,
  worstError: number,
  signal: AbortSignal | undefined,
): Steps<boolean> {
  const { metric, copies, n } = pencil;
  const weighed = (v: Float64Array): Float64Array => (metric ? addProduct(metric, v, 1, new Float64Array(n)) : v);
  const length = Math.sqrt(dot(x, weighed(x)));
  const unit = x.map((entry) => entry / length);
  const added = pairsOf(pencil, unit);
  if (!(added[0].backwardError <= worstError)) return false;
  const images = added.map(({ vector }) => weighed(vector));
  const mended = [...found];
  for (let k = 0; k < found.length; k += copies) {
    const overlaps = images.map((image) => dot(found[k].vector, image));
    const most = Math.max(...overlaps.map(Math.abs));
    yield* yieldToEventLoop(signal);
    if (most <= SLACK) continue;
    if (!(most <= MOST_OVERLAP)) return false;
    const vector = found[k].vector.slice();
    for (const [c, overlap] of overlaps.entries()) addMultiple(vector, -overlap, added[c].vector);
    mended.splice(k, copies, ...pairsOf(pencil, vector));
    if (!(mended[k].backwardError <= Math.max(worstError, found[k].backwardError))) return false;
  }
  found.splice(0, found.length, ...mended, ...added);
  return true;
}
