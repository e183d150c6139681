// A factor is described by nested fields: numbers, words and arrays. Whoever reads them says what each must be.
import type { TaskfrontError } from '@taskfront/errors';
import { firstDamaged, firstNotFinite, type Structure } from '../../matrix/checks';
import { SparseMatrix } from '../../matrix/sparse-matrix';

/** Numbers that are too many to be held twice, as they are written: so many bytes, in pieces that last until the next. */
export class Outflow {
  constructor(
    readonly bytes: number,
    readonly pieces: Iterable<Int32Array | Float64Array>,
  ) {}
}

/** The same, as they are read. Each call fills its target with the next of them. */
export class Inflow {
  constructor(
    readonly bytes: number,
    readonly read: (target: Int32Array | Float64Array) => Promise<void>,
  ) {}
}

export type Description = Record<string, unknown>;

/** Its values may be left out. */
export function describeMatrix(A: SparseMatrix, withValues = true): Description {
  const { rows, cols, symmetric, colPtr, groups } = A;
  const used = <Numbers extends Int32Array | Float64Array>(array: Numbers): Numbers =>
    array.length === A.nnz ? array : (array.subarray(0, A.nnz) as Numbers);
  return {
    rows,
    cols,
    symmetric,
    colPtr,
    rowIdx: used(A.rowIdx),
    values: withValues ? used(A.values) : undefined,
    groups,
  };
}

const MOST_INTEGER = 2 ** 31 - 1;

export class Fields {
  constructor(
    private readonly values: Description,
    /** Makes the error for a field, by its path. */
    private readonly refusal: (path: string) => TaskfrontError,
    /** Whether they came from a factor of this process, and not from a file. */
    readonly areShared = false,
    private readonly path = '',
  ) {}

  check(name: string, isRight: boolean): void {
    if (!isRight) throw this.refusal(this.path + name);
  }

  has(name: string): boolean {
    return this.values[name] !== undefined;
  }

  /** What a factor of this process has put there, unchecked. No file has any. */
  shared<Value>(name: string): Value | undefined {
    return this.areShared ? (this.values[name] as Value) : undefined;
  }

  part(name: string): Fields {
    return this.nested(name, this.values[name]);
  }

  /** What `read` makes of the field, if that is there. */
  optional<Value>(name: string, read: (name: string) => Value): Value | undefined {
    return this.has(name) ? read(name) : undefined;
  }

  list(name: string): Fields[] {
    return this.take<unknown[]>(name, Array.isArray).map((item, k) => this.nested(`${name}[${k}]`, item));
  }

  flag(name: string): boolean {
    return this.take(name, (value) => typeof value === 'boolean');
  }

  word<Word extends string>(name: string, choices: readonly Word[]): Word {
    return this.take(name, (value) => choices.includes(value as Word));
  }

  number(name: string, least = 0, most = Number.MAX_VALUE): number {
    return this.take(name, (value) => typeof value === 'number' && value >= least && value <= most);
  }

  integer(name: string, least = 0, most = MOST_INTEGER): number {
    this.check(name, Number.isInteger(this.values[name]));
    return this.number(name, least, most);
  }

  isArray(name: string): boolean {
    return ArrayBuffer.isView(this.values[name]);
  }

  /** Each from `least` up to, and without, `end`. */
  integers(name: string, length: number | undefined, least: number, end: number): Int32Array {
    const array = this.array(name, Int32Array, length);
    this.check(name, areWithin(array, least, end));
    return array;
  }

  /** Integers that start at 0, and never fall. */
  pointers(name: string, length: number): Int32Array {
    const array = this.array(name, Int32Array, length);
    this.check(name, array[0] === 0 && neverFall(array));
    return array;
  }

  /** Indices below `end`, none of which repeats. */
  distinct(name: string, length: number | undefined, end: number): Int32Array {
    const array = this.integers(name, length, 0, end);
    this.check(name, areDistinct(array, end));
    return array;
  }

  /** Any doubles, since what a factorization computes may have overflowed. */
  reals(name: string, length?: number): Float64Array {
    return this.array(name, Float64Array, length);
  }

  positives(name: string, length: number): Float64Array {
    const array = this.reals(name, length);
    this.check(name, arePositive(array));
    return array;
  }

  /** See describeMatrix. One without values has none. */
  matrix(name: string, withValues = true): SparseMatrix {
    const fields = this.part(name);
    const [rows, cols, symmetric] = [fields.integer('rows'), fields.integer('cols'), fields.flag('symmetric')];
    const colPtr = fields.pointers('colPtr', cols + 1);
    const structure: Structure = {
      rows,
      cols,
      symmetric,
      colPtr,
      rowIdx: fields.array('rowIdx', Int32Array, colPtr[cols]),
    };
    fields.check('rowIdx', (!symmetric || rows === cols) && firstDamaged(structure) < 0);
    const values = withValues ? fields.reals('values', colPtr[cols]) : new Float64Array(0);
    fields.check('values', firstNotFinite(values) < 0);
    const groups = fields.optional('groups', (key) => fields.integers(key, cols, 0, cols));
    return SparseMatrix.wrap({ ...structure, values, groups });
  }

  /** The streams must be read in the order in which they were described. */
  stream(name: string, bytes: number): Inflow {
    return this.take(name, (value) => value instanceof Inflow && value.bytes === bytes);
  }

  private array<Numbers extends Int32Array | Float64Array>(
    name: string,
    Type: new (length: number) => Numbers,
    length: number | undefined,
  ): Numbers {
    return this.take(name, (value) => value instanceof Type && (length ?? value.length) === value.length);
  }

  private take<Value>(name: string, isRight: (value: unknown) => boolean): Value {
    this.check(name, isRight(this.values[name]));
    return this.values[name] as Value;
  }

  private nested(name: string, value: unknown): Fields {
    this.check(name, Object.prototype.toString.call(value) === '[object Object]');
    return new Fields(value as Description, this.refusal, this.areShared, `${this.path}${name}.`);
  }
}

function areWithin(array: Int32Array, least: number, end: number): boolean {
  for (let k = 0; k < array.length; k++) if (array[k] < least || array[k] >= end) return false;
  return true;
}

function neverFall(array: Int32Array): boolean {
  for (let k = 1; k < array.length; k++) if (array[k] < array[k - 1]) return false;
  return true;
}

function areDistinct(indices: Int32Array, end: number): boolean {
  const seen = new Uint8Array(end);
  for (let k = 0; k < indices.length; k++) if (seen[indices[k]]++ > 0) return false;
  return true;
}

function arePositive(array: Float64Array): boolean {
  for (let k = 0; k < array.length; k++) if (!(array[k] > 0)) return false;
  return true;
}
