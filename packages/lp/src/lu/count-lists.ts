/** Rows, or columns, in doubly linked lists by their number of entries. Every change takes constant time. */
export class CountLists {
  /** The first line with each count, or -1. */
  readonly first: Int32Array;
  readonly next: Int32Array;
  /** For the head of the list of count c, this is -1 - c. */
  private readonly previous: Int32Array;

  constructor(lines: number) {
    this.first = new Int32Array(lines + 1);
    this.next = new Int32Array(lines);
    this.previous = new Int32Array(lines);
  }

  clear(): void {
    this.first.fill(-1);
  }

  insert(line: number, count: number): void {
    const head = this.first[count];
    this.next[line] = head;
    this.previous[line] = -1 - count;
    if (head >= 0) this.previous[head] = line;
    this.first[count] = line;
  }

  move(line: number, count: number): void {
    this.remove(line);
    this.insert(line, count);
  }

  remove(line: number): void {
    const before = this.previous[line];
    const after = this.next[line];
    if (before >= 0) this.next[before] = after;
    else this.first[-1 - before] = after;
    if (after >= 0) this.previous[after] = before;
  }
}
