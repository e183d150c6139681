// A product with a power of two rounds nothing.
import { highWord, powerOfTwo, type real } from '@taskfront/loops';

const MOST_EXPONENT = 1000;

export const exponentOf = (value: real): number => ((highWord(value) & 0x7fffffff) >> 20) - 1023;

export const factorOf = (exponent: number): real =>
  powerOfTwo(Math.min(MOST_EXPONENT, Math.max(-MOST_EXPONENT, exponent)));

/** The power of two that brings a magnitude to between 1 and 2; for 0, it is 1. */
export const unitFor = (size: real): real => (size === 0 ? 1 : factorOf(-exponentOf(size)));
