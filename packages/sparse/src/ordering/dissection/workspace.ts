/**
 * A stack of scratch arrays. Fresh memory is slow to touch and late to be collected, so all the pieces that one thread
 * dissects share one buffer. To free arrays, set `top` back to what it was before they were taken.
 */
export class Workspace {
  top = 0;
  private buffer = new ArrayBuffer(0);

  /** Makes room for this many more bytes. Arrays already taken stay where they are. */
  reserve(bytes: number): void {
    if (this.top + bytes > this.buffer.byteLength) this.buffer = new ArrayBuffer(2 * this.top + bytes);
  }

  /** Not cleared. */
  ints(length: number): Int32Array {
    const start = this.take(4 * length);
    return new Int32Array(this.buffer, start, length);
  }

  /** Not cleared. */
  bytes(length: number): Uint8Array {
    const start = this.take(4 * Math.ceil(length / 4));
    return new Uint8Array(this.buffer, start, length);
  }

  private take(bytes: number): number {
    this.reserve(bytes);
    this.top += bytes;
    return this.top - bytes;
  }
}
