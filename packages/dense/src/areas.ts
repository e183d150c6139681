import type { Backend } from './backend';
import { roundUp } from './kernels';
import { type Lease, lease, release } from './lease';

/** Room in this thread's own heap for the packed operands of one step. */
export class Areas {
  private leased: Lease | undefined;
  private readonly offsets: number[] = [];

  constructor(readonly backend: Backend) {}

  get heap(): Lease['heap'] {
    return (this.leased as Lease).heap;
  }

  /** Makes an area for each shape, on a cache line of its own. Earlier areas are lost, and the heap may be another. */
  fit(...shapes: [rows: number, cols: number][]): void {
    let size = 0;
    shapes.forEach(([rows, cols], area) => {
      this.offsets[area] = size;
      size += roundUp(rows, 8) * cols;
    });
    if (this.leased && this.leased.size >= size) return;
    const larger = lease(this.backend, size);
    if (this.leased) release(this.leased);
    this.leased = larger;
  }

  at(area: number): number {
    return (this.leased as Lease).start + this.offsets[area];
  }
}
