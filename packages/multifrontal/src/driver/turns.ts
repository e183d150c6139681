import { TaskfrontError } from '@taskfront/errors';
import { continueCall } from '@taskfront/runtime';

export interface TurnOptions {
  /** An abort rejects a call that waits, at once. */
  signal?: AbortSignal;
  /** Then called in the call's place, so that the calls behind it can see that it did not happen. */
  ifSkipped?(): void;
}

/** Lets the calls on one factor use its memory one at a time, in the order that they were made. */
export class Turns {
  private isTaken = false;
  /** Each returns whether its call has taken the turn. */
  private readonly waiting = new Set<() => boolean>();
  private closed = false;

  /** `release` runs once, when the factor is closed and no call is in flight. `disposed` is the message after that. */
  constructor(
    private release: (() => void) | undefined,
    private readonly disposed: string,
    private readonly runtime: object | undefined,
  ) {}

  get idle(): boolean {
    return !this.isTaken;
  }

  checkOpen(): void {
    if (this.closed) throw new TaskfrontError('DISPOSED', this.disposed);
  }

  /** For a call that cannot wait. */
  checkIdle(): void {
    this.checkOpen();
    if (this.isTaken) throw new TaskfrontError('BUSY', 'Another call is using this factor. Await it first.');
  }

  now<Result>(call: () => Result): Result {
    this.checkIdle();
    this.isTaken = true;
    try {
      return call();
    } finally {
      this.leave();
    }
  }

  /** When the factor is idle, the call starts before this returns. */
  inTurn<Result>(call: () => Promise<Result>, options: TurnOptions = {}): Promise<Result> {
    return continueCall(this.runtime, async () => {
      this.checkOpen();
      if (this.isTaken) await this.wait(options);
      this.isTaken = true;
      try {
        this.checkOpen();
        return await call();
      } finally {
        this.leave();
      }
    });
  }

  close(): void {
    this.closed = true;
    if (!this.isTaken) this.leave();
  }

  private wait({ signal, ifSkipped }: TurnOptions): Promise<void> {
    return new Promise((resolve, reject) => {
      const abort = (): void => reject(signal?.reason);
      const onTurn = (): boolean => {
        signal?.removeEventListener('abort', abort);
        if (!signal?.aborted) resolve();
        else if (!this.closed) ifSkipped?.();
        return !signal?.aborted;
      };
      this.waiting.add(onTurn);
      if (signal?.aborted) abort();
      else signal?.addEventListener('abort', abort);
    });
  }

  /** The turn passes straight to the next call, so that no later one gets in between. */
  private leave(): void {
    for (const next of this.waiting) {
      this.waiting.delete(next);
      if (next()) return;
    }
    this.isTaken = false;
    if (!this.closed) return;
    this.release?.();
    // It holds the factor's memory.
    this.release = undefined;
  }
}
