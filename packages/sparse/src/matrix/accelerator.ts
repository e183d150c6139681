// This package needs no native code. A host that has some lends it here.
import type { ColumnKernels } from './algebra/column-kernels';

export interface Accelerator extends ColumnKernels {
  /** Makes the first touch of a new array's pages cheaper. It can cost more than filling them. */
  prepare(memory: Float64Array): unknown;
}

let find = (): Accelerator | undefined => undefined;

/** `finder` is asked only when there is work to repay loading it. */
export function accelerateWith(finder: typeof find): void {
  find = finder;
}

export const accelerator = (): Accelerator | undefined => find();
