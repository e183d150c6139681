// What src/words.ts, the typed arrays and Math mean in compiled code.
import { borrowBytes, shrink, take } from './memory';

export { giveBack, mark, release } from './memory';

const PREFIX: usize = 16;

/** An array is the address of its elements, which are stored as E and read as V. Its length lies before them. */
@unmanaged
export class Elements<E, V> {
  static create<E, V>(length: i32): Elements<E, V> {
    const start = take(u64(PREFIX) + u64(u32(length)) * sizeof<E>()) + PREFIX;
    store<i32>(start - 4, length);
    return changetype<Elements<E, V>>(start);
  }

  @inline get length(): i32 {
    return load<i32>(changetype<usize>(this) - 4);
  }

  @inline address(index: i32): usize {
    return changetype<usize>(this) + (usize(index) << alignof<E>());
  }

  @inline read(index: i32): V {
    return load<E>(this.address(index)) as V;
  }

  @inline write(index: i32, value: V): V {
    store<E>(this.address(index), value as E);
    return value;
  }

  /** Returns the new value. */
  @inline add(index: i32, amount: V): V {
    return this.write(index, this.read(index) + amount);
  }

  fill(value: V, start: i32 = 0, end: i32 = -1): Elements<E, V> {
    const stop = end < 0 ? this.length : end;
    if (start >= stop) return this;
    // Whether all its bytes are alike, which those of -0 are not.
    if (isInteger<E>() ? value === 0 || value === -1 : reinterpret<u64>(f64(value)) === 0) {
      memory.fill(this.address(start), u8(value), usize(stop - start) << alignof<E>());
    } else {
      for (let k = start; k < stop; k++) this.write(k, value);
    }
    return this;
  }

  set(source: Elements<E, V>, start: i32 = 0): void {
    memory.copy(this.address(start), source.address(0), usize(source.length) << alignof<E>());
  }
}

export function scratch(length: i32): Elements<i32, i32> {
  return Elements.create<i32, i32>(length);
}

export function reserve(length: i32): Elements<i32, i32> {
  return scratch(length);
}

export function borrow(room: Elements<i32, i32>, from: i32, to: i32): void {
  borrowBytes(room.address(from), room.address(to));
}

export function realScratch(length: i32): Elements<f64, f64> {
  return Elements.create<f64, f64>(length);
}

export function integersFrom(array: Elements<i32, i32>, start: i32): Elements<i32, i32> {
  return changetype<Elements<i32, i32>>(array.address(start));
}

export function realsFrom(array: Elements<f64, f64>, start: i32): Elements<f64, f64> {
  return changetype<Elements<f64, f64>>(array.address(start));
}

export function shortened(array: Elements<i32, i32>, length: i32): Elements<i32, i32> {
  shrink(array.address(array.length), array.address(length));
  store<i32>(changetype<usize>(array) - 4, length);
  return array;
}

export function highWord(value: f64): i32 {
  return i32(reinterpret<i64>(value) >> 32);
}

export function powerOfTwo(exponent: i32): f64 {
  return reinterpret<f64>(i64(exponent + 1023) << 52);
}

/** As JavaScript rounds. Adding 0.5 would round too. */
export function rounded(value: f64): f64 {
  const above = ceil(value);
  return above - 0.5 > value ? above - 1 : above;
}
