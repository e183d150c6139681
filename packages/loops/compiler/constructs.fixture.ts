// Each construct of the subset. constructs.test.ts calls every export, with values that suit its parameters.
import {
  borrow,
  shortened as cut,
  giveBack,
  highWord,
  integer,
  integersFrom,
  mark,
  powerOfTwo,
  real,
  realScratch,
  realsFrom,
  release,
  reserve,
  STRETCH,
  scratch,
  stop,
} from '@taskfront/loops';

const THIRD = 1 / 3;
const MILLION = 1e6;
const WIDE: real = 2 ** 20;
const MINUS_ZERO = -0;
enum Side {
  Left = -1,
  Right = 1 << 10,
  Both,
}
const PAST_SIDES = Side.Both + STRETCH;

/** Small enough for any product. */
const small = (a: number): number => a % 1000;
/** An index of the arrays that the test gives. */
const index = (a: number): number => a & 3;

export const arithmetic = (a: number, b: number): number => small(a) * small(b) - -small(a) + (b % 7);
export const wrapping = (a: number, b: number): number => ((a + b - 1) | 0) ^ Math.imul(a + 1, b) ^ ((a + b) >>> 1);
export const bits = (a: number, b: number): number =>
  (a & ~b) | ((a << b) ^ (a >> b) ^ ((a >>> b) | 0)) | Math.clz32(a);
export const quotient = (a: number, b: number): real => a / b + (small(a) * 3) / 7 / 2;
export const widened = (a: number, b: number): real => real(a) * b + WIDE * a + 0.5 * b + a * 1e3 + 1;
export const realArithmetic = (x: real, y: real): real => x * y - x / y + -x;
export const realRemainder = (x: real, y: real): real => x % y;
export const constants = (a: number): real => THIRD + (a % MILLION) + Side.Left + Side.Right + PAST_SIDES;
export const builtInConstants = (x: real): real => x * Math.PI + Math.LN2 / Math.SQRT2 + Number.EPSILON;
export const limits = (x: real): number =>
  +(x < Number.POSITIVE_INFINITY) +
  2 * +(x > Number.NEGATIVE_INFINITY) +
  4 * +(x > Number.MAX_VALUE) +
  8 * +Number.isNaN(x) +
  16 * +Number.isFinite(x);
export const signedZero = (flag: boolean): real => (flag ? MINUS_ZERO : Number.NaN);
export const least = (x: real, y: real): real => Math.min(x, y);
export const largest = (x: real, y: real): real => Math.max(Math.abs(x), Math.sqrt(y));
export const leastOfMixed = (a: number, x: real): real => Math.min(a, x) + Math.max(x, a) + Math.max(1, x) + 1;
export const leastOfIntegers = (a: number, b: number): number => Math.min(a, b) ^ Math.max(2, Math.abs(small(b)));
export const floor = (x: real): real => real(Math.floor(x));
export const ceil = (x: real): real => real(Math.ceil(x));
export const round = (x: real): real => real(Math.round(x));
export const toIntegers = (x: real): number =>
  Math.abs(x) < 1e6
    ? Math.floor(x) + 3 * Math.ceil(x) + 5 * Math.round(x) + 7 * (x | 0) + integer(real(Math.floor(x)))
    : 0;
export const exponents = (x: real, a: number): real => (Number.isNaN(x) ? 0 : highWord(x)) + powerOfTwo(small(a));
export const comparisons = (a: number, x: real): number => +(a < x) + 2 * +(a === x) + 4 * +(x >= a) + 8 * +(x !== a);
export const logic = (a: number, flag: boolean): boolean => (a > 0 && flag) || !(a < -1 || flag);
export const truthiness = (a: number, x: real): number =>
  (a ? 1 : 0) + (x ? 2 : 0) + (a && !x ? 4 : 0) + (x || a ? 8 : 0);
export const literalsInConditions = (a: number): number =>
  (1 << a ? 1 : 0) + (1 - small(a) ? 2 : 0) + (1 + small(a) ? 4 : 0) + (256 & a ? 8 : 0) + +!(1 & a);
export const literalsAmongReals = (a: number): real => 0.5 + (1 << a) + (3 & a) + (7 % (a | 1)) + ~a;
export const shiftAsReal = (a: number): real => 1 << a;
export const shiftInQuotient = (a: number): real => (1 << a) / 2 + real(~1 >>> 1) + real(-1 >>> 1) + ~2;
export const mixedChoice = (a: number, x: real): real => (a > 0 ? a : x) + (a > 1 ? 1 : 0.5);

export function updates(a: number, x: real): real {
  let n = small(a);
  let sum = x;
  n += 2;
  n *= 3;
  n -= n++ + --n;
  n %= 17;
  n <<= 3;
  n |= 5;
  n &= 255;
  n ^= a >> 24;
  n >>= 1;
  n >>>= 2;
  sum /= 3;
  sum *= n;
  sum -= sum++;
  return sum + n;
}

export function loops(a: number): number {
  let count = 0;
  for (let i = 0, j = 9; i < j; i++, j--) {
    if (i === index(a)) continue;
    else if (j === 5 + index(a)) break;
    count += i * j;
  }
  while (count > 20) count -= 7;
  do count++;
  while (count & 3);
  return count;
}

export function cases(a: number): number {
  switch (a) {
    case Side.Left:
    case 1:
      return 5;
    case 2:
      break;
    default:
      return 7;
  }
  return 9;
}

export function scopes(a: number): number {
  const n = index(a);
  let sum = 0;
  for (let k = 0; k < 2; k++) {
    const n = k + 10;
    sum += n;
  }
  return sum + n;
}

const scaled = (a: number, by = 2, negates = false, shift: real = 0.5): real => (negates ? -a : a) * by + shift;
export const defaults = (a: number): real => scaled(small(a)) + scaled(small(a), 3, true) + scaled(1, 1, false, a);
const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));
export const recursion = (a: number): number => factorial(a & 7);

export function stops(a: number): number {
  if (a < 0) stop(1, a);
  return a;
}

export function elements(x: Int32Array, a: number): Int32Array {
  let k = index(a);
  x[k++] = k;
  x[k] = k++;
  x[0] += k++;
  x[--k]++;
  x[1] -= x[k];
  x[x[2]-- & 3] = ++x[3];
  x[4] = x[5] = x.length;
  return x;
}

export function realElements(x: Float64Array, y: real, a: number): Float64Array {
  x[0] += y;
  x[1] -= y;
  x[2] = a;
  x[3]++;
  x[4] = --x[5];
  return x;
}

export function narrowElements(short: Int16Array, bytes: Uint8Array, a: number): number {
  short[0] = small(a);
  bytes[1] = a & 255;
  bytes[2] += 100;
  return (
    short[0] * 40 -
    bytes[1] +
    bytes[2] * bytes[2] +
    short[1]-- +
    new Uint8Array(3).fill(200)[2] +
    new Int16Array(2).fill(-1)[1]
  );
}

export function fills(a: number, x: real): Float64Array {
  const doubles = new Float64Array(9)
    .fill(x, 1)
    .fill(-1, 2, 2 + index(a))
    .fill(5, 8, 7);
  doubles.set(realScratch(2).fill(0), 6);
  doubles[8] = scratch(2).fill(a)[1];
  return doubles;
}

export function views(x: Int32Array, y: Float64Array, a: number): Int32Array {
  const tail = integersFrom(x, index(a)).fill(7, 1, 2);
  tail[0] = +(realsFrom(y, index(a))[1] > 0);
  integersFrom(tail, 1).set(scratch(1).fill(9), 1);
  return cut(x, 5);
}

export function stacks(a: number): number {
  const kept = scratch(2).fill(a);
  const room = reserve(200);
  const top = mark();
  scratch(50).fill(-1);
  release(top);
  const cleared = new Int32Array(50);
  borrow(room, 0, 200);
  const borrowed = scratch(4).fill(3);
  giveBack();
  return kept[1] ^ cleared[49] ^ borrowed[3];
}

export function atomics(x: Int32Array, a: number): Int32Array {
  Atomics.store(x, 0, a);
  x[2] = Atomics.add(x, 1, a);
  x[3] = Atomics.compareExchange(x, 0, 1, Atomics.load(x, 4));
  return x;
}

class Counter {
  count = 3;
  isOdd = false;
  next: Counter | null = null;
  readonly log: Int32Array = new Int32Array(4);

  constructor(
    private readonly step: number,
    public weight: real,
  ) {}

  get total(): real {
    const { next } = this;
    return this.count * this.weight + (next ? next.count : 0);
  }

  advance(): Counter {
    this.log[index(this.count++)] = this.count;
    this.count += this.step;
    this.isOdd = !this.isOdd;
    return this;
  }
}

export function classes(a: number, x: real): real {
  const counter = new Counter(small(a), x).advance();
  const { count, isOdd: odd } = counter;
  if (a > 0) counter.next = new Counter(1, 2).advance();
  return counter.total + count + +odd + counter.log[3] + +(counter.next === null) + +(counter === counter.advance());
}

interface Size {
  isFull: boolean;
  n: number;
}
interface Weights {
  total: real;
  weights: Float64Array;
  unused?: string;
}
interface Both extends Size, Weights {
  inner: Size;
}

const sizeOf = ({ n }: Size): number => n;

export function interfaces(both: Both): Both {
  const { weights, inner } = both;
  let n = sizeOf(both);
  return {
    total: both.total + THIRD,
    weights,
    n: n++,
    inner: { n: n++ + inner.n, isFull: true },
    isFull: !both.isFull,
  };
}

interface Limits {
  MILLION: number;
  THIRD: real;
}
export const shorthandConstants = (): Limits => ({ MILLION, THIRD });

interface Holder {
  size: Size;
}
function replace(holder: Holder): number {
  holder.size = { n: 100, isFull: false };
  return 1;
}

export function orderOfFields(a: number): number {
  const first: Size = { n: small(a), isFull: true };
  const holder: Holder = { size: first };
  holder.size.n = replace(holder);
  const second = holder.size;
  holder.size.n += replace(holder);
  return first.n + 1000 * second.n + MILLION * holder.size.n;
}

const put = (x: Int32Array, k: number): void => x.set(scratch(1).fill(k), k);

export function expressionsAsStatements(x: Int32Array, flag: boolean): Int32Array {
  let k = 0;
  flag ? x[0]++ : k++;
  flag && k++ > 0;
  for (; k < 3; x[k]--, k++) put(x, 5);
  return x;
}

export function inferredLocals(a: number, flag: boolean): real {
  const bit = +flag;
  let sum = +flag + +flag;
  let byte = new Uint8Array(1).fill(255)[0];
  let side = Side.Left;
  let mixed = flag ? 1 : 0.5;
  sum += 2 * bit;
  byte += 300;
  side += 1025;
  mixed /= 4;
  return sum + byte + side + mixed - small(a) * -bit + Math.abs(-3) / 2;
}

export function freshLocals(a: number): number {
  let sum = 0;
  for (let k = 0; k < 3; k++) {
    let step: number;
    if (k === index(a)) step = 5;
    else step = k;
    sum = sum++ + step + sum;
  }
  return sum;
}

export function subtractions(x: Float64Array, y: real, a: number): Float64Array {
  x.fill(y);
  x[0] -= small(a);
  x[1] -= 0;
  x[2] -= y;
  x[3] -= a;
  x[4] = -0;
  return x;
}
