import { SparseMatrix } from './sparse-matrix';
import { allocate, checkCount } from './storage/columns';

export interface Grid {
  /** Nodes along each axis. The first axis varies fastest in the numbering. */
  size: readonly [number, number, number];
  /** 'faces' is the 5- or 7-point stencil, 'box' the 9- or 27-point one. */
  stencil: 'faces' | 'box';
  /** Unknowns of a node. They are numbered together, and joined nodes couple all of theirs. */
  unknowns: number;
}

type Step = [number, number, number];

/** The steps to the node itself and to its later neighbours, in the order of their numbers. */
function forwardSteps({ size, stencil }: Grid): Step[] {
  const steps: Step[] = [];
  for (let code = 13; code < 27; code++) {
    const step: Step = [(code % 3) - 1, (Math.floor(code / 3) % 3) - 1, Math.floor(code / 9) - 1];
    const fits = step.every((delta, axis) => Math.abs(delta) < size[axis]);
    if (fits && (stencil === 'box' || step.filter(Boolean).length <= 1)) steps.push(step);
  }
  return steps;
}

/** A diagonally dominant, and so positive definite, matrix with the pattern of a stencil on a grid. */
export function gridMatrix(grid: Grid): SparseMatrix {
  const { size, unknowns } = grid;
  const [nx, ny, nz] = size;
  const steps = forwardSteps(grid);
  const n = nx * ny * nz * unknowns;
  const pairs = steps.reduce((sum, [x, y, z]) => sum + (nx - Math.abs(x)) * (ny - Math.abs(y)) * (nz - z), 0);
  const entries = pairs * unknowns * unknowns - (n * (unknowns - 1)) / 2;
  checkCount(entries, 'entries');
  const colPtr = allocate(Int32Array, n + 1);
  const rowIdx = allocate(Int32Array, entries);
  const values = allocate(Float64Array, entries).fill(-1);
  const diagonal = (2 * steps.length - 1) * unknowns;
  for (let j = 0, q = 0; j < n; j++) {
    const node = (j / unknowns) | 0;
    const x = node % nx;
    const y = ((node / nx) | 0) % ny;
    const z = (node / (nx * ny)) | 0;
    values[q] = diagonal;
    for (const step of steps) {
      if ((x + step[0]) >>> 0 >= nx || (y + step[1]) >>> 0 >= ny || z + step[2] >= nz) continue;
      const first = (node + step[0] + nx * (step[1] + ny * step[2])) * unknowns;
      for (let i = Math.max(first, j); i < first + unknowns; i++) rowIdx[q++] = i;
    }
    colPtr[j + 1] = q;
  }
  return SparseMatrix.wrap({ rows: n, cols: n, colPtr, rowIdx, values, symmetric: true });
}
