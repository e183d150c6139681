// Update tiles live in slots of blockSize² doubles, assigned when the graph is recorded. A slot is one handle, so its
// next owner waits for its last reader: that alone holds tasks back to the planned memory, and it cannot deadlock.
import { Integers } from '@taskfront/runtime';

/** A queue of free slots, with the front that last read each. */
class FreeSlots {
  readonly slots: Integers = new Integers();
  readonly readers: Integers = new Integers();
  head = 0;

  get size(): number {
    return this.slots.count - this.head;
  }
}

export class Slots {
  private readonly holds: Integers = new Integers();
  private readonly free: FreeSlots = new FreeSlots();
  /** Freed by the front at hand. Taking these would chain its extend-adds one after another. */
  private readonly fresh: FreeSlots = new FreeSlots();
  private front = 0;
  private lowest = 0;

  /** `slack` free slots are left to age, so that a new owner seldom waits. It is all that threads add to memory. */
  constructor(private readonly slack: number) {}

  get count(): number {
    return this.holds.count;
  }

  /** The next slots are for the fronts up to `front`, which wait for those from `lowest` on anyway. */
  begin(front: number, lowest: number): void {
    const { free, fresh } = this;
    for (let q = fresh.head; q < fresh.slots.count; q++) {
      free.slots.push(fresh.slots.at[q]);
      free.readers.push(this.front);
    }
    fresh.head = 0;
    fresh.slots.count = 0;
    this.front = front;
    this.lowest = lowest;
  }

  /** A slot, held once. */
  take(): number {
    const slot = this.choose();
    this.holds.at[slot] = 1;
    return slot;
  }

  hold(slot: number): void {
    this.holds.at[slot]++;
  }

  drop(slot: number): void {
    if (--this.holds.at[slot] === 0) this.fresh.slots.push(slot);
  }

  private choose(): number {
    const { free, fresh, holds } = this;
    if (free.size > 0 && (this.slack === 0 || free.readers.at[free.readers.count - 1] >= this.lowest)) {
      free.readers.count--;
      return free.slots.at[--free.slots.count];
    }
    if (free.size + fresh.size <= this.slack) {
      holds.push(0);
      return holds.count - 1;
    }
    const oldest = free.size > 0 ? free : fresh;
    return oldest.slots.at[oldest.head++];
  }
}
