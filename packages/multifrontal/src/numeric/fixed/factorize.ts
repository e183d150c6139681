// Cholesky, and the quasi-definite LDLᵀ: one run of the graph, and what it found of the pivots.

import { compiled, integer, type real } from '@taskfront/loops';
import type { RunStats, Steps } from '@taskfront/runtime';
import type { RefactorizeOptions, Regularization } from '../../analysis/options';
import { countFactorized } from '../../analysis/tree';
import { CACHE_LINE } from '../../plan/sizes';
import type { Store } from '../../store/store';
import type { Workspace } from '../../store/workspace';
import type { Ending, FixedFindings, FixedSettings } from '../engine';
import { plannedFigures, runFronts } from '../run';
import { DOUBTFUL_LAST, LAST_DOUBTFUL, PIVOT_SUM } from './elimination';
import { FIXED_PROGRAM } from './program';

/** The defaults of a Regularization, as shares of the diagonal entry. */
const THRESHOLD = 1e-15;
const REPLACEMENT = 1e-8;

/** -1 if there is none. */
function doubtfulPivot({ doubles, arena, fronts }: Workspace, workers: number): number {
  const { first, lowest } = fronts;
  const { pivots } = arena;
  // Twice the sum of all pivots, so that its order cannot decide. It mostly spares the pass over them.
  let total: real = 0;
  for (let notes = arena.notes; notes < arena.notes + workers * CACHE_LINE; notes += CACHE_LINE) {
    if (doubles[notes + LAST_DOUBTFUL] > 0) return integer(doubles[notes + LAST_DOUBTFUL]) - 1;
    total += 2 * doubles[notes + PIVOT_SUM];
  }
  for (let root = fronts.supernodes - 1; root >= 0; root = lowest[root] - 1) {
    const last = first[root + 1] - 1;
    if (doubles[pivots + 2 * last] >= DOUBTFUL_LAST * total) continue;
    let sum: real = 0;
    for (let k = first[lowest[root]]; k < last; k++) sum += doubles[pivots + 2 * k];
    if (root !== fronts.schur && doubles[pivots + 2 * last] < DOUBTFUL_LAST * sum) return last;
  }
  return -1;
}

const LOOPS = compiled({ doubtfulPivot });
const NO_GUARDS = new Float64Array(0);

/** The ending of a Cholesky factorization that has noted its pivots. */
export function finishCholesky(store: Store, run?: RunStats): Ending<FixedFindings> {
  const [loops, space] = store.workspace();
  const pivot = loops.call(LOOPS.doubtfulPivot, space, store.plan.threads);
  const findings = { doubtful: pivot < 0 ? -1 : store.fronts.perm[pivot], replacements: NO_GUARDS };
  return { is: 'finished', findings, figures: plannedFigures(store, run) };
}

/** Returns them. See Kernels.factorColumns. */
function setGuards(store: Store, signs: ArrayLike<number>, { threshold, replacement }: Regularization): Float64Array {
  const { view, arena, values } = store;
  const { n, perm } = store.fronts;
  const guards = view.doubles.subarray(arena.guards, arena.guards + 2 * n);
  const diagonal = view.integers.subarray(arena.diagonal, arena.diagonal + n);
  let largest = 0;
  for (let k = 0; k < n; k++) {
    const i = perm[k];
    const entry = diagonal[k] < 0 ? 0 : Math.abs(values[diagonal[k]]);
    if (entry === 0 && replacement === undefined && largest === 0) {
      largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
    }
    const size = typeof replacement === 'object' ? replacement[i] : (replacement ?? REPLACEMENT * (entry || largest));
    guards[2 * k] = typeof threshold === 'object' ? threshold[i] : (threshold ?? THRESHOLD * entry);
    guards[2 * k + 1] = signs[i] * size;
  }
  return guards;
}

export function* factorizeFixed(
  store: Store,
  { panelWidth, signs, regularization = {} }: FixedSettings,
  options: RefactorizeOptions,
): Steps<Ending<FixedFindings>> {
  const { view, arena, fronts, plan } = store;
  const guards = signs && setGuards(store, signs, regularization);
  view.doubles.fill(0, arena.notes, arena.notes + plan.sizes.areas.notes);
  const run = yield* runFronts(store, FIXED_PROGRAM, { panelWidth, shift: regularization.static ?? 0 }, options);
  if ('reason' in run) return { is: 'failed', index: fronts.perm[run.index] };
  if (!guards) return finishCholesky(store, run);
  const figures = plannedFigures(store, run);
  for (let k = 0, count = countFactorized(fronts); k < count; k++) if (guards[2 * k] !== 0) figures.regularized++;
  // The store may move.
  const replacements = figures.regularized > 0 ? guards.slice() : NO_GUARDS;
  return { is: 'finished', findings: { doubtful: -1, replacements }, figures };
}
