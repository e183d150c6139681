// Memories that wait to be used again. A dropped one is collected late, and the first touch of a new one is slow.

const IDLE_MILLISECONDS = 10_000;

export class Idle<Memory> {
  /** The oldest first, each with the timer that drops it. */
  private readonly timers = new Map<Memory, ReturnType<typeof setTimeout> | undefined>();

  constructor(private readonly onDrop?: (memory: Memory) => void) {}

  get newest(): Memory | undefined {
    return [...this.timers.keys()].at(-1);
  }

  add(memory: Memory, expires = true): void {
    const timer = expires ? setTimeout(() => this.drop(memory), IDLE_MILLISECONDS) : undefined;
    timer?.unref?.();
    this.timers.set(memory, timer);
  }

  /** The newest that fits. */
  take(fits: (memory: Memory) => boolean): Memory | undefined {
    const memory = [...this.timers.keys()].findLast(fits);
    if (memory) this.remove(memory);
    return memory;
  }

  keepNewest(count: number): void {
    for (const memory of this.timers.keys()) if (this.timers.size > count) this.drop(memory);
  }

  private drop(memory: Memory): void {
    this.remove(memory);
    this.onDrop?.(memory);
  }

  private remove(memory: Memory): void {
    clearTimeout(this.timers.get(memory));
    this.timers.delete(memory);
  }
}
