// JavaScript's side of assembly/checked.ts.
import type { Copy, Layout, NumberArray } from '../values';
import { Values } from '../values';

const FAULTS = [
  'index out of bounds',
  'integer overflow',
  'not an integer',
  'remainder by zero',
  'array has no length',
];
const POISON = 0x7ff8dead;
/** In doubles. A larger lease may be meant to stay mostly untouched. */
const MOST_POISONED = 2 ** 24;

export function markUnset({ buffer, byteOffset }: Float64Array, start: number, size: number): void {
  if (size <= MOST_POISONED) new Int32Array(buffer, byteOffset + 8 * start, 2 * size).fill(POISON);
}

export const trapsOf = (module: WebAssembly.Module): WebAssembly.ModuleImports => ({
  trap(fault: number, site: number): never {
    const [sites] = WebAssembly.Module.customSections(module, 'sites');
    throw new Error(`${new TextDecoder().decode(sites).split('\n')[site]}: ${FAULTS[fault]}`);
  },
});

const isArray = (layout: Layout): boolean => typeof layout === 'string' && layout.endsWith('Array');

/** An array goes in and out as a BigInt, which its callers only pass on. */
export class CheckedValues extends Values {
  override write(layout: Layout, value: unknown, later?: Copy[]): number {
    const number = super.write(layout, value, later);
    if (layout === 'number' && (number | 0) !== number)
      throw new Error(`An argument is not a 32-bit integer: ${value}`);
    if (!isArray(layout)) return number;
    return (BigInt(number) | (BigInt((value as NumberArray).length) << 32n)) as unknown as number;
  }

  override read(layout: Layout, number: number | bigint): unknown {
    return super.read(layout, typeof number === 'bigint' ? Number(BigInt.asUintN(32, number)) : number);
  }

  protected override store(field: Layout, at: number, number: number): void {
    if (isArray(field)) this.view.setBigUint64(at, BigInt(number), true);
    else super.store(field, at, number);
  }
}
