import { NATIVE_SOURCES } from '../generated/native';
import type { NativeLibrary, NativeLoad } from '../native-library';
import { addonFiles, whyNoAddon } from './addon-files';
import { type Addon, NativeKernels } from './native-kernels';
import { passesSelfCheck } from './self-check';

const NO_VECTORS = 'this processor has neither AVX2 nor AVX-512';

/** Throws why the file cannot serve. */
export function openAddon(file: string): NativeLibrary {
  // Unlike require, dlopen gives each copy of this module an addon state of its own.
  const module = { exports: {} };
  process.dlopen(module, file);
  const addon = module.exports as Addon;
  if (addon.sources !== NATIVE_SOURCES) throw new Error('it was built for another version of Taskfront');
  const library: NativeLibrary = {
    file,
    instructionSets: addon.instructionSets,
    hasAddressLimit: addon.hasAddressLimit,
    open: (set, heap, scratch) => new NativeKernels(addon, set, heap, scratch),
    callLoop: addon.callLoop,
    addressOf: addon.addressOf,
    stream: addon.stream,
    checksum: addon.checksum,
    haveChecksums: addon.haveChecksums,
    add: addon.add,
    multiply: addon.multiply,
    addTransposed: addon.addTransposed,
    refillGram: addon.refillGram,
    prepare: addon.prepare,
    discard: addon.discard,
    populate: addon.populate,
    beginTransfer: addon.beginTransfer,
    endTransfer: addon.endTransfer,
  };
  // The others never run.
  const [fastest] = library.instructionSets;
  if (fastest && !passesSelfCheck(library, fastest)) throw new Error('it gave a wrong answer in its self-check');
  return library;
}

function load(): NativeLoad {
  let failure: string | undefined;
  for (const file of addonFiles()) {
    try {
      const library = openAddon(file);
      return library.instructionSets.length > 0 ? library : { unavailable: NO_VECTORS, isFinal: true };
    } catch (error) {
      failure ??= `the native addon ${file} did not load: ${(error as Error).message.replace(/\.\s*$/, '')}`;
    }
  }
  return { unavailable: failure ?? whyNoAddon(), isFinal: !['x64', 'arm64'].includes(process.arch) };
}

let loaded: NativeLoad | undefined;

export function loadNative(): NativeLoad {
  try {
    loaded ??= load();
  } catch (error) {
    // A host with permissions may refuse even to say whether a file exists.
    loaded = { unavailable: `the native addon could not be looked for: ${(error as Error).message}`, isFinal: false };
  }
  return loaded;
}
