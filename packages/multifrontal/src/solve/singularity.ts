// The one test for singularity. It asks whether a factor F with doubtful pivots can be told from a singular matrix's.
//
// Solving for x with F, and for y with Fᵀ, brings out the directions in which A is nearest to singular. Then
//   yᵀ(b − Ax) / yᵀb     is the eigenvalue of I − A F⁻¹ there. It is 1 if A is singular; while it is small, every matrix
//                        between F and A is nonsingular, so A has F's inertia, and refinement converges;
//   yᵀb / (|y|ᵀ|A||x|)   is the relative change of A's entries that would make it singular.
// Scaling a row or a column changes neither.
import { compiled, type real, realScratch } from '@taskfront/loops';
import type { Steps } from '@taskfront/runtime';
import { Random } from '@taskfront/sparse';
import { passMilliseconds } from '../analysis/ordering';
import type { PooledLoops } from '../analysis/pooled-loops';
import { applyInverse, type Factorization, overMatrix } from './factorization';
import { equationsOf } from './refined-solve';
import { type Equations, Residual } from './residual';

/** A matrix that rounding its entries could make singular is singular to working precision. */
const LEAST_CHANGE = Number.EPSILON / 2;
/** Where a rank is sought, the entries may have been rounded a few times, as by a change of units. */
const LEAST_CHANGE_FOR_RANK = 2 * Number.EPSILON;
/** A residual must shrink by this factor in a step. */
const CONTRACTION = 0.2;
/** A random vector holds this share of 1 / √n of any one direction, but for once in ten thousand times. */
const LEAST_SHARE = 1e-4;

function scaledLength(vector: Float64Array, scale: Float64Array): real {
  let sum: real = 0;
  for (let i = 0; i < vector.length; i++) sum += vector[i] * scale[i] * (vector[i] * scale[i]);
  return Math.sqrt(sum);
}

/** The steps of the test. Between two of them, x is replaced by the solution for it. */
export class Probe {
  readonly x: Float64Array;
  private readonly b: Float64Array;
  private readonly r: Float64Array;
  private readonly residual: Residual;

  constructor(
    equations: Equations,
    private readonly skipped: Int32Array,
  ) {
    const n = equations.A.cols;
    this.residual = new Residual(equations);
    this.x = realScratch(n);
    this.b = realScratch(n);
    this.r = realScratch(n);
  }

  begin(): void {
    const { b, x } = this;
    const { equations } = this.residual;
    const random = new Random(1);
    for (let i = 0; i < b.length; i++) b[i] = (random.below(1 << 30) / (1 << 29) - 1) / equations[i];
    this.mask(b);
    x.set(b);
  }

  /** Most matrices pass at once: no direction that b may hold a little of has grown, or stayed in the residual. */
  passesAtOnce(): boolean {
    const { b, r, x } = this;
    const { equations, terms } = this.residual;
    this.subtract();
    const length = scaledLength(b, equations);
    const share = (LEAST_SHARE * length) / Math.sqrt(b.length);
    const left = scaledLength(r, equations);
    if (left <= share && LEAST_CHANGE * scaledLength(terms, equations) <= share) return true;
    // The residual holds more of a singular direction than b did. Round-off may also cancel in it, so b stays in part.
    const kept: real = left > 0 ? left / length / 16 : 1;
    for (let i = 0; i < b.length; i++) x[i] = b[i] = r[i] + kept * b[i];
    return false;
  }

  /** The next solution is y. With x's own signs, nothing cancels in yᵀb. */
  turn(): void {
    const { x } = this;
    const { unknowns } = this.residual;
    this.subtract();
    for (let j = 0; j < x.length; j++) x[j] = x[j] / unknowns[j] / unknowns[j];
  }

  passes(leastChange: real): boolean {
    const { x: y, b, r } = this;
    const { terms } = this.residual;
    let withB: real = 0;
    let withR: real = 0;
    let withTerms: real = 0;
    for (let i = 0; i < y.length; i++) {
      withB += y[i] * b[i];
      withR += y[i] * r[i];
      withTerms += Math.abs(y[i]) * terms[i];
    }
    return Math.abs(withR) <= CONTRACTION * Math.abs(withB) && Math.abs(withB) > leastChange * withTerms;
  }

  private subtract(): void {
    this.residual.compute(this.x, this.b, this.r, true);
    this.mask(this.r);
  }

  private mask(vector: Float64Array): void {
    for (let k = 0; k < this.skipped.length; k++) vector[this.skipped[k]] = 0;
  }
}

const openProbe = (equations: Equations, skipped: Int32Array): Probe => new Probe(equations, skipped);

function beginProbe(probe: Probe): Float64Array {
  probe.begin();
  return probe.x;
}

const passesAtOnce = (probe: Probe): boolean => probe.passesAtOnce();

function turnProbe(probe: Probe): void {
  probe.turn();
}

const passesProbe = (probe: Probe, leastChange: real): boolean => probe.passes(leastChange);

const LOOPS = compiled({ openProbe, beginProbe, passesAtOnce, turnProbe, passesProbe });

function* probeSteps(loops: PooledLoops, factor: Factorization, signal: AbortSignal | undefined): Steps<boolean> {
  if (factor.matrix.cols === 0) return true;
  const milliseconds = passMilliseconds(factor.matrix.cols, factor.matrix.nnz) / 2;
  const placement = { runtime: factor.setup.runtime, signal };
  const skipped = Int32Array.from([...Array.from(factor.zeros(0)), ...factor.exempt]);
  const equations = yield* loops.holdInSlices(LOOPS.openProbe, equationsOf(factor, false), {
    signal,
    threads: factor.setup.request.threads,
  });
  const probe = loops.call(LOOPS.openProbe, equations, skipped);
  const x = loops.call(LOOPS.beginProbe, probe);
  const solves = (transposed: boolean): Steps<boolean> => applyInverse(factor, [x], { transposed, signal });
  if (!(yield* solves(false))) return false;
  factor.isNearlySingular = !(yield* loops.run(milliseconds, placement, LOOPS.passesAtOnce, probe));
  if (!factor.isNearlySingular) return true;
  if (!(yield* solves(false))) return false;
  yield* loops.run(milliseconds, placement, LOOPS.turnProbe, probe);
  const leastChange = factor.allowSingular ? LEAST_CHANGE_FOR_RANK : LEAST_CHANGE;
  return (yield* solves(true)) && loops.call(LOOPS.passesProbe, probe, leastChange);
}

/** Zero pivots and a Schur complement are left out: the test is of the rest. */
export function isSound(factor: Factorization, signal?: AbortSignal): Steps<boolean> {
  return overMatrix(factor, factor.matrix.cols + factor.matrix.nnz, (loops) => probeSteps(loops, factor, signal));
}
