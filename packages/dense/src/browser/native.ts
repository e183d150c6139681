import type { NativeLoad } from '../native-library';

export function loadNative(): NativeLoad {
  return { unavailable: 'a browser cannot load native code', isFinal: true };
}
