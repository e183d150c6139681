export const fromBase64 = (text: string): Uint8Array<ArrayBuffer> =>
  Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));

export const HAS_FEW_MEMORIES: boolean = true;

/** A phone counts the whole maximum of a shared memory, and refuses a large one. */
export const RESERVES_FREELY: boolean = false;
