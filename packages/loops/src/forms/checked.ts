// The checked build. scripts/build-checked.js makes its module, so the type checker leaves this file out.
export { LOOPS_BASE64, SIGNATURES_JSON } from '../../../../dist-checked/loops';
export { CheckedValues as Values, markUnset, trapsOf } from './checks';
export const MAY_BE_NATIVE: boolean = false;
