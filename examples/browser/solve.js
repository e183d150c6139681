import { ComplexMatrix, factorize } from 'taskfront';

/** Wider batches solve faster; narrower ones move the progress bar more often. */
const COLUMNS_PER_BATCH = 16;

/** What solve(A, B) does, but with the factor in hand for its figures and its trace. */
export async function solveSystem(A, B, { threads, signal, onProgress }) {
  const start = performance.now();
  onProgress({ phase: 'analyze', fraction: 0 });
  const options = { kind: 'auto', expectedFactorizations: 1, threads, trace: true };
  const factor = await factorize(A, { ...options, signal, onProgress });
  try {
    // A real factor takes only real vectors, so it solves for the two parts of a complex b in turn.
    const inParts = B[0].re && !(A instanceof ComplexMatrix);
    const columns = inParts ? B.flatMap(({ re, im }) => [re, im]) : B;
    const solved = [];
    let backwardError = 0;
    for (let first = 0; first < columns.length; first += COLUMNS_PER_BATCH) {
      onProgress({ phase: 'solve', fraction: first / columns.length });
      solved.push(...(await factor.solve(columns.slice(first, first + COLUMNS_PER_BATCH), { refine: true, signal })));
      backwardError = Math.max(backwardError, factor.stats.backwardError);
    }
    return {
      X: inParts ? B.map((_, k) => ({ re: solved[2 * k], im: solved[2 * k + 1] })) : solved,
      stats: { ...factor.stats, backwardError },
      trace: factor.trace(),
      milliseconds: performance.now() - start,
    };
  } finally {
    factor.dispose();
  }
}
