// Lets a StandIn serve a tiny factor's sync calls, and brings the factor up to date when any other call needs it.

import { runSync } from '@taskfront/runtime';
import type { Matrix } from '../analysis/input';
import { StandIn } from './stand-in';
import type { System } from './system';

/** A stand-in costs a few refactorizations to make, so it comes after this many. Each that is soon lost doubles that. */
const FIRST_WAIT = 8;
const LONGEST_WAIT = 4096;

export class Shortcut {
  private standIn: StandIn | undefined;
  /** Whether it has values that the factor has not. */
  private isAhead = false;
  /** Sync refactorizations: since the last stand-in was made or lost, and before the next is made. */
  private count = 0;
  private wait = FIRST_WAIT;

  constructor(private readonly system: System) {}

  /** Returns whether the stand-in did it. */
  refactorize(A: Matrix, options: object): boolean {
    const { standIn } = this;
    if (!standIn?.takes(A, options)) return false;
    this.count++;
    this.isAhead = standIn.refactorize(A);
    if (this.isAhead) return true;
    // The last values are lost, and the factor's are older.
    this.system.invalidate();
    this.drop();
    return false;
  }

  solve(b: unknown, options: { out?: unknown }): Float64Array | undefined {
    return this.standIn?.solve(b, options, this.system.stats);
  }

  /** Before any other use of the factor. */
  catchUp(): void {
    if (!this.isAhead) return;
    this.isAhead = false;
    try {
      runSync(this.system.beginRefactorize((this.standIn as StandIn).matrix, {}, true));
    } catch (error) {
      this.drop();
      throw error;
    }
  }

  /** Before the factor gets other values, or is released. */
  drop(): void {
    if (this.standIn) this.startOver();
    this.standIn?.release();
    this.standIn = undefined;
    this.isAhead = false;
  }

  /** After a sync refactorization of the factor itself. */
  consider(A: Matrix): void {
    if (++this.count < this.wait) return;
    const demands = this.system.demands?.();
    this.standIn = demands && StandIn.of(A, this.system.stats.flops, demands);
    this.count = 0;
    if (!this.standIn) this.startOver();
  }

  private startOver(): void {
    this.wait = this.count < FIRST_WAIT ? Math.min(2 * this.wait, LONGEST_WAIT) : FIRST_WAIT;
    this.count = 0;
  }
}
