import { Byte } from './byte';
import { roundDecimal } from './decimal';

/** How many bytes past a line's end scanNumber may look at. */
export const LOOK_AHEAD = 4;

/**
 * Reads the decimal number at `start` into `out[slot]`, correctly rounded, and returns where it ends: -1 if none starts
 * here. The exponent's letter may be Fortran's D. The value is not returned, since the engine would box it.
 */
export function scanNumber(view: DataView, start: number, out: Float64Array, slot: number): number {
  let p = start;
  let byte = view.getUint8(p);
  // Signs come at random, so a branch on them would mostly be mispredicted.
  const negative = +(byte === Byte.Minus);
  p += negative | +(byte === Byte.Plus);

  // The first 15 significant digits go to the head and the next 15 to the tail, which keeps both exact.
  const first = p;
  let point = -1;
  let head = 0;
  let tail = 0;
  let tailDigits = 0;
  let exponent = 0;
  for (; ; p++) {
    byte = view.getUint8(p);
    const digit = byte - Byte.Zero;
    if (digit >>> 0 > 9) {
      if (byte !== Byte.Point || point >= 0) break;
      point = p;
      for (; head < 1e11; p += 4) {
        const four = fourDigits(view.getInt32(p + 1, true));
        if (four < 0) break;
        head = head * 1e4 + four;
      }
    } else if (head < 1e14) {
      head = head * 10 + digit;
    } else if (tailDigits < 15) {
      tail = tail * 10 + digit;
      tailDigits++;
    } else {
      exponent++;
    }
  }
  if (p - first === (point < 0 ? 0 : 1)) return -1;
  if (point >= 0) exponent -= p - point - 1;

  const lowerCase = byte | 32;
  if (lowerCase === Byte.LowerE || lowerCase === Byte.LowerD) {
    const sign = view.getUint8(++p);
    const down = +(sign === Byte.Minus);
    p += down | +(sign === Byte.Plus);
    const digits = p;
    let written = 0;
    for (let digit = view.getUint8(p) - Byte.Zero; digit >>> 0 <= 9; digit = view.getUint8(++p) - Byte.Zero) {
      written = written * 10 + digit;
    }
    if (p === digits) return -1;
    // Beyond this the engine decides, and up to it integer arithmetic is exact.
    exponent = written > 1e9 ? 1e9 : exponent + Math.imul(written, 1 - 2 * down);
  }
  const magnitude = roundDecimal(head, tail, tailDigits, exponent);
  out[slot] = magnitude * (1 - 2 * negative);
  if (Number.isNaN(magnitude)) out[slot] = askEngine(view, start, p);
  return p;
}

/** The number that four ASCII digits spell, the first in the lowest byte, or -1 if any is no digit. */
function fourDigits(word: number): number {
  const digits = word ^ 0x30303030;
  if ((digits | (digits + 0x06060606)) & 0xf0f0f0f0) return -1;
  const pairs = (Math.imul(digits, 10) + (digits >> 8)) & 0x00ff00ff;
  return (pairs & 255) * 100 + (pairs >> 16);
}

function askEngine(view: DataView, start: number, end: number): number {
  return parseNumber(new TextDecoder().decode(new Uint8Array(view.buffer, view.byteOffset + start, end - start)));
}

/** The value of `text` if all of it is a decimal number (as for scanNumber), "inf" or "infinity". Otherwise NaN. */
export function parseNumber(text: string): number {
  if (/^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i.test(text)) return Number(text.replace(/d/i, 'e'));
  if (/^[+-]?inf(inity)?$/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  return NaN;
}
