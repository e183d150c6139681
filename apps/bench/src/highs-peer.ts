import { createRequire } from 'node:module';
import type { MpsProblem } from '@taskfront/lp';
import type loadHighs from 'highs';
import type { LpRun } from './programs';

/** Solves with HiGHS's defaults; its interior point runs without crossover. The time limit is in seconds. */
export type HighsPeer = (problem: MpsProblem, method: 'simplex' | 'ipm', timeLimit: number) => LpRun;

/** The `highs` package. Only its solve is timed: the model is already in its memory. */
export async function highsPeer(): Promise<HighsPeer> {
  // The package finds its WebAssembly beside its own file, so it cannot be bundled.
  const load: typeof loadHighs = createRequire(new URL('../apps/bench/', DIST_URL))('highs');
  const highs = await load();
  const { modelStatus, objectiveSense } = highs.constants;
  const statuses = new Map<number, string>([
    [modelStatus.optimal, 'optimal'],
    [modelStatus.infeasible, 'infeasible'],
    [modelStatus.unbounded, 'unbounded'],
    [modelStatus.timeLimit, 'time-limit'],
  ]);
  return ({ A, c, sense, offset, colLower, colUpper, rowLower, rowUpper }, method, timeLimit) => {
    const size = { numRows: A.rows, numCols: A.cols };
    const model = highs.createModel({
      ...size,
      sense: sense === 'max' ? objectiveSense.maximize : objectiveSense.minimize,
      offset,
      colCost: c,
      colLower,
      colUpper,
      rowLower,
      rowUpper,
      matrix: { ...size, format: 'csc', starts: A.colPtr, indices: A.rowIdx, values: A.values },
    });
    try {
      model.options.set({ output_flag: false, solver: method, run_crossover: 'off', time_limit: timeLimit });
      const start = performance.now();
      model.run();
      const milliseconds = performance.now() - start;
      return {
        status: statuses.get(model.getModelStatus()) ?? 'unknown',
        objective: model.getObjectiveValue(),
        iterations: Number(model.info.get(`${method}_iteration_count`)),
        milliseconds,
      };
    } finally {
      model.dispose();
    }
  };
}
