/** What a solver says of its own factor. */
export interface Facts {
  nnzL?: number;
  flops?: number;
  method?: string;
  rank?: number;
  /** The number of negative eigenvalues. */
  negative?: number;
  /** Taskfront's `stats.peakBytes`. */
  predictedBytes?: number;
  /** Of the file that it keeps its factor in. */
  fileBytes?: number;
}

/** What a contender's process prints. Times are in milliseconds. */
export interface Outcome extends Facts {
  analysis?: number;
  first: number;
  /** Analysis, first factorization and first solve. */
  total: number;
  /** The best of those two over fresh starts in one process. The later ones find the code compiled, and memory that was freed. */
  firstWarm?: number;
  totalWarm?: number;
  refactorization?: number;
  solve?: number;
  solveMany?: number;
  /** The best of a factor's first ten solves. */
  earlySolve?: number;
  secondRefactorization?: number;
  hundredthRefactorization?: number;
  secondSolve?: number;
  hundredthSolve?: number;
  /** The longest time without a turn of the event loop, on the way to the first solution. */
  stall?: number;
  /** Resident bytes with the matrix loaded, and how far the peak rose above that. */
  baseline?: number;
  growth?: number;
  /** The same up to the first solution. */
  growthOnce?: number;
  threadsStarted?: number;
  /** Added by the benchmark, from the solutions that the process wrote. */
  backwardError?: number;
  /** Also added: the largest `growth` of any process, for a bound that must always hold. */
  worstGrowth?: number;
}

export const PHASES = {
  analysis: 'Analysis',
  first: 'First factorization',
  refactorization: 'Refactorization',
  solve: 'Solve',
  solveMany: 'Solve 32',
  total: 'Cold matrix to solution',
  firstWarm: 'Warm first factorization',
  totalWarm: 'Warm matrix to solution',
} as const;
export type Phase = keyof typeof PHASES;

/** The right-hand sides of `solveMany`, by default. */
export const MANY = 32;

/** A refactorization and a solve. */
export function stepTime(outcome: Outcome | undefined): number | undefined {
  return outcome?.refactorization && outcome.refactorization + (outcome.solve as number);
}

const LEAST_COUNTS = [
  'growth',
  'growthOnce',
  'earlySolve',
  'stall',
  'secondRefactorization',
  'hundredthRefactorization',
  'secondSolve',
  'hundredthSolve',
] as const;

const MOST_COUNTS = ['backwardError', 'worstGrowth'] as const;

/** The best of each time and of memory, and the worst error. */
export function bestOf(outcomes: (Outcome | undefined)[]): Outcome | undefined {
  const known = outcomes.filter((outcome) => outcome !== undefined);
  if (known.length === 0) return undefined;
  const best = { ...known[0] };
  for (const key of [...(Object.keys(PHASES) as Phase[]), ...LEAST_COUNTS, ...MOST_COUNTS]) {
    const figures = known.flatMap((outcome) => outcome[key] ?? []);
    if (figures.length > 0)
      best[key] = MOST_COUNTS.some((most) => most === key) ? Math.max(...figures) : Math.min(...figures);
  }
  return best;
}
