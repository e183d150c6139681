// The code of the solver's task graphs. Every thread of a pool loads this, so it brings in little else.
export { dissectionProgram } from './analysis/dissection-tasks';
export { choleskyProgram, choleskyProgram as signedProgram } from './methods/cholesky/program';
export { pivotingProgram as ldlProgram, pivotingProgram as luProgram } from './methods/pivoting/program';
export { inverseProgram } from './results/takahashi';
export { solveProgram } from './solve/sweeps';
