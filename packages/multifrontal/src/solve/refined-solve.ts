// A square system's refinement. It watches each row's residual beside that row's own terms, |b − Ax| / (|A||x| + |b|),
// which depends on no units, and in which a huge entry of one row hides nothing of another (Oettli and Prager).
//
// Where x is exactly zero, a row's terms are themselves round-off, and that ratio stalls near 1. So it is also watched
// with the terms counted as at least a small share of the row's norm times that of x (Arioli, Demmel and Duff), taken in
// the caller's units or equilibrated, whichever is less.

import { discardPages } from '@taskfront/dense';
import { compiled, type real, realScratch, realsFrom } from '@taskfront/loops';
import type { Steps } from '@taskfront/runtime';
import { lineSums } from '@taskfront/sparse';
import { copyInSlices } from '../analysis/copy-out';
import { passMilliseconds } from '../analysis/ordering';
import type { PooledLoops } from '../analysis/pooled-loops';
import type { SolveCall } from '../numeric/engine';
import { applyInverse, type Factorization, overMatrix } from './factorization';
import { type Gap, refine } from './refinement';
import { type Equations, Residual } from './residual';

/** Refinement stops at these errors. */
const GOAL = 1e-15;
const GOAL_BY_ROWS = 1e-13;
/** That small share. */
const NOISE = 1e-12;
/** Below this, round-off is no longer relative. */
const UNDERFLOW = 2 ** -1022;

export interface Refined {
  /** The worst of the right-hand sides, as `backwardError` defines it. */
  backwardError: real;
  /**
   * The worst row's residual beside its terms alone; beside those and the small share; and beside those and its whole
   * norm, which every stable solve can reach. Where the first meets the goal, it stands for all three.
   */
  strict: real;
  byRows: real;
  byRowNorms: real;
  /** The largest equilibrated term, over the largest equilibrated entry of b. A singular matrix makes it huge. */
  amplification: real;
  steps: number;
}

interface System {
  b: Float64Array;
  x: Float64Array;
  r: Float64Array;
}

class Measures {
  readonly residual: Residual;
  /** |A| times ones, and the same of the equilibrated equations, once they are needed. */
  readonly sums: Float64Array;
  private readonly scaledSums: Float64Array;
  private isSummed = false;

  /** `norm` is the largest of those first sums, or 0 if that is not known yet. */
  constructor(
    equations: Equations,
    public norm: real,
  ) {
    const { cols, symmetric } = equations.A;
    const residual = new Residual(equations);
    const sums = realScratch(cols);
    this.residual = residual;
    this.sums = sums;
    this.scaledSums = realScratch(symmetric ? cols : 2 * cols);
    if (norm === 0) this.norm = residual.sumRows(sums);
  }

  measure({ b, x, r }: System, steps: number): Refined {
    const { residual, norm } = this;
    const { terms, equations } = residual;
    residual.compute(x, b, r, steps === 0);
    let sizeX: real = 0;
    let sizeR: real = 0;
    let sizeB: real = 0;
    let scaledB: real = 0;
    let scaledTerm: real = 0;
    let strict: real = 0;
    let poison: real = 0;
    for (let i = 0, n = x.length; i < n; i++) {
      const ri = Math.abs(r[i]);
      const bi = Math.abs(b[i]);
      const scale = equations[i];
      const own = terms[i] + bi + UNDERFLOW;
      poison += 0 * (ri + x[i]);
      if (Math.abs(x[i]) > sizeX) sizeX = Math.abs(x[i]);
      if (ri > sizeR) sizeR = ri;
      if (bi > sizeB) sizeB = bi;
      if (bi * scale > scaledB) scaledB = bi * scale;
      if (terms[i] * scale > scaledTerm) scaledTerm = terms[i] * scale;
      if (ri > strict * own) strict = ri / own;
    }
    const found: Refined = {
      backwardError: sizeR > 0 ? poison + sizeR / (norm * sizeX + sizeB) : poison,
      strict,
      byRows: strict,
      byRowNorms: strict,
      amplification: scaledB > 0 ? scaledTerm / scaledB : 0,
      steps,
    };
    // A first solution that misses this goal is corrected anyway.
    if (strict > GOAL_BY_ROWS && steps > 0) this.weighByNorms(b, x, r, sizeX, found);
    return found;
  }

  private weighByNorms(b: Float64Array, x: Float64Array, r: Float64Array, sizeX: real, found: Refined): void {
    const { sums, residual } = this;
    const { A, transposed, terms, equations, unknowns } = residual;
    if (!this.isSummed) {
      residual.sumRows(sums);
      lineSums(A, transposed ? unknowns : equations, transposed ? equations : unknowns, this.scaledSums);
    }
    this.isSummed = true;
    const scaled = realsFrom(this.scaledSums, transposed ? A.cols : 0);
    let scaledX: real = 0;
    for (let j = 0; j < x.length; j++)
      if (Math.abs(x[j]) > scaledX * unknowns[j]) scaledX = Math.abs(x[j]) / unknowns[j];
    let byRows: real = 0;
    let byRowNorms: real = 0;
    for (let i = 0; i < x.length; i++) {
      const ri = Math.abs(r[i]);
      const own = terms[i] + Math.abs(b[i]) + UNDERFLOW;
      if (ri <= byRowNorms * own) continue;
      const norm = Math.min(sums[i] * sizeX, (scaled[i] * scaledX) / equations[i]);
      if (ri > byRows * (own + NOISE * norm)) byRows = ri / (own + NOISE * norm);
      if (ri > byRowNorms * (own + norm)) byRowNorms = ri / (own + norm);
    }
    found.byRows = byRows;
    found.byRowNorms = byRowNorms;
  }
}

const openMeasures = (equations: Equations, norm: real): Measures => new Measures(equations, norm);

const normOfMeasures = ({ norm }: Measures): real => norm;

const openSystem = (n: number, copied: number): System => ({
  b: realScratch(copied),
  x: realScratch(n),
  r: realScratch(n),
});

const measure = (measures: Measures, system: System, steps: number): Refined => measures.measure(system, steps);

/** r holds the correction. */
function correct({ x, r }: System): void {
  for (let i = 0, n = x.length; i < n; i++) x[i] += r[i];
}

const LOOPS = compiled({ openMeasures, normOfMeasures, openSystem, measure, correct });

const NO_SCALE = new Float64Array(0);

export function equationsOf(factor: Factorization, transposed: boolean): Equations {
  const { rows, cols } = factor.equilibration() ?? { rows: NO_SCALE, cols: NO_SCALE };
  const A = factor.matrix;
  const turned = transposed && !A.symmetric;
  return { A, transposed: turned, equations: turned ? cols : rows, unknowns: turned ? rows : cols };
}

/** In multiples of the goal. */
const errorOf = ({ backwardError, byRows }: Refined): number => Math.max(backwardError / GOAL, byRows / GOAL_BY_ROWS);

type Accept = (found: Refined) => Steps<boolean>;

/** The vectors change only once their solutions are accepted. */
function* solveBatch(
  loops: PooledLoops,
  factor: Factorization,
  vectors: Float64Array[],
  call: SolveCall,
  accept: Accept,
): Steps<Refined | undefined> {
  const { cols, nnz } = factor.matrix;
  const { signal } = call;
  const placement = { runtime: factor.setup.runtime, threads: factor.setup.request.threads, signal };
  const equations = yield* loops.holdInSlices(
    LOOPS.openMeasures,
    equationsOf(factor, Boolean(call.transposed)),
    placement,
  );
  const side = Number(Boolean(call.transposed));
  const known = factor.norms[side];
  const opening = passMilliseconds(cols, known > 0 ? 0 : nnz) / 4;
  const measures = yield* loops.run(opening, placement, LOOPS.openMeasures, equations, known);
  factor.norms[side] = loops.call(LOOPS.normOfMeasures, measures);
  const systems = vectors.map(() => loops.call(LOOPS.openSystem, cols, loops.exports ? cols : 0));
  for (const [c, system] of systems.entries()) {
    // As their source, the loops reach the caller's array. The addon's could too, but it may be transferred meanwhile.
    if (loops.exports) yield* copyInSlices([[system.b, vectors[c]]], placement);
    else system.b = vectors[c];
    yield* copyInSlices([[system.x, vectors[c]]], placement);
  }
  const outcomes = new Map<System, Refined>();
  yield* refine(systems, function* (open, steps) {
    yield* applyInverse(
      factor,
      open.map(({ x, r }) => (steps === 0 ? x : r)),
      call,
    );
    const gaps: Gap[][] = [];
    for (const system of open) {
      if (steps > 0) loops.call(LOOPS.correct, system);
      const found = yield* loops.run(
        passMilliseconds(cols, nnz) / 4,
        placement,
        LOOPS.measure,
        measures,
        system,
        steps,
      );
      outcomes.set(system, found);
      gaps.push([
        { error: errorOf(found), goal: 1 },
        { error: found.strict, goal: GOAL_BY_ROWS },
      ]);
    }
    return gaps;
  });
  const worst = worstOf([...outcomes.values()]);
  const isAccepted = yield* accept(worst);
  if (isAccepted) yield* copyInSlices(systems.map(({ x }, c) => [vectors[c], x]));
  if (factor.setup.outOfCore) {
    // The collector would come too late for the next batch.
    const { terms, lost } = measures.residual;
    for (const vector of [terms, measures.sums, lost, ...systems.flatMap(({ x, r }) => [x, r])]) discardPages(vector);
  }
  return isAccepted ? worst : undefined;
}

/**
 * Replaces each right-hand side by its solution. `accept` sees each batch's outcome, and returns false if it has changed
 * the factor, for the batch to be solved again.
 */
export function* solveRefined(
  factor: Factorization,
  vectors: Float64Array[],
  call: SolveCall,
  accept: Accept,
): Steps<Refined> {
  const outcomes: Refined[] = [];
  for (let done = 0; done < vectors.length; ) {
    const batch = vectors.slice(done, done + factor.engine.batch);
    const size = factor.matrix.nnz + batch.length * factor.matrix.cols;
    const found = yield* overMatrix(factor, size, (loops) => solveBatch(loops, factor, batch, call, accept));
    if (!found) continue;
    outcomes.push(found);
    done += batch.length;
  }
  return worstOf(outcomes);
}

function worstOf(outcomes: Refined[]): Refined {
  if (outcomes.length === 1) return outcomes[0];
  const worst = (name: keyof Refined): number => outcomes.reduce((most, found) => Math.max(most, found[name]), 0);
  return {
    backwardError: worst('backwardError'),
    strict: worst('strict'),
    byRows: worst('byRows'),
    byRowNorms: worst('byRowNorms'),
    amplification: worst('amplification'),
    steps: worst('steps'),
  };
}
