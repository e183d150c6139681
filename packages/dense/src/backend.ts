import { TaskfrontError } from '@taskfront/errors';
import { loadNative } from '#native';
import { type NativeLibrary, type NativeSet, STRIPS } from './native-library';
import { library as loadedLibrary } from './pages';
import { hasRelaxedSimd, WASM_STRIP, type WasmSet } from './wasm';

export type BackendChoice = 'auto' | 'native' | 'wasm';
export type InstructionSet = NativeSet | WasmSet;

export interface Backend {
  name: 'native' | 'wasm';
  instructionSet: InstructionSet;
  /** Rows a strip: see kernels.ts. */
  strip: number;
  /** Why this one runs. */
  note: string;
  /** Whether it stands in for native kernels that this host could have. */
  isFallback?: boolean;
}

export const LABELS: Record<InstructionSet, string> = {
  avx512: 'AVX-512',
  avx2: 'AVX2+FMA',
  neon: 'NEON',
  simd128: 'WebAssembly SIMD',
  relaxed: 'WebAssembly SIMD with relaxed FMA',
};
export const ASK_THE_DOCTOR = 'Run "npx taskfront doctor" for the next step';

export const isWasm = (set: InstructionSet): set is WasmSet => set === 'simd128' || set === 'relaxed';

function native(set: NativeSet): Backend {
  return { name: 'native', instructionSet: set, strip: STRIPS[set], note: LABELS[set] };
}

function wasm(set: WasmSet, reason: string): Backend {
  return { name: 'wasm', instructionSet: set, strip: WASM_STRIP, note: `${LABELS[set]}, ${reason}` };
}

export function nativeLibrary(): NativeLibrary {
  const library = loadNative();
  if (!('unavailable' in library)) return library;
  const advice = library.isFinal ? '' : ` ${ASK_THE_DOCTOR}.`;
  const message = `Cannot use the native back end, as ${library.unavailable}.${advice} Backend 'wasm' runs everywhere.`;
  throw new TaskfrontError('BACKEND_UNAVAILABLE', message);
}

/** The addon that has loaded, if one has. */
export const addonFile = (): string | undefined => loadedLibrary()?.file;

/** Relaxed SIMD rounds as the engine and the processor please, so a `deterministic` caller does without it. */
export function chooseBackend(choice: BackendChoice = 'auto', deterministic = false): Backend {
  const portable = (): WasmSet => (!deterministic && hasRelaxedSimd() ? 'relaxed' : 'simd128');
  if (choice === 'wasm') return wasm(portable(), 'as asked');
  if (choice !== 'auto' && choice !== 'native') {
    throw new TaskfrontError('INVALID_INPUT', `backend must be 'auto', 'native' or 'wasm', not ${String(choice)}.`);
  }
  const library = choice === 'auto' ? loadNative() : nativeLibrary();
  if (!('unavailable' in library)) return native(library.instructionSets[0]);
  return { ...wasm(portable(), `since ${library.unavailable}`), isFallback: !library.isFinal };
}

/** Every instruction set that this host can run, the fastest first. */
export function allBackends(): Backend[] {
  const portable: WasmSet[] = hasRelaxedSimd() ? ['relaxed', 'simd128'] : ['simd128'];
  return [...(loadedLibrary()?.instructionSets.map(native) ?? []), ...portable.map((set) => wasm(set, 'as asked'))];
}
