import { TaskfrontError } from '@taskfront/errors';
import { loadNative } from '#native';
import type { NativeLibrary, NativeSet } from './native-library';

export type BackendChoice = 'auto' | 'native' | 'wasm';
export type InstructionSet = NativeSet | 'simd128';

export interface Backend {
  name: 'native' | 'wasm';
  instructionSet: InstructionSet;
  /** Rows a strip: see kernels.ts. */
  strip: number;
  /** Why this one runs. */
  note: string;
}

const STRIPS: Record<InstructionSet, number> = { avx512: 8, avx2: 4, neon: 4, simd128: 4 };
const LABELS: Record<NativeSet, string> = { avx512: 'AVX-512', avx2: 'AVX2+FMA', neon: 'NEON' };

function native(set: NativeSet): Backend {
  return { name: 'native', instructionSet: set, strip: STRIPS[set], note: LABELS[set] };
}

function wasm(reason: string): Backend {
  return { name: 'wasm', instructionSet: 'simd128', strip: STRIPS.simd128, note: `WebAssembly SIMD, ${reason}` };
}

export function nativeLibrary(): NativeLibrary {
  const library = loadNative();
  if ('unavailable' in library) {
    throw new TaskfrontError(
      'BACKEND_UNAVAILABLE',
      `Cannot use the native back end, as ${library.unavailable}. Backend 'wasm' runs everywhere.`,
    );
  }
  return library;
}

export function chooseBackend(choice: BackendChoice = 'auto'): Backend {
  if (choice === 'wasm') return wasm('as asked');
  if (choice !== 'auto' && choice !== 'native') {
    throw new TaskfrontError('INVALID_INPUT', `backend must be 'auto', 'native' or 'wasm', not ${String(choice)}.`);
  }
  const library = choice === 'auto' ? loadNative() : nativeLibrary();
  return 'unavailable' in library ? wasm(`since ${library.unavailable}`) : native(library.instructionSets[0]);
}

/** Every instruction set that this host can run, the fastest first. */
export function allBackends(): Backend[] {
  const library = loadNative();
  return [...('unavailable' in library ? [] : library.instructionSets.map(native)), wasm('as asked')];
}
