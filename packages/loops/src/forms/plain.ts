// What `#form` stands for in the product. The tests may put another form in its place: see docs/loops.md.
export { LOOPS_BASE64, SIGNATURES_JSON } from '../generated/loops';
export const MAY_BE_NATIVE: boolean = true;
export { Values } from '../values';
export { markUnset, trapsOf } from './unchecked';
