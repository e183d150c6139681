/** The bytes [from, to). */
export interface Range {
  readonly from: number;
  readonly to: number;
}

/** Ranges that may overlap. Those within a factor of two in length share a sorted list, which bounds how far back a search looks. */
export class Ranges<Item extends Range> {
  private readonly byLength = new Map<number, Item[]>();

  add(item: Item): void {
    const sorted = this.byLength.get(lengthClass(item));
    if (sorted) sorted.splice(firstFrom(sorted, item.from), 0, item);
    else this.byLength.set(lengthClass(item), [item]);
  }

  remove(item: Item): void {
    const sorted = this.byLength.get(lengthClass(item)) ?? [];
    const place = sorted.indexOf(item, firstFrom(sorted, item.from));
    if (place >= 0) sorted.splice(place, 1);
  }

  /** Those that share a byte with [from, to). */
  overlapping(from: number, to: number): Item[] {
    const found: Item[] = [];
    for (const [power, sorted] of this.byLength) {
      for (let k = firstFrom(sorted, from - 2 ** (power + 1)); k < sorted.length && sorted[k].from < to; k++)
        if (Math.min(to, sorted[k].to) > Math.max(from, sorted[k].from)) found.push(sorted[k]);
    }
    return found;
  }
}

const lengthClass = ({ from, to }: Range): number => Math.floor(Math.log2(to - from + 0.5));

function firstFrom(sorted: Range[], from: number): number {
  let low = 0;
  for (let high = sorted.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (sorted[middle].from >= from) high = middle;
    else low = middle + 1;
  }
  return low;
}
