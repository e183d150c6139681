// A browser has no disk: analysis/options.ts refuses outOfCore, so none of these is called.

export const HAS_DISK: boolean = false;

function refuse(): never {
  throw new Error('A browser has no files.');
}

export const [openDisk, closeDisk, beginTransfer, endTransfer] = [refuse, refuse, refuse, refuse];
