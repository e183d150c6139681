import { EtaFile } from './eta-file';

/**
 * The record of a Gaussian elimination, which its three stages (singletons, Markowitz, dense) write in turn.
 * Step k pivots on row rowOf[k] and column colOf[k]; columns are numbered by their position in the basis.
 */
export class Elimination {
  steps = 0;
  /** About the number of entries that the elimination touched. */
  work = 0;
  readonly rowOf: Int32Array;
  readonly colOf: Int32Array;
  /** The step that took each row and column, or -1 while it is active. */
  readonly stepOfRow: Int32Array;
  readonly stepOfCol: Int32Array;
  readonly pivot: Float64Array;
  /** For each column, the size up to which an entry is no pivot. */
  readonly negligible: Float64Array;
  /** For each step, the multipliers by row, and the rest of the pivot row by column. */
  readonly lower: EtaFile;
  readonly upper: EtaFile;

  constructor(readonly size: number) {
    this.rowOf = new Int32Array(size);
    this.colOf = new Int32Array(size);
    this.stepOfRow = new Int32Array(size);
    this.stepOfCol = new Int32Array(size);
    this.pivot = new Float64Array(size);
    this.negligible = new Float64Array(size);
    this.lower = new EtaFile(size);
    this.upper = new EtaFile(size);
  }

  clear(): void {
    this.steps = 0;
    this.work = 0;
    this.stepOfRow.fill(-1);
    this.stepOfCol.fill(-1);
    this.lower.clear();
    this.upper.clear();
  }

  /** Ends a step whose entries have been pushed to `lower` and `upper`. */
  finishStep(row: number, col: number, pivot: number): void {
    const k = this.steps++;
    this.rowOf[k] = row;
    this.colOf[k] = col;
    this.stepOfRow[row] = k;
    this.stepOfCol[col] = k;
    this.pivot[k] = pivot;
    this.lower.close();
    this.upper.close();
  }
}

/** The rows or columns that no step has taken. */
export function stillActive(stepOf: Int32Array): Int32Array {
  const lines: number[] = [];
  for (let k = 0; k < stepOf.length; k++) if (stepOf[k] < 0) lines.push(k);
  return new Int32Array(lines);
}
