import { TaskfrontError } from '@taskfront/errors';
import { runAsync, runSync, type Steps } from '@taskfront/runtime';

/** Lets the calls on one factor use its memory one at a time, in the order that they were made. */
export class Turns {
  private pending = 0;
  private last: Promise<unknown> = Promise.resolve();
  private closed = false;

  /** `release` runs once, when the factor is closed and no call is in flight. */
  constructor(private release: (() => void) | undefined) {}

  get idle(): boolean {
    return this.pending === 0;
  }

  checkOpen(): void {
    if (this.closed) throw new TaskfrontError('DISPOSED', 'This factor was disposed. Factorize the matrix again.');
  }

  /** For a call that cannot wait. */
  checkIdle(): void {
    this.checkOpen();
    if (!this.idle) throw new TaskfrontError('BUSY', 'Another call is using this factor. Await it first.');
  }

  now<Result>(steps: Steps<Result>): Result {
    this.checkIdle();
    this.pending++;
    try {
      return runSync(steps);
    } finally {
      this.leave();
    }
  }

  /** When the factor is idle, the steps start before this returns. */
  async inTurn<Result>(steps: Steps<Result>): Promise<Result> {
    this.checkOpen();
    const before = this.last;
    let done = (): void => {};
    this.last = new Promise<void>((resolve) => {
      done = resolve;
    });
    try {
      if (this.pending++ > 0) await before;
      this.checkOpen();
      return await runAsync(steps);
    } finally {
      this.leave();
      done();
    }
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    this.releaseIfDone();
  }

  private leave(): void {
    this.pending--;
    this.releaseIfDone();
  }

  private releaseIfDone(): void {
    if (!this.closed || !this.idle) return;
    this.release?.();
    // It holds the factor's memory.
    this.release = undefined;
  }
}
