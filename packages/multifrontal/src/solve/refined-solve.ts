// A square system's refinement, by the measures of measures.ts.

import { discardPages } from '@taskfront/dense';
import { compiled, type real, realScratch } from '@taskfront/loops';
import type { Steps } from '@taskfront/runtime';
import { copyInSlices } from '../analysis/copy-out';
import { passMilliseconds } from '../analysis/ordering';
import type { PooledLoops } from '../analysis/pooled-loops';
import type { SolveCall } from '../numeric/engine';
import { applyInverse, type Factorization, overMatrix } from './factorization';
import { errorOf, GOAL_BY_ROWS, type Known, Measures, type Refined, type Solution } from './measures';
import { type Gap, refine } from './refinement';
import type { Equations } from './residual';

const openMeasures = (equations: Equations, norm: real, longestRow: number): Measures =>
  new Measures(equations, norm, longestRow);

const knownToMeasures = ({ known }: Measures): Known => known;

const openSystem = (n: number, copied: number): Solution => ({
  b: realScratch(copied),
  x: realScratch(n),
  r: realScratch(n),
});

const measure = (measures: Measures, system: Solution, steps: number): Refined => measures.measure(system, steps);

/** r holds the correction. */
function correct({ x, r }: Solution): void {
  for (let i = 0, n = x.length; i < n; i++) x[i] += r[i];
}

const LOOPS = compiled({ openMeasures, knownToMeasures, openSystem, measure, correct });

const NO_SCALE = new Float64Array(0);

export function equationsOf(factor: Factorization, transposed: boolean): Equations {
  const { rows, cols } = factor.equilibration() ?? { rows: NO_SCALE, cols: NO_SCALE };
  const A = factor.matrix;
  const turned = transposed && !A.symmetric;
  return { A, transposed: turned, equations: turned ? cols : rows, unknowns: turned ? rows : cols };
}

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
  const known = factor.known[Number(Boolean(call.transposed))];
  const measures = yield* loops.run(
    passMilliseconds(cols, 0) / 4,
    placement,
    LOOPS.openMeasures,
    equations,
    known.norm,
    known.longestRow,
  );
  const systems = vectors.map(() => loops.call(LOOPS.openSystem, cols, loops.exports ? cols : 0));
  for (const [c, system] of systems.entries()) {
    // As their source, the loops reach the caller's array. The addon's could too, but it may be transferred meanwhile.
    if (loops.exports) yield* copyInSlices([[system.b, vectors[c]]], placement);
    else system.b = vectors[c];
    yield* copyInSlices([[system.x, vectors[c]]], placement);
  }
  const outcomes = new Map<Solution, Refined>();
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
  if (known.norm === 0) Object.assign(known, loops.call(LOOPS.knownToMeasures, measures));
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
