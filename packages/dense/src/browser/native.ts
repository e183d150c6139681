import type { NativeLoad } from '../native-library';

export function loadNative(): NativeLoad {
  return { unavailable: 'a browser cannot load native code' };
}

export function physicalMemory(): number {
  return Number.POSITIVE_INFINITY;
}
