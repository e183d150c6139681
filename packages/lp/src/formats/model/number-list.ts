import { allocate } from '@taskfront/sparse';

type Numbers = Float64Array | Int32Array | Uint8Array;

const FIRST_CAPACITY = 64;

/** A typed array that grows. It stays off the JavaScript heap, which a large model would exhaust. */
export class NumberList<T extends Numbers> {
  length = 0;
  /** Holds the items and spare room. A push may replace it. */
  items: T;

  constructor(private readonly type: { new (length: number): T; BYTES_PER_ELEMENT: number }) {
    this.items = new type(FIRST_CAPACITY);
  }

  push(value: number): void {
    if (this.length === this.items.length) {
      const grown = allocate(this.type, 2 * this.length);
      grown.set(this.items);
      this.items = grown;
    }
    this.items[this.length++] = value;
  }

  view(): T {
    return this.items.subarray(0, this.length) as T;
  }

  copy(): T {
    return this.items.slice(0, this.length) as T;
  }
}
