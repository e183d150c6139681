import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { NativeLoad } from '../native-library';
import { type Addon, NativeKernels } from './native-kernels';

let loaded: NativeLoad | undefined;

function load(): NativeLoad {
  const folder = new URL('../packages/dense/native/', DIST_URL);
  const file = new URL('taskfront.node', folder);
  if (!existsSync(file)) {
    const note = new URL('unavailable.txt', folder);
    const reason = existsSync(note) ? readFileSync(note, 'utf8') : 'its install script did not run';
    return { unavailable: `the native addon is not built: ${reason}. With a C compiler, run "npm rebuild taskfront"` };
  }
  // Unlike require, dlopen gives each copy of this module an addon state of its own.
  const module = { exports: {} };
  process.dlopen(module, fileURLToPath(file));
  const addon = module.exports as Addon;
  if (addon.instructionSets.length === 0) return { unavailable: 'this processor has neither AVX2 nor AVX-512' };
  return {
    instructionSets: addon.instructionSets,
    hasAddressLimit: addon.hasAddressLimit,
    open: (set, heap, scratch) => new NativeKernels(addon, set, heap, scratch),
    stream: addon.stream,
    prepare: addon.prepare,
    discard: addon.discard,
    populate: addon.populate,
  };
}

export function loadNative(): NativeLoad {
  try {
    loaded ??= load();
  } catch (error) {
    loaded = { unavailable: `the native addon did not load: ${(error as Error).message}` };
  }
  return loaded;
}
