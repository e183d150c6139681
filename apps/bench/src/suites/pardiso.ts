// Every phase of each kind against Intel's PARDISO, at its best setting for that phase.
import { expandSymmetric, type SparseMatrix } from '@taskfront/sparse';
import { type Contender, inC, inJavaScript, onThreads, threadsOf } from '../contest/contenders';
import { Contest, contestRules } from '../contest/contest';
import type { Outcome } from '../contest/outcome';
import { EVERYDAY_ORDER, solveContender } from '../first/definite';
import { chooseProblems, filesIn, HEADLINE, MODEL_NAMES, type Problem, problemsIn } from '../problems';
import type { BenchOptions, Cell, Suite, Table } from '../suite';
import { ratio, type Target, targetTable } from '../targets';

type Kind = 'cholesky' | 'ldl' | 'lu';

const MATRIX_TYPES: Record<Kind, number> = { cholesky: 2, ldl: -2, lu: 11 };
/** Minimum degree, METIS, and METIS on threads. */
const ORDERINGS = [0, 2, 3];
/** A setting that takes longer is not its best on any of these problems. */
const TIMEOUT = 40_000;
/** With more entries, it is never faster on one thread. */
const MOST_FOR_ONE_THREAD = 1e6;
const REPEATS = { milliseconds: 150, enough: 1500 };
const MIB = 2 ** 20;
/** A problem is large if PARDISO's peak passes this. */
const LARGE_BYTES = 100 * MIB;

const SOLVERS = ['solve', 'factorize', 'unrefined', 'PARDISO', 'PARDISO, refined'] as const;

interface Result extends Record<(typeof SOLVERS)[number], Outcome | undefined> {
  name: string;
  kind: Kind;
  matrixBytes: number;
}

function contendersFor(kind: Kind, A: SparseMatrix, options: BenchOptions, notes: string[]): Contender[] {
  const threads = threadsOf(options);
  const ours = (name: string, refinesOnce: boolean): Contender =>
    inJavaScript(name, { solver: 'taskfront', options: { ...onThreads(threads), kind }, refinesOnce }, threads);
  const theirs = (ordering: number, steps: number): Contender[] =>
    inC('pardiso', `${MATRIX_TYPES[kind]} ${ordering} ${steps}`, options, notes)
      .filter((one) => one.threads === threads || (A.nnz <= MOST_FOR_ONE_THREAD && ordering !== 3))
      .map((one) => ({ ...one, timeout: TIMEOUT }));
  const repeats = options.quick ? {} : REPEATS;
  const inPhases = [ours('factorize', false), ...ORDERINGS.flatMap((ordering) => theirs(ordering, 0))];
  const refined = theirs(2, 2).map((one) => ({ ...one, name: 'PARDISO, refined' }));
  const forSolves = kind === 'cholesky' ? [] : [ours('unrefined', true), ...refined];
  return [
    solveContender(options),
    ...inPhases.map((one) => ({ ...one, width: 1, repeats })),
    ...forSolves.map((one) => ({ ...one, width: 1, repeats: { runs: 1, milliseconds: 0 } })),
  ];
}

async function measure(kind: Kind, problem: Problem, options: BenchOptions, notes: string[]): Promise<Result[]> {
  const { name } = problem;
  const A = await problem.load();
  if (kind === 'cholesky' && A.cols < EVERYDAY_ORDER && options.files.length === 0 && !problem.model) return [];
  const contest = new Contest(name, A, options.quick).run(contendersFor(kind, A, options, notes));
  // A singular matrix is refused.
  if (contest.failures.some((failure) => /^solve .* singular/.test(failure))) return [];
  notes.push(...contest.failures.map((failure) => failure.replace(/^PARDISO/, 'A setting of PARDISO')));
  const outcomes = Object.fromEntries(SOLVERS.map((solver) => [solver, contest.best(solver)]));
  return [{ ...outcomes, name, kind, matrixBytes: 12 * A.nnz + 4 * A.cols } as Result];
}

type Times = (result: Result) => [ours: number | undefined, theirs: number | undefined];

const PHASES: Record<string, Times> = {
  Cold: ({ solve, PARDISO }) => [solve?.total, PARDISO?.total],
  Warm: ({ solve, PARDISO }) => [solve?.totalWarm, PARDISO?.totalWarm],
  Refactorization: ({ factorize, PARDISO }) => [factorize?.refactorization, PARDISO?.refactorization],
  Solve: ({ factorize, PARDISO }) => [factorize?.earlySolve, PARDISO?.earlySolve],
  'Solve, neither refined': ({ unrefined, PARDISO }) => [unrefined?.earlySolve, PARDISO?.earlySolve],
  'Solve, both refined': (result) => [result.factorize?.earlySolve, result['PARDISO, refined']?.earlySolve],
};

const GOALS: Record<Kind, number[]> = {
  cholesky: [1.1, 1.8, 2.3, 1.1],
  ldl: [0.85, 1.7, 2, 1.3, 1.3, 1.3],
  lu: [0.8, 1.3, 1.6, 1.2, 1.2, 1.2],
};
const LEAST_WARM = 0.6;

const speedUp = (times: Times, result: Result): number | null => ratio(times(result)[1], times(result)[0]);

/** Of the whole processes, in MiB. The driver's second copy of the matrix is not counted. */
function peaksOf({ solve, PARDISO, matrixBytes }: Result): (number | null)[] {
  const peak = (outcome: Outcome | undefined, less: number): number | null =>
    outcome?.baseline && outcome.growthOnce ? (outcome.baseline + outcome.growthOnce - less) / MIB : null;
  return [peak(solve, 0), peak(PARDISO, matrixBytes)];
}

function targetsOf(results: Result[]): Target[] {
  const of = (kind: Kind): Result[] => results.filter((result) => result.kind === kind);
  const sets: [string, Kind, Result[]][] = [
    ['Cholesky, headline set', 'cholesky', of('cholesky').filter(({ name }) => HEADLINE.includes(name))],
    [
      'Cholesky, everyday set',
      'cholesky',
      of('cholesky').filter(({ name }) => !(MODEL_NAMES as readonly string[]).includes(name)),
    ],
    ['LDLᵀ', 'ldl', of('ldl')],
    ['LU', 'lu', of('lu')],
  ];
  const speeds = sets.flatMap(([title, kind, set]) =>
    GOALS[kind].map((mean, k): Target => {
      const [phase, times] = Object.entries(PHASES)[k];
      return {
        measure: `${title}: ${phase.toLowerCase()}, × PARDISO's speed`,
        results: set.map((result) => [result.name, speedUp(times, result)]),
        sense: '≥',
        mean,
        each: phase === 'Warm' ? LEAST_WARM : undefined,
      };
    }),
  );
  const excess = results.flatMap((result): Target['results'] => {
    const [ours, theirs] = peaksOf(result);
    return ours && theirs && theirs * MIB > LARGE_BYTES ? [[result.name, ours - 1.1 * theirs]] : [];
  });
  const measure = "Peak of a process that solves a large problem once, MiB over 1.1 times PARDISO's";
  return [...speeds, { measure, results: excess, sense: '≤', each: 60, signed: true }];
}

function tablesOf(results: Result[]): Table[] {
  const phases = Object.entries(PHASES);
  const [names, main] = [Object.keys(PHASES), phases.slice(0, 4)];
  const timesOf = (result: Result): Cell[] => main.flatMap(([, times]) => times(result).map((time) => time ?? null));
  const errorsOf = ({ solve, PARDISO }: Result): Cell[] => [
    solve?.backwardError ?? null,
    PARDISO?.backwardError ?? null,
  ];
  return [
    {
      title: 'Speed-up over PARDISO',
      notes: [],
      columns: ['Matrix', 'Kind', ...names],
      rows: results.map((result) => [result.name, result.kind, ...phases.map(([, times]) => speedUp(times, result))]),
      chart: { kind: 'bars', label: 'Matrix', values: names.slice(0, 4), unit: "× PARDISO's speed", reference: 1 },
    },
    {
      title: 'Taskfront and PARDISO, ms',
      notes: ["The backward error is the worst of PARDISO's settings."],
      columns: [
        'Matrix',
        ...[...names.slice(0, 4), 'Peak MiB', 'Backward error'].flatMap((name) => [name, `${name}, PARDISO`]),
      ],
      rows: results.map((result) => [result.name, ...timesOf(result), ...peaksOf(result), ...errorsOf(result)]),
    },
  ];
}

async function run(options: BenchOptions): Promise<Table[]> {
  const definite = options.quick ? ['shell'] : [...MODEL_NAMES, ...filesIn(options, 'spd').keys()];
  const hasFiles = options.files.length > 0;
  const problems: [Kind, Problem[]][] = [
    ['cholesky', chooseProblems(options, definite)],
    ['ldl', hasFiles ? [] : problemsIn(options, ['kkt'], ['kkt_DTOC3'])],
    ['lu', hasFiles ? [] : problemsIn(options, ['general'], ['powersim'], expandSymmetric)],
  ];
  const notes: string[] = [];
  const results: Result[] = [];
  for (const [kind, list] of problems)
    for (const problem of list) results.push(...(await measure(kind, problem, options, notes)));
  const method = [
    ...contestRules(options.quick, REPEATS),
    'Cold and warm are of the one call solve. A solve is the best of the first ten with a factor, with default options: Taskfront then refines for LDLᵀ and LU, and PARDISO only after it has perturbed a pivot.',
  ];
  return [...tablesOf(results), targetTable('Against PARDISO: targets', targetsOf(results), [...method, ...notes])];
}

export const pardiso: Suite = {
  name: 'pardiso',
  description: "Cholesky, LDLᵀ and LU against Intel's PARDISO: cold, warm, refactorization, solve and peak memory",
  run,
};
