// Heaps that wait to be used again.
import type { Heap } from './heap';

const IDLE_MILLISECONDS = 10_000;

const sizeOf = ({ start, end }: Heap): number => end - start;

export class IdleHeaps {
  /** The oldest first, each with the timer that drops it. */
  private readonly timers = new Map<Heap, ReturnType<typeof setTimeout>>();

  add(heap: Heap): void {
    const timer = setTimeout(() => this.timers.delete(heap), IDLE_MILLISECONDS);
    timer.unref?.();
    this.timers.set(heap, timer);
  }

  /** The newest that has between so many doubles. */
  take(least: number, most: number): Heap | undefined {
    const heap = [...this.timers.keys()].findLast((each) => least <= sizeOf(each) && sizeOf(each) <= most);
    if (heap) this.drop(heap);
    return heap;
  }

  keepNewest(count: number): void {
    for (const heap of this.timers.keys()) if (this.timers.size > count) this.drop(heap);
  }

  private drop(heap: Heap): void {
    clearTimeout(this.timers.get(heap));
    this.timers.delete(heap);
  }
}
