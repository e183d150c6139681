// Follows an eigenvector that a Lanczos run might have missed. If the first vector of the run holds c of it, then row j
// holds c g[j], by the run's own recurrence. The rows are orthonormal, so |c| ≤ 1 / ‖g‖.
import type { Steps } from '@taskfront/runtime';
import { dot, lengthOf } from '@taskfront/sparse';
import type { Appending, Krylov } from './lanczos';

/** A basis of blocks of one vector, whose last row is the first of a run. */
export class Witness implements Krylov {
  readonly block = 1;
  private g: number[];

  /** θ is the operator's eigenvalue for that vector. */
  constructor(
    private readonly basis: Krylov,
    private readonly theta: number,
  ) {
    this.g = basis.alive.map((_, row) => (row === basis.alive.length - 1 ? 1 : 0));
  }

  get alive(): boolean[] {
    return this.basis.alive;
  }

  /** The most that the first vector can hold of it. */
  get share(): number {
    return 1 / lengthOf(Float64Array.from(this.g));
  }

  *append(given: Float64Array[], how: Appending): Steps<Float64Array[]> {
    const { g } = this;
    const [column] = yield* this.basis.append(given, how);
    g.push((this.theta * g[g.length - 1] - dot(Float64Array.from(g), column)) / column[g.length]);
    return [column];
  }

  *compress(first: number, factors: Float64Array[]): Steps<void> {
    const old = Float64Array.from(this.g.slice(first));
    this.g = [...this.g.slice(0, first), ...factors.map((row) => dot(row, old))];
    yield* this.basis.compress(first, factors);
  }
}
