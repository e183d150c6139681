// The real or complex values of one variable, in the order of the file.
import type { TaskfrontError } from '@taskfront/errors';
import { parseNumber } from '../input/number';
import type { TextScanner } from '../input/text-scanner';
import { GrowingArray } from './growing-array';

const PAIR = /^\(([^,]+),([^,]+)\)$/;

export class Numbers {
  private readonly re = new GrowingArray();
  private readonly im?: GrowingArray;
  private readonly isSingle: boolean;
  /** Inf, NaN and NA are a fault only in the variable that is chosen. */
  private notFinite?: TaskfrontError;

  constructor(
    private readonly text: TextScanner,
    type: string,
  ) {
    this.im = type.includes('complex') ? new GrowingArray() : undefined;
    this.isSingle = type.startsWith('float');
  }

  /** Takes the next field of the line. A complex value is "(re,im)", or a real number. */
  read(): void {
    const { text, re, im } = this;
    const start = text.position;
    const plain = im === undefined ? this.rounded(text.number()) : NaN;
    if (Number.isFinite(plain)) {
      re.push(plain);
      return;
    }
    text.position = start;
    const field = text.word();
    const pair = im && PAIR.exec(field);
    re.push(this.spelled(pair?.[1] ?? field));
    im?.push(this.spelled(pair?.[2] ?? '0'));
  }

  /** The real part, and the imaginary part if there is one. */
  parts(): Float64Array[] {
    if (this.notFinite !== undefined) throw this.notFinite;
    return this.im === undefined ? [this.re.view()] : [this.re.view(), this.im.view()];
  }

  /** Octave may write only as many digits as tell one single from the next. */
  private rounded(value: number): number {
    return this.isSingle ? Math.fround(value) : value;
  }

  private spelled(field: string): number {
    const value = this.rounded(parseNumber(field));
    if (Number.isFinite(value)) return value;
    if (Number.isNaN(value) && !/^[+-]?nan?$/i.test(field)) throw this.text.numberError(field);
    this.notFinite ??= this.text.notFiniteError(field);
    return value;
  }
}
