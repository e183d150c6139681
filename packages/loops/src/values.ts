// Moves arguments and results between JavaScript and the memory of the compiled loops. An interface goes field by field.
// An instance of a class stays there, and JavaScript holds its address; so it may for an interface that was written once.

export const ARRAYS = { Int32Array, Int16Array, Uint8Array, Float64Array };
export type ArrayName = keyof typeof ARRAYS;
export type NumberArray = Int32Array | Int16Array | Uint8Array | Float64Array;
export type Copy = [target: NumberArray, source: NumberArray];

/** An interface has only the fields that the loops use, each with its offset. compiler/lower.js writes these. */
export type Layout =
  | 'void'
  | 'number'
  | 'real'
  | 'boolean'
  | ArrayName
  | { bytes: number; fields: [name: string, layout: Layout, offset: number][] };

export interface Signature {
  parameters: Layout[];
  result: Layout;
}

/** The bytes before an array's elements. The last four hold its length. */
const PREFIX = 16;

export class Values {
  protected view: DataView;
  protected readonly views = new WeakSet<object>();

  constructor(
    private readonly memory: { buffer: ArrayBufferLike },
    private readonly allocate: (bytes: number) => number,
    private readonly copy: (...copy: Copy) => void,
    /** Any view of this buffer of the memory goes by its address, though it has no length there. */
    protected readonly inPlace?: ArrayBufferLike,
  ) {
    this.view = new DataView(memory.buffer);
  }

  /** Lets go of the arrays that were lent to the loops. */
  forget(): void {}

  /** Returns the number that stands for the value in a call. With `later`, arrays are listed there and not yet copied. */
  write(layout: Layout, value: unknown, later?: Copy[]): number {
    if (typeof value === 'number') return value;
    if (typeof layout === 'object') {
      const address = this.take(layout.bytes);
      for (const [name, field, offset] of layout.fields)
        this.store(field, address + offset, this.write(field, (value as Record<string, unknown>)[name], later));
      return address;
    }
    if (!(layout in ARRAYS)) return Number(value);
    const array = value as NumberArray;
    // A result of an earlier call is there already.
    if (this.inPlace ? array.buffer === this.inPlace : this.views.has(array)) return array.byteOffset;
    const address = this.take(PREFIX + array.byteLength) + PREFIX;
    this.view.setInt32(address - 4, array.length, true);
    const target = new ARRAYS[layout as ArrayName](this.view.buffer as ArrayBuffer, address, array.length);
    this.fill(target, array, later);
    return address;
  }

  /** Its arrays are views of the memory. */
  read(layout: Layout, number: number): unknown {
    if (layout === 'boolean') return number !== 0;
    if (layout === 'void' || layout === 'number' || layout === 'real') return number;
    const address = number >>> 0;
    const { view } = this;
    if (typeof layout === 'string') return this.viewOf(layout, address, view.getInt32(address - 4, true));
    const value: Record<string, unknown> = {};
    for (const [name, field, offset] of layout.fields) {
      const at = address + offset;
      const stored =
        field === 'real'
          ? view.getFloat64(at, true)
          : field === 'boolean'
            ? view.getUint8(at)
            : view.getInt32(at, true);
      value[name] = this.read(field, stored);
    }
    return value;
  }

  /** Call when the memory may have grown. */
  refresh(): void {
    const { buffer } = this.memory;
    if (buffer !== this.view.buffer) this.view = new DataView(buffer);
  }

  protected fill(target: NumberArray, source: NumberArray, later: Copy[] | undefined): void {
    if (later) later.push([target, source]);
    else this.copy(target, source);
  }

  protected viewOf(layout: ArrayName, address: number, length: number): NumberArray {
    const array = new ARRAYS[layout](this.view.buffer as ArrayBuffer, address, length);
    this.views.add(array);
    return array;
  }

  protected store(field: Layout, at: number, number: number): void {
    if (field === 'real') this.view.setFloat64(at, number, true);
    else if (field === 'boolean') this.view.setUint8(at, number);
    else this.view.setInt32(at, number, true);
  }

  protected take(bytes: number): number {
    const address = this.allocate(bytes);
    this.refresh();
    // WebAssembly's addresses come back with a sign.
    return address < 0 ? address >>> 0 : address;
  }
}
