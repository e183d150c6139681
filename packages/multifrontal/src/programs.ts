// The code of the solver's task graphs, each under the name of its Key. Every thread of a pool loads this, so it brings in
// little else.
export { dissectionProgram } from './analysis/dissection-tasks';
export { fixedProgram } from './numeric/fixed/program';
export { pivotedProgram } from './numeric/pivoted/program';
export { inverseProgram } from './results/takahashi';
export { solveProgram } from './solve/sweeps';
