import { roundDecimal } from './decimal';

const [PLUS, MINUS, POINT, ZERO, LOWER_D, LOWER_E] = [43, 45, 46, 48, 100, 101];

/** A head below this can take another digit and stay exact. */
const HEAD_LIMIT = 1e14;
const MAX_TAIL_DIGITS = 15;

export interface Cursor {
  bytes: Uint8Array;
  position: number;
}

/**
 * Reads a decimal number, correctly rounded, and moves the cursor past it. The exponent's letter may be Fortran's D.
 * Gives NaN if no number starts here. A byte that is no part of the number must follow it.
 */
export function scanNumber(cursor: Cursor): number {
  const bytes = cursor.bytes;
  const start = cursor.position;
  let p = start;
  const negative = bytes[p] === MINUS;
  if (negative || bytes[p] === PLUS) p++;

  const first = p;
  let point = -1;
  let head = 0;
  let tail = 0;
  let tailDigits = 0;
  let exponent = 0;
  for (; ; p++) {
    const digit = bytes[p] - ZERO;
    if (digit >>> 0 > 9) {
      if (digit !== POINT - ZERO || point >= 0) break;
      point = p;
    } else if (head < HEAD_LIMIT) {
      head = head * 10 + digit;
    } else if (tailDigits < MAX_TAIL_DIGITS) {
      tail = tail * 10 + digit;
      tailDigits++;
    } else {
      exponent++;
    }
  }
  if (p - first === (point < 0 ? 0 : 1)) return NaN;
  if (point >= 0) exponent -= p - point - 1;

  const letter = bytes[p] | 32;
  if (letter === LOWER_E || letter === LOWER_D) {
    const sign = bytes[++p];
    if (sign === MINUS || sign === PLUS) p++;
    const digits = p;
    let written = 0;
    for (; (bytes[p] - ZERO) >>> 0 <= 9; p++) written = written * 10 + (bytes[p] - ZERO);
    if (p === digits) return NaN;
    exponent += sign === MINUS ? -written : written;
  }
  cursor.position = p;
  const magnitude = roundDecimal(head, tail, tailDigits, exponent);
  if (Number.isNaN(magnitude)) return parseNumber(new TextDecoder().decode(bytes.subarray(start, p)));
  return negative ? -magnitude : magnitude;
}

/** The value of `text` if all of it is a decimal number (as for scanNumber), "inf" or "infinity". Otherwise NaN. */
export function parseNumber(text: string): number {
  if (/^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i.test(text)) return Number(text.replace(/d/i, 'e'));
  if (/^[+-]?inf(inity)?$/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  return NaN;
}
