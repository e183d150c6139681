/** Sparse vectors written one after another. Vector k holds [start[k], start[k + 1]). */
export class EtaFile {
  start: Int32Array;
  index: Int32Array;
  value: Float64Array;
  /** Closed vectors. */
  count = 0;
  /** Entries, those of the open vector included. */
  size = 0;

  constructor(vectors: number) {
    this.start = new Int32Array(vectors + 1);
    this.index = new Int32Array(2 * vectors);
    this.value = new Float64Array(2 * vectors);
  }

  clear(): void {
    this.count = 0;
    this.size = 0;
  }

  /** Makes room for `extra` calls of `push`. */
  reserve(extra: number): void {
    if (this.size + extra <= this.index.length) return;
    const index = new Int32Array(2 * (this.size + extra));
    const value = new Float64Array(index.length);
    index.set(this.index.subarray(0, this.size));
    value.set(this.value.subarray(0, this.size));
    this.index = index;
    this.value = value;
  }

  push(index: number, value: number): void {
    this.index[this.size] = index;
    this.value[this.size++] = value;
  }

  /** Ends the open vector. */
  close(): void {
    this.start[++this.count] = this.size;
  }

  /** Forgets the entries of the open vector. */
  discard(): void {
    this.size = this.start[this.count];
  }
}
