// Divides heaps among several users. Free parts are found by their size, and free neighbours merge.
import type { Heap } from './heap';

/** A slab is a list of parts in the order of their addresses, of which no two neighbours are free. */
export interface Part {
  heap: Heap;
  start: number;
  size: number;
  before: Part | undefined;
  after: Part | undefined;
  /** Its index in its bin, or TAKEN. */
  place: number;
}

const TAKEN = -1;

const binOf = (size: number): number => 31 - Math.clz32(size);

export class Slabs {
  /** The doubles of all slabs, free or not. */
  size = 0;
  /** Bin k holds the free parts of 2ᵏ to 2ᵏ⁺¹ − 1 doubles. */
  private readonly bins = Array.from({ length: 32 }, (): Part[] => []);

  /** Makes the heap a slab, and takes its first `size` doubles. */
  open(heap: Heap, size: number): Part {
    const { start, end } = heap;
    this.size += end - start;
    return this.cut({ heap, start, size: end - start, before: undefined, after: undefined, place: TAKEN }, size);
  }

  /** Of this heap, or of any. From the least bin that fits, so that large stretches stay whole; and there what was freed last, which is warm. */
  take(size: number, heap?: Heap): Part | undefined {
    for (let bin = binOf(size); bin < this.bins.length; bin++) {
      const free = this.bins[bin];
      for (let place = free.length - 1; place >= 0; place--)
        if (free[place].size >= size && (!heap || free[place].heap === heap))
          return this.cut(this.unlist(free[place]), size);
    }
    return undefined;
  }

  /** Returns the heap if that is now all free and the slabs hold more than `kept` doubles. It is then no slab any more. */
  giveBack(given: Part, kept: number): Heap | undefined {
    let part = given;
    if (part.after && part.after.place !== TAKEN) merge(part, this.unlist(part.after));
    if (part.before && part.before.place !== TAKEN) part = merge(this.unlist(part.before), part);
    if (part.before || part.after || this.size <= kept) return void this.list(part);
    this.size -= part.size;
    return part.heap;
  }

  /** Frees what the part has past `size`. */
  private cut(part: Part, size: number): Part {
    if (part.size === size) return part;
    const { heap, start, after } = part;
    const rest = { heap, start: start + size, size: part.size - size, before: part, after, place: TAKEN };
    if (after) after.before = rest;
    part.after = rest;
    part.size = size;
    this.list(rest);
    return part;
  }

  private list(part: Part): void {
    part.place = this.bins[binOf(part.size)].push(part) - 1;
  }

  private unlist(part: Part): Part {
    const free = this.bins[binOf(part.size)];
    const last = free.pop() as Part;
    if (last !== part) free[part.place] = last;
    last.place = part.place;
    part.place = TAKEN;
    return part;
  }
}

function merge(first: Part, second: Part): Part {
  first.size += second.size;
  first.after = second.after;
  if (second.after) second.after.before = first;
  return first;
}
