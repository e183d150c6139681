import { physicalMemory } from '#host';
import {
  type ArrayType,
  checkLength,
  elementBytes,
  fillWithZeros,
  sharedBuffer,
  type TypedArray,
  viewOf,
} from '../memory/shared-array.js';
import type { Temporary } from '../protocol/operands.js';
import type { DataHandle, Shape } from './handle.js';
import type { HandleTable } from './table.js';

/** Buffers come in this many sizes to a doubling, so that temporaries of nearly one length can share them. */
const SIZES_PER_DOUBLING = 4;
/** More spare buffers let more tasks run at once, and take more memory. */
const SPARES_PER_THREAD = 4;
const MOST_SPARES = 256;
/** Small buffers are kept up to this many bytes of each size, and large ones up to this share of the host's memory. */
const FEW_BYTES = 2 ** 25;
const MEMORY_SHARE = 1 / 8;
/** How long a buffer whose tasks have finished is kept for another temporary. */
const KEEP_MS = 100;

/** What temporaries need of the stream. */
export interface Recycler {
  readonly threads: number;
  hasTasks(handle: DataHandle): boolean;
  /** Submits the task that zeroes the handle, after the tasks of the one that had its buffer. Returns its node. */
  clear(handle: DataHandle, previous: DataHandle): number;
  hasFinished(node: number): boolean;
  giveUp(memory: ArrayBufferView): unknown;
}

/**
 * Gives temporaries their memory. A thread cannot share a buffer that it allocates, and the submitter may be far ahead of the
 * workers. So a buffer passes to the next temporary at the time of submission, and that one's tasks wait for the last one's.
 */
export class Temporaries {
  /** Those whose buffers only tasks have seen. */
  private readonly unseen = new WeakSet<DataHandle>();
  private readonly all = new WeakSet<DataHandle>();
  /** By the bytes of their buffers, the unregistered ones that still have them, the oldest first. */
  private readonly spares = new Map<number, Set<DataHandle>>();
  /** The registered ones that took a spare buffer, and the nodes that zero them. */
  private readonly clearing = new Map<DataHandle, number>();

  constructor(
    private readonly table: HandleTable,
    private readonly recycler: Recycler,
  ) {}

  create<View extends TypedArray>(length: number, Type: ArrayType<TypedArray>): DataHandle<View> {
    checkLength(length);
    const handle = this.table.open<View>(0, length * elementBytes(Type), { Type, length });
    handle.ceaseToBePlain();
    handle.findView = () => {
      if (!handle.registered) return undefined;
      this.provide(handle, false);
      // The caller may keep the view, so its buffer is never used again.
      this.unseen.delete(handle);
      const view = memoryOf(handle) as View;
      this.table.claim(handle, view.buffer);
      return view;
    };
    this.unseen.add(handle);
    this.all.add(handle);
    return handle;
  }

  has(handle: DataHandle): boolean {
    return this.all.has(handle.root);
  }

  /** Gives a root its memory, if it has none. Only a task of the stream can wait for a spare buffer. */
  provide(handle: DataHandle, mayWait: boolean): void {
    if (handle.source) return;
    const previous = mayWait ? this.takeSpare(bufferBytes(handle)) : undefined;
    this.place(handle, previous);
    if (previous) this.clearing.set(handle, this.recycler.clear(handle, previous));
  }

  /** In the buffer of `previous`, or in a new one. */
  place(handle: DataHandle, previous: DataHandle | undefined): void {
    const { Type, length } = handle.shape as Shape;
    const buffer = previous ? memoryOf(previous).buffer : sharedBuffer(bufferBytes(handle));
    this.table.publish(handle, { temporary: viewOf(Type, buffer, 0, length) });
  }

  /** How many buffers of this size may wait for their last tasks, before the next temporary waits for the oldest. */
  mostSpares(bytes: number): number {
    const wanted = Math.max(SPARES_PER_THREAD * this.recycler.threads, Math.min(MOST_SPARES, FEW_BYTES / bytes));
    return Math.min(wanted, (MEMORY_SHARE * physicalMemory()) / bytes);
  }

  /** As a root is unregistered. `isGone` resolves when the table has removed it. */
  retire(handle: DataHandle, isGone: Promise<unknown>): void {
    this.clearing.delete(handle);
    if (!handle.source) return;
    const bytes = bufferBytes(handle);
    const spares = this.spares.get(bytes) ?? new Set();
    const isSpare = this.unseen.has(handle) && handle.familyReplays === 0;
    if (isSpare) this.spares.set(bytes, spares.add(handle));
    const expire = (): void => {
      if (spares.delete(handle) || !isSpare) this.recycler.giveUp(memoryOf(handle));
      handle.source = undefined;
    };
    void isGone.then(() => setTimeout(expire, KEEP_MS).unref?.());
  }

  /** When the stream drops its tasks: a temporary still starts as zeros. */
  clearDropped(): void {
    for (const [handle, node] of this.clearing) if (!this.recycler.hasFinished(node)) fillWithZeros(memoryOf(handle));
    this.clearing.clear();
  }

  private takeSpare(bytes: number): DataHandle | undefined {
    const spares = this.spares.get(bytes);
    const [oldest] = spares ?? [];
    if (!(spares && oldest)) return undefined;
    if (spares.size < this.mostSpares(bytes) && this.recycler.hasTasks(oldest)) return undefined;
    spares.delete(oldest);
    return oldest;
  }
}

const memoryOf = ({ source }: DataHandle): TypedArray => (source as Temporary).temporary;

export function bufferBytes({ to: bytes }: DataHandle): number {
  const step = Math.max(8, 2 ** Math.floor(Math.log2(bytes)) / SIZES_PER_DOUBLING);
  return Math.ceil(bytes / step) * step;
}
