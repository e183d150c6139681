// Correctly rounded decimal-to-binary conversion in double-double arithmetic. A product is known to about 2^-96, so
// it decides the rounding unless it lies that close to a midpoint between doubles; the caller then asks the engine.
import { productError } from '../../matrix/norms';

const EXACT_POWERS = Float64Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));

/** Within this range no partial product of a 30-digit significand overflows or becomes subnormal. */
const MAX_EXPONENT = 260;

/** Generous cover for the arithmetic's error, and for digits dropped after the 30th. */
const RELATIVE_ERROR = 2 ** -90;

/** 10^e as a high and a low double, at 2 (e + MAX_EXPONENT). Each is filled in on first use. */
const powers = new Float64Array(2 * (2 * MAX_EXPONENT + 1));

function fillPower(exponent: number): void {
  const power = 10n ** BigInt(Math.abs(exponent));
  const shift = exponent < 0 ? power.toString(2).length + 128 : 0;
  const scaled = exponent < 0 ? (1n << BigInt(shift)) / power : power;
  const unit = 1 / Number(1n << BigInt(shift));
  const high = Number(scaled);
  powers[2 * (exponent + MAX_EXPONENT)] = high * unit;
  powers[2 * (exponent + MAX_EXPONENT) + 1] = Number(scaled - BigInt(high)) * unit;
}

/**
 * The double nearest to (head · 10^tailDigits + tail) · 10^exponent, or NaN where this method cannot tell. `head`
 * and `tail` are below 10^15, and there is a tail only after a head of at least 10^11.
 */
export function roundDecimal(head: number, tail: number, tailDigits: number, exponent: number): number {
  if (tail === 0) {
    // Both operands are exact, so the one operation rounds correctly (Clinger).
    const total = exponent + tailDigits;
    if (total <= 0 && total >= -22) return head / EXACT_POWERS[-total];
    if (total > 0 && total <= 22) return head * EXACT_POWERS[total];
  }
  if (exponent < -MAX_EXPONENT || exponent > MAX_EXPONENT) return NaN;
  const slot = 2 * (exponent + MAX_EXPONENT);
  if (powers[slot] === 0) fillPower(exponent);
  const power = powers[slot];

  const shifted = head * EXACT_POWERS[tailDigits];
  const high = shifted + tail;
  const low = shifted - high + tail + productError(head, EXACT_POWERS[tailDigits], shifted);
  const product = high * power;
  const rest = productError(high, power, product) + (high * powers[slot + 1] + low * power);
  const margin = product * RELATIVE_ERROR;
  const below = product + (rest - margin);
  return below === product + (rest + margin) ? below : NaN;
}
