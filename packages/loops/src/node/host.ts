import { Buffer } from 'node:buffer';

export const fromBase64 = (text: string): Uint8Array<ArrayBuffer> => Buffer.from(text, 'base64');

/** Whether WebAssembly memories can run out long before memory does. */
export const HAS_FEW_MEMORIES: boolean = false;

/** Whether memory that is asked for and never touched costs nothing. */
export const RESERVES_FREELY: boolean = true;
