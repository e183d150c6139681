import { type Kernels, LOWER, NONE } from './kernels';

/** NSWITCH. Wider panels read their columns more often; narrower ones pass over the rest more often. */
export const DEFAULT_PANEL_WIDTH = 64;

/**
 * The hybrid of column and submatrix Cholesky: `panelWidth` columns are computed left-looking, and then update all
 * columns to their right at once. With `unit` it is LDLᵀ without pivoting.
 */
export class HybridCholesky {
  constructor(
    private readonly kernels: Kernels,
    private readonly strip: number,
    private readonly panelWidth: number,
    private readonly unit: boolean,
  ) {}

  /** Factorizes the m × n panel at `a`. Returns the column whose pivot failed, or -1. See Kernels.factorColumns. */
  factorize(a: number, stride: number, m: number, n: number, d: number, guards: number): number {
    const { kernels, unit } = this;
    for (let from = 0; from < n; from += this.panelWidth) {
      const to = Math.min(n, from + this.panelWidth);
      const failed = kernels.factorColumns(a, stride, m, from, to, d, guards, unit ? 1 : 0);
      if (failed >= 0) return failed;
      if (to < n) this.updateRest(a, stride, m, n, from, to, unit ? d + 2 * from : NONE);
    }
    return -1;
  }

  /** Updates the columns [to, n) with the finished columns [from, to), whose pivots are at `d`. */
  updateRest(a: number, stride: number, m: number, n: number, from: number, to: number, d: number): void {
    const { strip } = this;
    const corner = to - (to % strip);
    const rows = a + Math.floor(corner / strip) * stride;
    const panel = rows + from * strip;
    const rest = rows + corner * strip;
    this.kernels.gemm(
      rest,
      stride,
      panel,
      stride,
      panel,
      stride,
      m - corner,
      n - corner,
      to - from,
      LOWER,
      d,
      to - corner,
    );
  }
}
