import { checkFields, invalid, OBJECT, type Rule, warnOfUnknownFields } from '@taskfront/errors';

type Numbers = Float64Array | Int32Array;

export function checkTile(name: string, tile: Float64Array, rows: number, cols: number): void {
  if (!(Number.isInteger(rows) && Number.isInteger(cols) && rows >= 0 && cols >= 0)) {
    throw invalid(`The sizes of ${name} must be whole numbers, not ${rows} and ${cols}.`);
  }
  if (!(tile instanceof Float64Array) || tile.length < rows * cols) {
    throw invalid(`${name} must be a Float64Array of at least ${rows} × ${cols} numbers.`);
  }
}

/** Whether the first `length` elements of one array share memory with the first `otherLength` of the other. */
export function overlaps(one: Numbers, length: number, other: Numbers, otherLength: number): boolean {
  const distance = other.byteOffset - one.byteOffset;
  const isNear = distance < length * one.BYTES_PER_ELEMENT && -distance < otherLength * other.BYTES_PER_ELEMENT;
  return isNear && length > 0 && otherLength > 0 && one.buffer === other.buffer;
}

/** Refuses a bad value, and warns of a misspelt name. */
export function checkOptions<T extends object>(call: string, options: T, rules: Record<keyof T, Rule>): void {
  const owner = `The options of ${call}`;
  if (!OBJECT[1](options)) throw invalid(`${owner} must be an object, not ${String(options)}.`);
  const names = Object.keys(rules);
  warnOfUnknownFields(owner, options, names);
  const known: Partial<T> = {};
  for (const name of names as (keyof T)[]) known[name] = options[name];
  checkFields(owner, known, rules);
}
