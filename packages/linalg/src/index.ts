export type { ComplexFactor } from './complex/factor';
export { inParts } from './complex/real-form';
export { type Eigenpairs, type EigsOptions, type EigsProgress, eigs, eigsSync } from './eigs/eigs';
export { factorize, factorizeSync } from './factorize';
export { type SolveSystemOptions, solve, solveSync } from './solve';
