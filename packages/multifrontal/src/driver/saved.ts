// A solver as a file holds it or as another thread is told of it, and the solver that is made from that.

import type { Backend } from '@taskfront/dense';
import { invalid } from '@taskfront/errors';
import { awaiting, type Steps } from '@taskfront/runtime';
import {
  type Description,
  describeMatrix,
  type Fields,
  firstNotFinite,
  Outflow,
  type Scaling,
} from '@taskfront/sparse';
import { type LoadOptions, type MethodOptions, meansOf } from '../analysis/options';
import { describeAnalysis, readAnalysis } from '../analysis/saved';
import type { Symbolic, UnsymmetricSymbolic } from '../analysis/symbolic';
import { pivotCount } from '../analysis/tree';
import { ColumnLu, columnBytes } from '../numeric/columns/column-lu';
import { ColumnReader } from '../numeric/columns/column-reader';
import type { ColumnArrays } from '../numeric/columns/columns';
import { savedEntries } from '../numeric/columns/saved';
import type { Engine, Figures } from '../numeric/engine';
import { tooLarge } from '../plan/limits';
import { type Setup, setUp } from '../plan/setup';
import { withWayOut } from '../plan/way-out';
import type { SharedStore } from '../store/seats';
import { METHODS } from './choice';
import { loadFronts, readFronts, type SavedValues } from './engines';
import type { Solver } from './methods/solver';

/** What a factor is described for. */
export type Purpose = 'save' | 'share';

/** What a solver that is shared tells its readers, in place of its numbers. */
interface SharedSolver {
  analysis: Symbolic;
  backend: Backend;
  figures: Figures;
  engine: unknown;
  hasFronts: boolean;
}

/** For a solver whose engine will bring them. */
const NO_VALUES = new Float64Array(0);

const ORDERINGS = ['auto', 'amd', 'nd', 'rcm', 'natural'] as const;
const NAMES = Object.keys(METHODS) as (keyof typeof METHODS)[];

/** The options that say what a factor is, and not how it runs. Later values are factorized under them too. */
export function describeOptions(options: MethodOptions): Description {
  const { kind, allowSingular, panelWidth, maxZeros, expectedFactorizations, pivoting, ordering, signs } = options;
  return {
    kind,
    allowSingular,
    panelWidth,
    expectedFactorizations,
    // Beside an analysis these two are ignored, and may be anything.
    maxZeros: typeof maxZeros === 'number' && maxZeros >= 0 ? maxZeros : undefined,
    ordering: ordering instanceof Int32Array ? ordering : ORDERINGS.find((name) => name === ordering),
    signs: signs && Int32Array.from(signs),
    dropBelow: pivoting?.dropBelow,
  };
}

/** For a matrix of order n. */
export function readOptions(fields: Fields, n: number): MethodOptions {
  const signs = fields.optional('signs', (name) => fields.integers(name, n, -1, 2));
  fields.check('signs', !signs?.includes(0));
  return {
    kind: fields.optional('kind', (name) => fields.word(name, ['cholesky', 'ldl', 'lu', 'auto'] as const)),
    allowSingular: fields.optional('allowSingular', (name) => fields.flag(name)),
    panelWidth: fields.optional('panelWidth', (name) => fields.integer(name, 1, 2 ** 30)),
    maxZeros: fields.optional('maxZeros', (name) => fields.number(name)),
    expectedFactorizations: fields.optional('expectedFactorizations', (name) => fields.number(name, 1)),
    ordering: fields.optional('ordering', (name) =>
      fields.isArray(name) ? fields.distinct(name, n, n) : fields.word(name, ORDERINGS),
    ),
    signs,
    pivoting: fields.optional('dropBelow', (name) => ({ dropBelow: fields.number(name, Number.MIN_VALUE, 1) })),
  };
}

function shareSolver(solver: Solver): SharedSolver {
  if (solver.setup.outOfCore && solver.engine.store)
    throw invalid('An out-of-core factor cannot be shared. Save it, and load it in each worker with outOfCore: true.');
  const engine = solver.engine.share();
  const hasFronts = solver.engine.store !== undefined;
  const figures = { ...solver.figures, threads: 1, run: undefined };
  return { analysis: solver.analysis, backend: solver.setup.backend, figures, engine, hasFronts };
}

export function describeSolver(solver: Solver, options: MethodOptions, purpose: Purpose): Description {
  const { analysis, engine, matrix, kind, shape } = solver;
  const common = {
    method: shape.guarded ? 'signed' : kind,
    options: describeOptions(options),
    state: solver.describe(),
  };
  if (purpose === 'share') return { ...common, shared: shareSolver(solver) };
  const structure = describeAnalysis(analysis, engine.store?.fronts ?? analysis.tree);
  return {
    ...common,
    matrix: describeMatrix(matrix, false),
    values: new Outflow(matrix.values.byteLength, [matrix.values]),
    ...structure,
    [engine.store ? 'fronts' : 'columns']: engine.describe(),
  };
}

function createSolver(fields: Fields, analysis: Symbolic, setup: Setup): [Solver, MethodOptions] {
  const name = fields.word('method', NAMES);
  const options = readOptions(fields.part('options'), analysis.tree.n);
  fields.check('method', METHODS[name].symmetric === analysis.pattern.symmetric);
  fields.check(
    'options',
    (name === 'signed') === (options.signs !== undefined) && (!options.signs || options.kind === 'ldl'),
  );
  setup.once = options.expectedFactorizations === 1;
  const solver = METHODS[name].create({
    analysis,
    setup,
    options,
    values: NO_VALUES,
    borrowed: false,
    analyzed: false,
  });
  solver.restore(fields.part('state'));
  return [solver, options];
}

function openReader(fields: Fields, shared: SharedSolver, given: LoadOptions): [Solver, MethodOptions] {
  const { analysis, backend, figures, engine, hasFronts } = shared;
  const setup = { ...setUp({ ...meansOf(given), backend: backend.name }, true), backend };
  const [solver, options] = createSolver(fields, analysis, setup);
  solver.isReader = true;
  solver.resume(
    hasFronts ? readFronts(engine as SharedStore, setup, analysis) : ColumnReader.of(engine as ColumnArrays),
    figures,
  );
  return [solver, options];
}

function* loadColumns(fields: Fields, values: SavedValues, solver: Solver): Steps<[Engine, Figures]> {
  const { setup, scaling } = solver;
  const analysis = solver.analysis as UnsymmetricSymbolic;
  const entries = savedEntries(fields, analysis.tree.n);
  const bytes = columnBytes(analysis, entries);
  if (bytes > setup.request.memoryLimit) throw tooLarge(bytes, analysis.tree, setup);
  const engine = new ColumnLu(analysis, setup, NO_VALUES, entries);
  try {
    yield* values(engine.values);
    return [engine, yield* engine.load(fields, scaling as Scaling)];
  } catch (error) {
    engine.release();
    throw error;
  }
}

/** From what `describeSolver` gave. Returns the options that were described with it. */
export function* restoreSolver(fields: Fields, given: LoadOptions): Steps<[Solver, MethodOptions]> {
  const shared = fields.shared<SharedSolver>('shared');
  if (shared) return openReader(fields, shared, given);
  const { signal } = given;
  const setup = setUp(meansOf(given), false);
  const { rows, cols, colPtr, rowIdx, symmetric } = fields.matrix('matrix', false);
  fields.check('matrix', rows === cols);
  const call = { runtime: setup.runtime, threads: setup.request.threads, signal };
  const analysis = yield* readAnalysis(fields, { cols, colPtr, rowIdx, symmetric }, call);
  const { tree } = analysis;
  const hasFronts = symmetric || fields.has('fronts');
  analysis.collectors = tree.parent.reduce((count, _, s) => count + +(pivotCount(tree, s) === 0), 0);
  // An LU that was loaded with fronts keeps their tree when it goes on by columns.
  tree.isCollected = hasFronts || analysis.collectors > 0;
  const [solver, options] = createSolver(fields, analysis, setup);
  const { shape } = solver;
  fields.check('tree', tree.tail >= 0 === (shape.dynamic && tree.schur >= 0));
  const stream = fields.stream('values', 8 * rowIdx.length);
  function* values(target: Float64Array): Steps<void> {
    yield* awaiting(() => stream.read(target));
    fields.check('values', firstNotFinite(target) < 0);
  }
  const loading = hasFronts
    ? withWayOut(solver.analysis, shape, setup, loadFronts(fields.part('fronts'), values, solver, signal))
    : loadColumns(fields.part('columns'), values, solver);
  solver.resume(...(yield* loading));
  return [solver, options];
}
