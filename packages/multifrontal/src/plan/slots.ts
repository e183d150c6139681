// Update tiles live in slots of blockSize² doubles, assigned when the graph is recorded. A slot is one handle, so its
// next owner waits for its last reader: that alone holds tasks back to the planned memory, and it cannot deadlock.

/** A queue of free slots, with the front that last read each. */
class FreeSlots {
  readonly slots: number[] = [];
  readonly readers: number[] = [];
  head = 0;

  get size(): number {
    return this.slots.length - this.head;
  }
}

export class Slots {
  count = 0;
  private readonly holds: number[] = [];
  private readonly free = new FreeSlots();
  /** Freed by the front at hand. Taking these would chain its extend-adds one after another. */
  private fresh = new FreeSlots();
  private front = 0;
  private lowest = 0;

  /** `slack` free slots are left to age, so that a new owner seldom waits. It is all that threads add to memory. */
  constructor(private readonly slack: number) {}

  /** The next slots are for the fronts up to `front`, which wait for those from `lowest` on anyway. */
  begin(front: number, lowest: number): void {
    const { free, fresh } = this;
    for (let q = fresh.head; q < fresh.slots.length; q++) {
      free.slots.push(fresh.slots[q]);
      free.readers.push(this.front);
    }
    this.fresh = new FreeSlots();
    this.front = front;
    this.lowest = lowest;
  }

  /** A slot, held once. */
  take(): number {
    const slot = this.choose();
    this.holds[slot] = 1;
    return slot;
  }

  hold(slot: number): void {
    this.holds[slot]++;
  }

  drop(slot: number): void {
    if (--this.holds[slot] === 0) this.fresh.slots.push(slot);
  }

  private choose(): number {
    const { free, fresh } = this;
    if (free.size > 0 && (this.slack === 0 || free.readers[free.readers.length - 1] >= this.lowest)) {
      free.readers.pop();
      return free.slots.pop() as number;
    }
    if (free.size + fresh.size <= this.slack) return this.count++;
    const oldest = free.size > 0 ? free : fresh;
    return oldest.slots[oldest.head++];
  }
}
