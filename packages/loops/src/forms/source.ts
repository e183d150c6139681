// With a module that does not compile, every loop runs as its source.
export const LOOPS_BASE64: string = '';
export const MAY_BE_NATIVE: boolean = false;
export { markUnset, SIGNATURES_JSON, trapsOf, Values } from './plain';
