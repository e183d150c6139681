// `solve` on positive definite matrices against CHOLMOD: cold, warm, and as a factor is used again.
import { renumbered } from '../analysis/patterns';
import { type Contender, inC, inJavaScript, onThreads, threadsOf } from '../contest/contenders';
import { Contest } from '../contest/contest';
import type { Outcome } from '../contest/outcome';
import { chooseProblems, filesIn, HEADLINE, MODEL_NAMES, type Problem } from '../problems';
import type { BenchOptions, Table } from '../suite';
import { type Findings, ratio, type Target } from '../targets';

/** The everyday set is the public matrices of at least this order. */
export const EVERYDAY_ORDER = 4000;
const QUICK = ['grid2d', 'bcsstk25'];
/** Milliseconds for repeats, so that the many settings of CHOLMOD fit in. */
const REPEATS = { milliseconds: 200 };
export const BY_SIZE_TITLE = 'Speed-up over CHOLMOD by size';

interface Result {
  name: string;
  set: 'model' | 'renumbered' | 'file';
  n: number;
  solve?: Outcome;
  factor?: Outcome;
  cholmod?: Outcome;
}

/** The one call `solve`, with default options. */
export function solveContender(options: BenchOptions): Contender {
  const threads = threadsOf(options);
  const contender = inJavaScript('solve', { solver: 'solve', options: onThreads(threads) }, threads);
  return { ...contender, width: 1, repeats: { runs: 0, milliseconds: options.quick ? 0 : REPEATS.milliseconds } };
}

async function measure(
  problem: Problem,
  set: Result['set'],
  options: BenchOptions,
  notes: string[],
): Promise<Result[]> {
  const loaded = await problem.load();
  if (loaded.cols < EVERYDAY_ORDER && options.files.length === 0 && !problem.model) return [];
  const scattered = set === 'renumbered';
  const A = scattered ? renumbered(loaded) : loaded;
  const name = scattered ? `${problem.name}, renumbered` : problem.name;
  const threads = threadsOf(options);
  const kept = inJavaScript('factorize', { solver: 'taskfront', options: onThreads(threads), early: true }, threads);
  // Its default tries AMD, and then METIS if the fill is high. So one of the two alone is never slower.
  const peers = ['amd', 'metis'].flatMap((ordering) => inC('cholmod', ordering, options, notes));
  const repeats = scattered ? { runs: 0, milliseconds: 0 } : options.quick ? {} : REPEATS;
  const others = (scattered ? peers : [kept, ...peers]).map((one) => ({ ...one, width: 1, repeats }));
  const contest = new Contest(name, A, options.quick).run([solveContender(options), ...others]);
  notes.push(...contest.failures);
  const [solve, factor, cholmod] = ['solve', 'factorize', 'CHOLMOD'].map((one) => contest.best(one));
  return [{ name, set, n: A.cols, solve, factor, cholmod }];
}

const cold = ({ solve, cholmod }: Result) => ratio(cholmod?.total, solve?.total);
const warm = ({ solve, cholmod, set }: Result) =>
  set === 'renumbered' ? null : ratio(cholmod?.totalWarm, solve?.totalWarm);
const again = ({ factor, cholmod }: Result) => ratio(cholmod?.refactorization, factor?.refactorization);
const behind = ({ solve, cholmod }: Result) => (solve && cholmod ? solve.total - cholmod.total : null);
const secondFactor = ({ factor }: Result) => ratio(factor?.secondRefactorization, factor?.hundredthRefactorization);
const secondSolve = ({ factor }: Result) => ratio(factor?.secondSolve, factor?.hundredthSolve);

function targetsOf(results: Result[]): Target[] {
  const of = (set: Result['set']) => results.filter((result) => result.set === set);
  const [models, everyday] = [of('model'), of('file')];
  const headline = results.filter(({ name }) => HEADLINE.includes(name));
  const row = (measure: string, on: Result[], figure: (result: Result) => number | null, goal: Partial<Target>) => {
    const figures = on.map((result): Target['results'][number] => [result.name, figure(result)]);
    return { measure, results: figures, sense: '≥' as const, ...goal };
  };
  const kept = [...models, ...everyday];
  const plane = models.filter(({ name }) => name === 'grid2d');
  return [
    row("Cold, the models, × CHOLMOD's speed", models, cold, { mean: 2, each: 1.2 }),
    row('The same, renumbered at random', of('renumbered'), cold, { mean: 2, each: 1.2 }),
    row("Cold, the headline set, × CHOLMOD's speed", headline, cold, { mean: 1.4 }),
    row("Cold, the everyday set, × CHOLMOD's speed", everyday, cold, {}),
    row('Cold, the everyday set, ms behind CHOLMOD', everyday, behind, { sense: '≤', each: 60, signed: true }),
    row("Warm, the everyday set, × CHOLMOD's speed", everyday, warm, { mean: 1.3, each: 0.9 }),
    row("Refactorization, the headline set, × CHOLMOD's speed", headline, again, { mean: 3.3 }),
    row("Refactorization, the everyday set, × CHOLMOD's speed", everyday, again, { each: 1.3 }),
    row("The second refactorization, × the hundredth's time", kept, secondFactor, { sense: '≤', each: 1.3 }),
    row("The second solve, × the hundredth's time", kept, secondSolve, { sense: '≤', each: 1.3 }),
    row('Longest stall of the event loop, ms', plane, ({ solve }) => solve?.stall ?? null, { sense: '≤', each: 50 }),
  ];
}

function tablesOf(results: Result[]): Table[] {
  const figures: Record<string, (result: Result) => number | null | undefined> = {
    n: ({ n }) => n,
    Cold: ({ solve }) => solve?.total,
    "CHOLMOD's cold": ({ cholmod }) => cholmod?.total,
    Warm: ({ solve }) => solve?.totalWarm,
    "CHOLMOD's warm": ({ cholmod, set }) => (set === 'renumbered' ? null : cholmod?.totalWarm),
    Refactorization: ({ factor }) => factor?.refactorization,
    "CHOLMOD's": ({ cholmod }) => cholmod?.refactorization,
    'Second, × hundredth': secondFactor,
    'Second solve, ×': secondSolve,
    Stall: ({ solve }) => solve?.stall,
  };
  const sized = results.filter(({ factor }) => factor?.flops);
  sized.sort((a, b) => Number(a.factor?.flops) - Number(b.factor?.flops));
  const measures = Object.entries({ Cold: cold, Warm: warm, Refactorization: again });
  const [x, y] = ['Mflop of a factorization', "× CHOLMOD's speed"];
  return [
    {
      title: 'Positive definite matrices, from matrix to solution, ms',
      notes: ['CHOLMOD has its better ordering, AMD or METIS, and its better thread count, in each measure.'],
      columns: ['Matrix', ...Object.keys(figures)],
      rows: results.map((result) => [result.name, ...Object.values(figures).map((figure) => figure(result) ?? null)]),
    },
    {
      title: BY_SIZE_TITLE,
      notes: [],
      columns: ['Measure', 'Matrix', x, y],
      rows: measures.flatMap(([measure, figure]) =>
        sized.map((result) => [measure, result.name, Number(result.factor?.flops) / 1e6, figure(result)]),
      ),
      chart: { kind: 'dots', x, y, series: 'Measure', reference: 1 },
    },
  ];
}

export async function definite(options: BenchOptions): Promise<Findings> {
  const notes: string[] = [];
  const results: Result[] = [];
  const names = options.quick ? QUICK : [...MODEL_NAMES, ...filesIn(options, 'spd').keys()];
  for (const problem of chooseProblems(options, names)) {
    for (const set of problem.model ? (['model', 'renumbered'] as const) : (['file'] as const))
      results.push(...(await measure(problem, set, options, notes)));
  }
  return { tables: results.length > 0 ? tablesOf(results) : [], targets: targetsOf(results), notes };
}
