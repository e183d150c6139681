import { type Steps, yieldToEventLoop } from '@taskfront/runtime';
import { addMultiple, type ComplexVector, dot } from '@taskfront/sparse';
import { type Sign, split } from './real-form';

/** The real form's null space holds each complex vector twice: as z and as i z. Gram and Schmidt pick half of it. */
export function* complexBasis(real: Float64Array[], sign: Sign, signal?: AbortSignal): Steps<ComplexVector[]> {
  const basis: ComplexVector[] = [];
  const squares = real.map(() => 1);
  while (2 * basis.length + 1 < real.length) {
    const longest = real[squares.reduce((best, square, k) => (square > squares[best] ? k : best), 0)];
    const length = Math.sqrt(dot(longest, longest));
    const z = longest.map((value) => value / length);
    const turned = z.map((_, k) => (k % 2 ? z[k - 1] : -z[k + 1]));
    for (const [k, vector] of real.entries()) {
      for (const unit of [z, turned]) {
        const share = dot(unit, vector);
        addMultiple(vector, -share, unit);
        squares[k] -= share * share;
      }
    }
    basis.push(split(z, sign));
    yield* yieldToEventLoop(signal);
  }
  return basis;
}
