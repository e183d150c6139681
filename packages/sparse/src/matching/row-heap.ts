/** A binary heap of rows, the one with the least key on top. */
export class RowHeap {
  size = 0;
  /** From place 1. A row that is not in the heap has place 0. */
  private readonly rows: Int32Array;
  private readonly place: Int32Array;

  constructor(private readonly key: Int32Array) {
    this.rows = new Int32Array(key.length + 1);
    this.place = new Int32Array(key.length);
  }

  get top(): number {
    return this.rows[1];
  }

  /** Adds a row, or moves it after its key has fallen. */
  lower(row: number): void {
    const { rows, place, key } = this;
    let at = place[row] > 0 ? place[row] : ++this.size;
    for (; at > 1 && key[rows[at >> 1]] > key[row]; at >>= 1) this.put(rows[at >> 1], at);
    this.put(row, at);
  }

  pop(): number {
    const { rows, key, top } = this;
    const last = rows[this.size--];
    let at = 1;
    for (let child = 2; child <= this.size; at = child, child *= 2) {
      if (child < this.size && key[rows[child + 1]] < key[rows[child]]) child++;
      if (key[rows[child]] >= key[last]) break;
      this.put(rows[child], at);
    }
    this.put(last, at);
    this.place[top] = 0;
    return top;
  }

  clear(): void {
    for (; this.size > 0; this.size--) this.place[this.rows[this.size]] = 0;
  }

  private put(row: number, at: number): void {
    this.rows[at] = row;
    this.place[row] = at;
  }
}
