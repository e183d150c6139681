export const copyBytes = undefined;
export const sameBytes = undefined;

export const fromBase64 = (text: string): Uint8Array<ArrayBuffer> =>
  Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));

export const HAS_FEW_MEMORIES: boolean = true;
