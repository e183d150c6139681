import { algebra } from '../linalg/algebra';
import { complex } from '../linalg/complex';
import { eigenpairs } from '../linalg/eigs';
import { leastSquares } from '../linalg/least-squares';
import type { BenchOptions, Suite } from '../suite';
import { type Findings, targetTable } from '../targets';

function suiteOf(name: string, description: string, measure: (options: BenchOptions) => Promise<Findings>): Suite {
  async function run(options: BenchOptions) {
    const { tables, targets, notes } = await measure(options);
    return [...tables, targetTable(`${description}: targets`, targets, notes)];
  }
  return { name, description, run };
}

export const LINALG: Suite[] = [
  suiteOf('algebra', 'Sums and products against SciPy', algebra),
  suiteOf('rectangular', 'Least squares against SPQR', leastSquares),
  suiteOf('complex', 'Complex matrices against UMFPACK', complex),
  suiteOf('eigs', "Eigenpairs against SciPy's eigsh", eigenpairs),
];
