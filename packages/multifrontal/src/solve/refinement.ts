// The one iterative refinement. It watches each row's residual beside that row's own terms, |b − Ax| / (|A||x| + |b|),
// which depends on no units, and in which a huge entry of one row hides nothing of another (Oettli and Prager).
//
// Where x is exactly zero, a row's terms are themselves round-off, and that ratio stalls near 1. So it is also watched
// with the terms counted as at least a small share of the row's norm times that of x (Arioli, Demmel and Duff), taken in
// the caller's units or equilibrated, whichever is less.
import type { Steps } from '@taskfront/runtime';
import { largestMagnitude, lineSums } from '@taskfront/sparse';
import type { Solver } from '../methods/solver';
import { applyInverse, type Call } from './inverse';
import { residual } from './residual';

/** Refinement stops at these errors, or when a step gains less than this factor, or after this many steps. */
const GOAL = 1e-15;
const GOAL_BY_ROWS = 1e-13;
const LEAST_GAIN = 0.7;
const MOST_STEPS = 30;
/** That small share. */
const NOISE = 1e-12;
/** Below this, round-off is no longer relative. */
const UNDERFLOW = 2 ** -1022;

export interface Refined {
  /** The worst of the right-hand sides, as `backwardError` defines it. */
  backwardError: number;
  /** The worst row's residual beside its terms; and beside those and its whole norm, which every stable solve can reach. */
  byRows: number;
  byRowNorms: number;
  /** The largest equilibrated term, over the largest equilibrated entry of b. A singular matrix makes it huge. */
  amplification: number;
  steps: number;
}

/** Whether a refinement that has come from one error to another goes on. */
export function isWorthAStep(error: number, before: number, goal: number): boolean {
  return error > goal && error < LEAST_GAIN * before;
}

class System {
  readonly b: Float64Array;
  readonly r: Float64Array;
  x!: Float64Array;
  readonly found: Refined = { backwardError: 0, byRows: 0, byRowNorms: 0, amplification: 0, steps: 0 };
  /** In multiples of the goal; and the worst row's residual beside its terms alone. */
  error = 0;
  strict = 0;

  constructor(n: number) {
    this.b = new Float64Array(n);
    this.r = new Float64Array(n);
  }
}

/** Of the equations: the rows of A, or for the transpose its columns. */
interface Norms {
  plain: Float64Array;
  largest: number;
  scaled: Float64Array;
  /** The scale of each equation, and of each unknown. */
  equations: Float64Array;
  unknowns: Float64Array;
}

export class Refinement {
  /** Kept, so that solving for one vector allocates none. */
  private readonly first: System;
  private readonly terms: Float64Array;
  private readonly ones: Float64Array;
  private readonly sums: Float64Array[];
  private norms: (Norms | undefined)[] = [];

  constructor(private readonly solver: Solver) {
    const { cols, symmetric } = solver.matrix;
    this.first = new System(cols);
    this.terms = new Float64Array(cols);
    this.ones = new Float64Array(cols).fill(1);
    this.sums = [0, 1].map(() => new Float64Array(symmetric ? cols : 2 * cols));
  }

  /** Call when A's values change. */
  forget(): void {
    this.norms = [];
  }

  /**
   * Replaces each right-hand side by its solution. `accept` sees each batch's outcome, and returns false if it has
   * changed the factor, for the batch to be solved again.
   */
  *solve(vectors: Float64Array[], call: Call, accept: (found: Refined) => Steps<boolean>): Steps<Refined> {
    const pool = [this.first];
    const outcomes: Refined[] = [];
    for (let done = 0; done < vectors.length; ) {
      const systems = vectors.slice(done, done + (this.solver.storage?.batch ?? 1)).map((x, c) => {
        pool[c] ??= new System(x.length);
        pool[c].b.set(x);
        pool[c].x = x;
        return pool[c];
      });
      const found = yield* this.solveBatch(systems, call);
      const accepted = yield* accept(found);
      for (const system of systems) {
        if (!accepted) system.x.set(system.b);
        system.x = system.r;
      }
      if (accepted) {
        outcomes.push(found);
        done += systems.length;
      } else this.forget();
    }
    return worstOf(outcomes);
  }

  private *solveBatch(systems: System[], call: Call): Steps<Refined> {
    const { solver } = this;
    const transposed = Boolean(call.transposed) && !solver.matrix.symmetric;
    for (const system of systems) system.error = system.strict = Number.POSITIVE_INFINITY;
    yield* applyInverse(
      solver,
      systems.map(({ x }) => x),
      call,
    );
    for (let open = systems, steps = 0; ; steps++) {
      open = open.filter((system) => {
        const { error, strict } = system;
        this.measure(system, transposed);
        system.found.steps = steps;
        return isWorthAStep(system.error, error, 1) || isWorthAStep(system.strict, strict, GOAL_BY_ROWS);
      });
      if (open.length === 0 || steps === MOST_STEPS) return worstOf(systems.map(({ found }) => found));
      yield* applyInverse(
        solver,
        open.map(({ r }) => r),
        call,
      );
      for (const { x, r } of open) addTo(x, r);
    }
  }

  private normsOf(transposed: boolean): Norms {
    if (this.norms.length === 0) {
      const { solver, ones } = this;
      const { matrix } = solver;
      const scaling = solver.equilibration();
      const plain = lineSums(matrix, ones, ones, this.sums[0]);
      const scaled = solver.scaledSums() ?? lineSums(matrix, scaling.rows, scaling.cols, this.sums[1]);
      this.norms = (matrix.symmetric ? [0] : [0, 1]).map((side) => {
        const [from, to] = [side * ones.length, (side + 1) * ones.length];
        const [equations, unknowns] = side === 0 ? [scaling.rows, scaling.cols] : [scaling.cols, scaling.rows];
        const largest = largestMagnitude(plain.subarray(from, to));
        return { plain: plain.subarray(from, to), largest, scaled: scaled.subarray(from, to), equations, unknowns };
      });
    }
    return this.norms[Number(transposed)] as Norms;
  }

  private measure(system: System, transposed: boolean): void {
    const { x, b, r, found } = system;
    const { terms } = this;
    const { plain, largest, scaled, equations, unknowns } = this.normsOf(transposed);
    residual(this.solver.matrix, transposed, x, b, r, terms);
    let sizeX = 0;
    let scaledX = 0;
    for (let j = 0; j < x.length; j++) {
      const size = Math.abs(x[j]);
      if (size > sizeX) sizeX = size;
      if (size > scaledX * unknowns[j]) scaledX = size / unknowns[j];
    }
    let sizeR = 0;
    let sizeB = 0;
    let scaledB = 0;
    let scaledTerm = 0;
    let strict = 0;
    let byRows = 0;
    let byRowNorms = 0;
    let poison = 0;
    for (let i = 0; i < x.length; i++) {
      const ri = Math.abs(r[i]);
      const bi = Math.abs(b[i]);
      const scale = equations[i];
      const own = terms[i] + bi + UNDERFLOW;
      poison += 0 * (ri + x[i]);
      if (ri > sizeR) sizeR = ri;
      if (bi > sizeB) sizeB = bi;
      if (bi * scale > scaledB) scaledB = bi * scale;
      if (terms[i] * scale > scaledTerm) scaledTerm = terms[i] * scale;
      if (ri <= byRowNorms * own) continue;
      if (ri > strict * own) strict = ri / own;
      const norm = Math.min(plain[i] * sizeX, (scaled[i] * scaledX) / scale);
      if (ri > byRows * (own + NOISE * norm)) byRows = ri / (own + NOISE * norm);
      if (ri > byRowNorms * (own + norm)) byRowNorms = ri / (own + norm);
    }
    found.backwardError = poison + (sizeR && sizeR / (largest * sizeX + sizeB));
    found.byRows = byRows;
    found.byRowNorms = byRowNorms;
    found.amplification = scaledB && scaledTerm / scaledB;
    system.strict = strict;
    system.error = Math.max(found.backwardError / GOAL, byRows / GOAL_BY_ROWS);
  }
}

function addTo(x: Float64Array, correction: Float64Array): void {
  for (let i = 0; i < x.length; i++) x[i] += correction[i];
}

function worstOf(outcomes: Refined[]): Refined {
  const worst = (name: keyof Refined): number => outcomes.reduce((most, found) => Math.max(most, found[name]), 0);
  return {
    backwardError: worst('backwardError'),
    byRows: worst('byRows'),
    byRowNorms: worst('byRowNorms'),
    amplification: worst('amplification'),
    steps: worst('steps'),
  };
}
