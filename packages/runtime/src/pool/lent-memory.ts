import { sweepUp } from '@taskfront/errors';
import { nextTurn } from '#host';
import { isShared } from '../memory/shared-array.js';
import { mapParts } from '../protocol/message.js';

/** Smaller buffers are left to the threads' ordinary collections. */
const SMALLEST_BYTES = 2 ** 14;
/** Dropped bytes that make a collection worth its few milliseconds on every thread. */
const COLLECT_BYTES = 2 ** 25;
/** The same for the calling thread, whose heap is the application's. An engine collects as often for ordinary arrays. */
const SWEEP_BYTES = 2 ** 27;

/**
 * Shared memory is freed once every thread has collected its reference, but it puts no pressure on a thread's collector,
 * and an idle thread never collects. So the pool watches what it lends, and says when the lender has dropped enough.
 */
export class LentMemory {
  /** The bytes that each had when it was last seen. */
  private readonly watched = new WeakMap<object, number>();
  private dropped = 0;
  private total = 0;
  /** The bytes of each that have been given up, and their sum since the last sweep. */
  private readonly givenUp = new WeakMap<object, number>();
  private unswept = 0;
  private readonly registry: FinalizationRegistry<number>;

  constructor(private readonly collect: () => void) {
    this.registry = new FinalizationRegistry((bytes) => {
      this.dropped += bytes;
      if (this.dropped < COLLECT_BYTES) return;
      this.dropped = 0;
      collect();
    });
  }

  /** Whether that much has ever been lent. */
  get isWorthCollecting(): boolean {
    return this.total >= COLLECT_BYTES;
  }

  /** For an array that the threads were told to forget. Its owner may drop it, and make too little garbage to ever notice. */
  giveUp({ buffer, byteLength }: ArrayBufferView): Promise<void> | undefined {
    const before = this.givenUp.get(buffer) ?? 0;
    const after = Math.min(before + byteLength, buffer.byteLength);
    this.givenUp.set(buffer, after);
    this.unswept += after - before;
    if (this.unswept < SWEEP_BYTES) return undefined;
    this.unswept = 0;
    return nextTurn().then(sweepUp).then(this.collect);
  }

  watch(message: unknown): void {
    mapParts(message, (part) => {
      if (ArrayBuffer.isView(part)) this.watchBuffer(part.buffer);
      else if (typeof WebAssembly === 'object' && part instanceof WebAssembly.Memory)
        this.watchBuffer(part.buffer, part);
      else if (typeof SharedArrayBuffer === 'function' && part instanceof SharedArrayBuffer) this.watchBuffer(part);
      return part;
    });
  }

  /** A WebAssembly memory gets a new buffer whenever any memory grows, so it is watched itself. */
  private watchBuffer(buffer: ArrayBufferLike, holder: object = buffer): void {
    const bytes = buffer.byteLength;
    if (bytes < SMALLEST_BYTES || !isShared(buffer)) return;
    const growth = bytes - (this.watched.get(holder) ?? 0);
    if (growth === 0) return;
    this.watched.set(holder, bytes);
    this.total += growth;
    this.registry.register(holder, growth);
  }
}
