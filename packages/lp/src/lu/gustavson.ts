/** A moved line gets this much more room than it asked for: more wastes storage, less moves it again sooner. */
const MOVE_HEADROOM = 0.5;

/**
 * Gustavson's storage: the rows, or the columns, of a matrix ("lines"), each contiguous in one large array.
 * Line k holds [start[k], end[k]) and may grow up to the start of the line that follows it in memory. A line that
 * outgrows its room moves to the free tail, and its neighbour inherits the room. When the tail runs out, all lines are
 * compacted. `index` and `value` may be replaced by any call that makes room.
 */
export class Gustavson {
  index = new Int32Array(0);
  value = new Float64Array(0);
  /** One more element than there are lines: the last is the start of the free tail. */
  readonly start: Int32Array;
  readonly end: Int32Array;
  compactions = 0;
  /** The lines in memory order, as a ring through the tail. */
  private readonly next: Int32Array;
  private readonly previous: Int32Array;

  /** `spare` is the size of the free tail as a share of the entries. Without `hasValues` only a pattern is kept. */
  constructor(
    private readonly lines: number,
    private readonly spare: number,
    private readonly hasValues = true,
  ) {
    this.start = new Int32Array(lines + 1);
    this.end = new Int32Array(lines);
    this.next = new Int32Array(lines + 1);
    this.previous = new Int32Array(lines + 1);
  }

  /** Empties every line, and gives line k room for counts[k] + gap entries. */
  layOut(counts: Int32Array, gap: number): void {
    const { lines, start, end, next, previous } = this;
    let top = 0;
    for (let k = 0; k < lines; k++) {
      start[k] = top;
      end[k] = top;
      top += counts[k] + gap;
      next[k] = k + 1;
      previous[k + 1] = k;
    }
    start[lines] = top;
    next[lines] = 0;
    previous[0] = lines;
    if (top * (1 + this.spare / 2) > this.index.length) this.allocate(top, 0);
  }

  /** Makes room for `extra` more entries in a line. */
  reserve(line: number, extra: number): void {
    if (this.end[line] + extra > this.start[this.next[line]]) this.relocate(line, extra);
  }

  append(line: number, index: number, value: number): void {
    this.reserve(line, 1);
    const p = this.end[line]++;
    this.index[p] = index;
    if (this.hasValues) this.value[p] = value;
  }

  /** Where a line holds `index`, which it must. */
  find(line: number, index: number): number {
    const indices = this.index;
    let p = this.start[line];
    while (indices[p] !== index) p++;
    return p;
  }

  /** Removes the entry at p; the line's last entry takes its place. */
  removeAt(line: number, p: number): void {
    const last = --this.end[line];
    this.index[p] = this.index[last];
    if (this.hasValues) this.value[p] = this.value[last];
  }

  private relocate(line: number, extra: number): void {
    const { lines: tail, start, end, next, previous } = this;
    const room = Math.ceil((end[line] - start[line] + extra) * (1 + MOVE_HEADROOM)) + 2;
    if (start[tail] + room > this.index.length) {
      this.compact();
      const needed = start[tail] + room;
      if (needed * (1 + this.spare / 2) > this.index.length) this.allocate(needed, start[tail]);
    }
    const target = start[tail];
    this.move(line, target);
    start[tail] = target + room;
    next[previous[line]] = next[line];
    previous[next[line]] = previous[line];
    previous[line] = previous[tail];
    next[previous[tail]] = line;
    next[line] = tail;
    previous[tail] = line;
  }

  private compact(): void {
    const { lines: tail, next } = this;
    let top = 0;
    for (let line = next[tail]; line !== tail; line = next[line]) {
      this.move(line, top);
      top = this.end[line];
    }
    this.start[tail] = top;
    this.compactions++;
  }

  private move(line: number, target: number): void {
    const { index, value } = this;
    const from = this.start[line];
    const length = this.end[line] - from;
    for (let t = 0; t < length; t++) index[target + t] = index[from + t];
    if (this.hasValues) for (let t = 0; t < length; t++) value[target + t] = value[from + t];
    this.start[line] = target;
    this.end[line] = target + length;
  }

  private allocate(needed: number, kept: number): void {
    const capacity = Math.ceil(needed * (1 + this.spare));
    const index = new Int32Array(capacity);
    index.set(this.index.subarray(0, kept));
    this.index = index;
    if (!this.hasValues) return;
    const value = new Float64Array(capacity);
    value.set(this.value.subarray(0, kept));
    this.value = value;
  }
}
