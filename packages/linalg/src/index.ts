export { type SolveSystemOptions, solve, solveSync } from './solve';
