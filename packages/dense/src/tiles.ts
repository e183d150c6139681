// The kernels on users' own tiles. A tile that a kernel cannot work on where it lies goes through this thread's own heap.
// biome-ignore-all lint/complexity/noArguments: a parameter for the arguments that are not taken would be public
import { warnOfExtraArguments } from '@taskfront/errors';
import { Areas } from './areas';
import { type Backend, type BackendChoice, chooseBackend } from './backend';
import { type CholeskyKernels, choleskyKernelsOn, type PackedKernels, packedKernelsOn } from './cholesky-tiles';
import { type GeneralKernels, generalKernelsOn } from './general-tiles';

/** Dense kernels on row-major tiles. */
export interface TileKernels extends CholeskyKernels, GeneralKernels {
  /** The back end that runs, and why. */
  readonly backend: 'native' | 'wasm';
  readonly backendNote: string;
  readonly packed: PackedKernels;
}

export function tileKernelsOn(backend: Backend): TileKernels {
  const areas = new Areas(backend);
  return {
    backend: backend.name,
    backendNote: backend.note,
    ...choleskyKernelsOn(areas, false),
    ...generalKernelsOn(areas),
    packed: packedKernelsOn(areas),
  };
}

const opened = new Map<BackendChoice, TileKernels>();

/** The kernels on a back end of your choice. */
export function tileKernels(backend: BackendChoice = 'auto'): TileKernels {
  if (arguments.length > 1) warnOfExtraArguments('tileKernels', arguments, 1);
  const kernels = opened.get(backend) ?? tileKernelsOn(chooseBackend(backend));
  opened.set(backend, kernels);
  return kernels;
}

export const potrf: TileKernels['potrf'] = (...given) => tileKernels().potrf(...given);
export const trsm: TileKernels['trsm'] = (...given) => tileKernels().trsm(...given);
export const syrk: TileKernels['syrk'] = (...given) => tileKernels().syrk(...given);
export const gemm: TileKernels['gemm'] = (...given) => tileKernels().gemm(...given);
export const dgemm: TileKernels['dgemm'] = (...given) => tileKernels().dgemm(...given);
export const dtrsm: TileKernels['dtrsm'] = (...given) => tileKernels().dtrsm(...given);
export const dgetrf: TileKernels['dgetrf'] = (...given) => tileKernels().dgetrf(...given);
export const dlaswp: TileKernels['dlaswp'] = (...given) => tileKernels().dlaswp(...given);
