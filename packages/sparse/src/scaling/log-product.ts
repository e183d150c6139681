import { powerOfTwo } from '@taskfront/loops';
import { exponentOf } from '../matrix/powers-of-two';

/** Lifts a subnormal number, whose exponent cannot be read from its bits. */
const LIFT = 64;
/** Of the series below. The next is under 2⁻⁶⁰ of the first. */
const TERMS = 12;

/** The logarithm of a product of any size. It takes only +, −, × and ÷, since each engine rounds Math.log in its own way. */
export class LogProduct {
  /** The product is fraction · 2^exponent. */
  private fraction = 1;
  private exponent = 0;

  times(factor: number): void {
    const size = Math.abs(factor);
    if (!(size > 0 && size < Number.POSITIVE_INFINITY)) this.fraction *= size;
    else if (size < 2 ** -1022) {
      this.times(size * powerOfTwo(LIFT));
      this.exponent -= LIFT;
    } else {
      const exponent = exponentOf(size);
      this.fraction *= size / powerOfTwo(exponent);
      this.exponent += exponent;
    }
    if (this.fraction < 2 || this.fraction === Number.POSITIVE_INFINITY) return;
    this.fraction /= 2;
    this.exponent++;
  }

  /** log f = 2 (z + z³/3 + z⁵/5 + …), with z = (f − 1) / (f + 1) and f within √2 of 1. */
  get value(): number {
    if (this.fraction === 0) return Number.NEGATIVE_INFINITY;
    if (!Number.isFinite(this.fraction)) return this.fraction;
    const halved = Number(this.fraction > Math.SQRT2);
    const f = this.fraction / (1 + halved);
    const z = (f - 1) / (f + 1);
    let sum = 0;
    for (let k = TERMS - 1; k >= 0; k--) sum = sum * z * z + 1 / (2 * k + 1);
    return 2 * z * sum + (this.exponent + halved) * Math.LN2;
  }
}
