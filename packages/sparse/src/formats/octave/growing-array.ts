import { grown } from '../arrays';

/** Takes memory as numbers come, since a damaged heading may declare any count. */
export class GrowingArray {
  private items: Float64Array = new Float64Array(0);
  private length = 0;

  push(value: number): void {
    if (this.length === this.items.length) this.items = grown(this.items, 2 * this.length + 1);
    this.items[this.length++] = value;
  }

  view(): Float64Array {
    return this.items.subarray(0, this.length);
  }
}
