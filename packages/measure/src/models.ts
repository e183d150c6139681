import { type Grid, gridMatrix, type SparseMatrix } from '@taskfront/sparse';

export type ModelName = 'grid2d' | 'shell' | 'solid' | 'grid3d';

function model({ size: [nx, ny, nz], stencil, unknowns }: Grid): (scale?: number) => SparseMatrix {
  return (scale = 1) => {
    const side = (nodes: number): number => (nodes === 1 ? 1 : Math.max(2, Math.round(nodes * scale)));
    return gridMatrix({ size: [side(nx), side(ny), side(nz)], stencil, unknowns });
  };
}

/** Generated stand-ins for the usual kinds of problem. `scale` multiplies each side of the grid. */
export const MODELS: Record<ModelName, (scale?: number) => SparseMatrix> = {
  grid2d: model({ size: [1000, 1000, 1], stencil: 'faces', unknowns: 1 }),
  shell: model({ size: [200, 150, 1], stencil: 'box', unknowns: 6 }),
  solid: model({ size: [60, 24, 24], stencil: 'box', unknowns: 3 }),
  grid3d: model({ size: [60, 60, 60], stencil: 'faces', unknowns: 1 }),
};

export const MODEL_NAMES = Object.keys(MODELS) as ModelName[];
