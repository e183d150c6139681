import { allocate } from '@taskfront/sparse';

const FIRST_SLOTS = 64;
const FNV_BASIS = 0x811c9dc5;
const FNV_PRIME = 0x01000193;

/** Numbers names in the order in which they come. It is a hash table with linear probing, as a Map ends at 2²⁴ keys. */
export class NameTable {
  readonly names: string[] = [];
  /** Pairs of a hash and 1 + the number of its name, or 0 in a free slot. At most half of the slots are taken. */
  private slots = new Int32Array(2 * FIRST_SLOTS);

  /** The number of `name`, or -1. */
  find(name: string): number {
    const { slots, names } = this;
    const hash = hashOf(name);
    const mask = slots.length - 2;
    for (let p = hash & mask; ; p = (p + 2) & mask) {
      const index = slots[p + 1] - 1;
      if (index < 0 || (slots[p] === hash && names[index] === name)) return index;
    }
  }

  /** Gives a new name the next number. */
  add(name: string): number {
    const count = this.names.push(name);
    if (4 * count > this.slots.length) {
      const old = this.slots;
      this.slots = allocate(Int32Array, 2 * old.length);
      for (let p = 0; p < old.length; p += 2) if (old[p + 1] !== 0) this.place(old[p], old[p + 1]);
    }
    this.place(hashOf(name), count);
    return count - 1;
  }

  private place(hash: number, entry: number): void {
    const { slots } = this;
    const mask = slots.length - 2;
    let p = hash & mask;
    while (slots[p + 1] !== 0) p = (p + 2) & mask;
    slots[p] = hash;
    slots[p + 1] = entry;
  }
}

/** FNV-1a, with its better high bits folded into the low ones that choose the slot. */
function hashOf(name: string): number {
  let hash = FNV_BASIS;
  for (let k = 0; k < name.length; k++) hash = Math.imul(hash ^ name.charCodeAt(k), FNV_PRIME);
  return hash ^ (hash >>> 15);
}
