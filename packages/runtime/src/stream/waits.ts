export interface Failed {
  reason: unknown;
}

/** What a waiter may wait for besides a node. */
export enum Awaits {
  Nothing = -1,
  /** Any event of the stream. */
  Event = -2,
  /** Someone's call of `check`. */
  Check = -3,
}

export interface Waiter {
  /** The node whose end will be reported, or else one of Awaits. */
  awaits(): number;
  end(failure?: Failed): void;
  /** Whether a failure of the stream is no concern of this one. */
  isImmune?(failure: Failed): boolean;
}

/** All who wait for a stream. An event wakes only those that it may concern, since there can be one for each task. */
export class Waits {
  /** While this is true no wait ends: the stream has failed, and the reason is on its way. */
  isFailing = (): boolean => false;
  private readonly all = new Set<Waiter>();
  private readonly byNode = new Map<number, Set<Waiter>>();

  /** It is not looked at until `check`. */
  add(waiter: Waiter): void {
    this.all.add(waiter);
  }

  check(waiter: Waiter): void {
    if (!this.all.has(waiter) || this.isFailing()) return;
    const awaited = waiter.awaits();
    if (awaited === Awaits.Nothing) this.end(waiter);
    else if (awaited !== Awaits.Check) this.byNode.set(awaited, (this.byNode.get(awaited) ?? new Set()).add(waiter));
  }

  /** For a node that has finished, or for Awaits.Event. */
  wake(node: number): void {
    const waiters = this.byNode.get(node);
    this.byNode.delete(node);
    for (const waiter of waiters ?? []) this.check(waiter);
  }

  /** For the end of a burst, after which no node is reported. */
  wakeAll(): void {
    this.byNode.clear();
    for (const waiter of this.all) this.check(waiter);
  }

  end(waiter: Waiter, failure?: Failed): void {
    if (this.all.delete(waiter)) waiter.end(failure);
  }

  /** Returns whether anyone has been told. */
  fail(failure: Failed): boolean {
    const concerned = [...this.all].filter((waiter) => !waiter.isImmune?.(failure));
    for (const waiter of concerned) this.end(waiter, failure);
    return concerned.length > 0;
  }
}
