/** Smaller buffers are left to the threads' ordinary collections. */
const SMALLEST_BYTES = 2 ** 14;
/** Dropped bytes that make a collection worth its few milliseconds on every thread. */
const COLLECT_BYTES = 2 ** 25;
/** How deep, and into how long a list, a message is searched for shared memory. */
const DEPTH = 5;
const LIST_LENGTH = 64;

/**
 * Shared memory is freed once every thread has collected its reference, but it puts no pressure on a thread's collector,
 * and an idle thread never collects. So the pool watches what it lends, and says when the lender has dropped enough.
 */
export class LentMemory {
  private readonly watched = new WeakSet<object>();
  private dropped = 0;
  private readonly registry: FinalizationRegistry<number>;

  constructor(collect: () => void) {
    this.registry = new FinalizationRegistry((bytes) => {
      this.dropped += bytes;
      if (this.dropped < COLLECT_BYTES) return;
      this.dropped = 0;
      collect();
    });
  }

  watch(message: unknown, depth = DEPTH): void {
    if (typeof message !== 'object' || message === null || depth === 0) return;
    if (ArrayBuffer.isView(message)) this.watchBuffer(message.buffer);
    else if (message instanceof Map) for (const value of message.values()) this.watch(value, depth - 1);
    else if (Array.isArray(message)) for (const value of message.slice(0, LIST_LENGTH)) this.watch(value, depth - 1);
    else if (Object.getPrototypeOf(message) === Object.prototype || !('byteLength' in message || 'buffer' in message)) {
      for (const value of Object.values(message)) this.watch(value, depth - 1);
    } else this.watchBuffer(('buffer' in message ? message.buffer : message) as ArrayBufferLike, message);
  }

  /** A WebAssembly memory gets a new buffer whenever any memory grows, so it is watched itself. */
  private watchBuffer(buffer: ArrayBufferLike, holder: object = buffer): void {
    if (!(buffer?.byteLength >= SMALLEST_BYTES) || buffer instanceof ArrayBuffer || this.watched.has(holder)) return;
    this.watched.add(holder);
    this.registry.register(holder, buffer.byteLength);
  }
}
