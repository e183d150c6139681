// The loops as the native addon has them. They reach any memory, so arrays can be lent to them and need no copy.
import { stop } from './stop';
import { ARRAYS, type ArrayName, type Copy, type Layout, type NumberArray, Values } from './values';

/** See dense/native/run-loops.h. */
export interface NativeLoops {
  callLoop(frame: Float64Array, reach: (bytes: number) => void): number | undefined;
  addressOf(array: NumberArray): number;
}

/** As in dense/native/call-loops.h. */
// biome-ignore format: a list
enum Frame { Entry, Arguments, Base = 11, Length, Set, Size = 16 }
// biome-ignore format: a list
enum Ending { Stopped = 1, Refused = 3 }

/** For loops that call kernels: their heap, and the place of its instruction set among the addon's. */
export interface KernelHeap {
  doubles: Float64Array;
  set: number;
}

const baseOf = (native: NativeLoops, buffer: ArrayBufferLike): number => native.addressOf(new Uint8Array(buffer, 0, 1));

/** `names` are those of the entries, in order. They hold on to the buffer, since the addon has only its address. */
export function openNative(
  native: NativeLoops,
  names: string[],
  buffer: ArrayBufferLike,
  reach: (bytes: number) => void,
  kernels?: KernelHeap,
): Record<string, (...numbers: number[]) => number> {
  const frame = new Float64Array(Frame.Size);
  const held = { frame, buffer };
  frame[Frame.Base] = baseOf(native, buffer);
  frame[Frame.Length] = kernels?.doubles.length ?? 0;
  frame[Frame.Set] = kernels?.set ?? -1;
  const { callLoop } = native;
  const entry =
    (number: number) =>
    (...numbers: number[]): number => {
      const { frame } = held;
      frame[Frame.Entry] = number;
      for (let k = 0; k < numbers.length; k++) frame[Frame.Arguments + k] = numbers[k];
      const ending = callLoop(frame, reach);
      if (ending !== undefined) fail(ending, frame);
      return frame[Frame.Entry];
    };
  const exports: Record<string, (...numbers: number[]) => number> = {};
  for (let k = 0; k < names.length; k++) exports[names[k]] = entry(k);
  return exports;
}

function fail(ending: number, frame: Float64Array): void {
  if (ending === Ending.Stopped) stop(frame[Frame.Arguments], frame[Frame.Arguments + 1]);
  throw new RangeError(
    ending === Ending.Refused ? "a kernel's operand lies outside its memory" : 'a loop has run out of its stack',
  );
}

/** In bytes. A smaller array lies among the engine's objects, and has no address until it is moved out. */
const LEAST_LENT = 128;

const isArray = (layout: Layout): layout is ArrayName => typeof layout === 'string' && layout in ARRAYS;

/** Each field takes eight bytes, and an array twice that: its address and its length. */
export class NativeValues extends Values {
  /** The arrays that the loops may still read, each after its address. */
  private lent: [number, NumberArray][] = [];
  private readonly base: number;

  /** With `inPlace`, other arrays are copied in, since threads may go on reading them after their owner has gone. */
  constructor(
    private readonly native: NativeLoops,
    ...rest: ConstructorParameters<typeof Values>
  ) {
    super(...rest);
    this.base = baseOf(native, this.view.buffer);
  }

  override forget(): void {
    this.lent = [];
  }

  override write(layout: Layout, value: unknown, later?: Copy[]): number {
    if (typeof value === 'number') return value;
    if (typeof layout === 'string' && !isArray(layout)) return Number(value);
    const at = this.take(16 * (typeof layout === 'object' ? layout.fields.length : 1));
    if (typeof layout === 'string') this.putArray(at, layout, value as NumberArray, later);
    else this.putFields(at, layout.fields, value as Record<string, unknown>, later);
    return this.base + at;
  }

  override read(layout: Layout, number: number): unknown {
    if (typeof layout === 'string')
      return isArray(layout) ? this.arrayAt(number - this.base, layout) : super.read(layout, number);
    const value: Record<string, unknown> = {};
    let at = number - this.base;
    for (const { 0: name, 1: field } of layout.fields) {
      if (isArray(field)) value[name] = this.arrayAt(at, field);
      else value[name] = this.read(field, field === 'real' ? this.view.getFloat64(at, true) : this.wholeAt(at));
      at += isArray(field) ? 16 : 8;
    }
    return value;
  }

  private putFields(
    start: number,
    fields: [string, Layout, number][],
    value: Record<string, unknown>,
    later?: Copy[],
  ): void {
    for (let k = 0, at = start; k < fields.length; k++, at += 8) {
      const { 0: name, 1: field } = fields[k];
      if (isArray(field)) {
        this.putArray(at, field, value[name] as NumberArray, later);
        at += 8;
      } else if (field === 'real') this.view.setFloat64(at, value[name] as number, true);
      else this.putWhole(at, this.write(field, value[name], later));
    }
  }

  private putArray(at: number, layout: ArrayName, array: NumberArray, later?: Copy[]): void {
    const Type = ARRAYS[layout];
    let address: number;
    if (this.inPlace ? array.buffer === this.inPlace : this.views.has(array)) address = this.base + array.byteOffset;
    else if (!this.inPlace && array instanceof Type && array.byteLength >= LEAST_LENT) {
      address = this.native.addressOf(array);
      this.lent.push([address, array]);
    } else {
      const offset = this.take(array.length * Type.BYTES_PER_ELEMENT);
      this.fill(new Type(this.view.buffer as ArrayBuffer, offset, array.length), array, later);
      address = this.base + offset;
    }
    this.putWhole(at, address);
    this.putWhole(at + 8, array.length);
  }

  /** A result may be an array that was lent, or the start of one. */
  private arrayAt(at: number, layout: ArrayName): NumberArray {
    const [address, length] = [this.wholeAt(at), this.wholeAt(at + 8)];
    const offset = address - this.base;
    if (offset >= 0 && offset <= this.view.byteLength) return this.viewOf(layout, offset, length);
    const [, lent] = this.lent.find(([start, array]) => start === address && array.length >= length) as [
      number,
      NumberArray,
    ];
    return lent.subarray(0, length);
  }

  private putWhole(at: number, value: number): void {
    this.view.setInt32(at, value, true);
    this.view.setInt32(at + 4, Math.floor(value / 2 ** 32), true);
  }

  private wholeAt(at: number): number {
    return this.view.getUint32(at, true) + 2 ** 32 * this.view.getInt32(at + 4, true);
  }
}
