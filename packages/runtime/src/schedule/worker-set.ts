export const NONE = -1;

/** Workers as bits in shared words, so that a search reads one word for every 32 of them. */
export class WorkerSet {
  private readonly end: number;

  constructor(
    private readonly words: Int32Array,
    private readonly start: number,
    workers: number,
  ) {
    this.end = start + Math.ceil(workers / 32);
  }

  add(worker: number): void {
    Atomics.or(this.words, this.start + (worker >> 5), 1 << worker);
  }

  /** Whether it was this call that removed the worker. */
  remove(worker: number): boolean {
    return (Atomics.and(this.words, this.start + (worker >> 5), ~(1 << worker)) & (1 << worker)) !== 0;
  }

  /** The lowest member, or NONE. Its reads are atomic. */
  first(): number {
    for (let at = this.start; at < this.end; at++) {
      const bits = Atomics.load(this.words, at);
      if (bits !== 0) return this.lowest(at, bits);
    }
    return NONE;
  }

  /** Its reads are plain, so it is a hint. */
  get seemsEmpty(): boolean {
    let bits = 0;
    for (let at = this.start; at < this.end; at++) bits |= this.words[at];
    return bits === 0;
  }

  /** The next member around the ring, which may be the worker itself; or NONE. Its reads are plain, so it is a hint. */
  after(worker: number): number {
    const { words, start, end } = this;
    let at = start + (worker >> 5);
    let bits = words[at] & (-2 << worker);
    for (let left = end - start; bits === 0; left--) {
      if (left === 0) return NONE;
      at = at + 1 === end ? start : at + 1;
      bits = words[at];
    }
    return this.lowest(at, bits);
  }

  private lowest(at: number, bits: number): number {
    return 32 * (at - this.start) + 31 - Math.clz32(bits & -bits);
  }
}
