export type { ComplexFactor } from './complex/factor';
export { inParts } from './complex/real-form';
export { eigs, eigsSync } from './eigs/eigs';
export type { Eigenpairs, EigsOptions, EigsProgress } from './eigs/options';
export { factorize, factorizeSync } from './factorize';
export { loadFactor } from './load';
export { type SolveSystemOptions, solve, solveSync } from './solve';
