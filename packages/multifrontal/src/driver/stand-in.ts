// Takes the place of a tiny factor in a loop of refactorizeSync and solveSync, for as long as there is no doubt.

import { type Backend, type Lease, release } from '@taskfront/dense';
import { compiled, functionsOf, scratch } from '@taskfront/loops';
import { bothTriangles, type Scalable, SparseMatrix } from '@taskfront/sparse';
import { checked, type Matrix } from '../analysis/input';
import { isNearlyFull, MOST_SMALL_WORK, SmallSystem, smallSystemSize } from '../solve/small-system';
import { leaseForLoops, loopsIn } from '../store/resident';
import { hasOnly, isMirrored, isNumber, mirrorsOf, viewOf } from './small';

/** What a factor's method asks of new values, and of a solve. */
export interface Demands {
  needsSymmetry: boolean;
  /** Of the pivots, unless they may leave the diagonal. */
  signs: ArrayLike<number> | undefined;
  refines: boolean;
  backend: Backend;
}

/** With more, the usual way takes less than twice as long. */
const MOST_ENTRIES = 6000;

/** What passes in and out. `values` are stored as the caller stores them. */
interface Ports {
  values: Float64Array;
  b: Float64Array;
  x: Float64Array;
  report: Float64Array;
}

class Stepper {
  readonly system: SmallSystem;
  readonly ports: Ports;
  /** If the caller gives a triangle: for each entry of the whole, where it is there. */
  private readonly sources: Int32Array;

  /** It keeps A's arrays. */
  constructor(A: Scalable, signs: Int32Array) {
    const whole = bothTriangles(A);
    // An ordering is worth more here than for one solve.
    const system = new SmallSystem(whole, signs, isNearlyFull(A.cols, whole.colPtr[A.cols] >> 1));
    const { b, x } = system.solution;
    this.system = system;
    this.ports = { values: A.symmetric ? A.values : system.values, b, x, report: system.report };
    this.sources = A.symmetric ? sourcesOf(A) : scratch(0);
  }

  refactorize(): boolean {
    const { sources, system, ports } = this;
    for (let p = 0; p < sources.length; p++) system.values[p] = ports.values[sources[p]];
    return system.refactorize();
  }
}

function sourcesOf({ cols, colPtr, rowIdx }: Scalable): Int32Array {
  const places = new Float64Array(colPtr[cols]);
  for (let p = 0; p < places.length; p++) places[p] = p;
  const { values } = bothTriangles({ rows: cols, cols, colPtr, rowIdx, values: places, symmetric: true });
  const sources = scratch(values.length);
  for (let p = 0; p < values.length; p++) sources[p] = values[p] | 0;
  return sources;
}

const openStepper = (A: Scalable, signs: Int32Array): Stepper => new Stepper(A, signs);
const startStepper = ({ system }: Stepper): boolean => system.factorize();
const portsOfStepper = ({ ports }: Stepper): Ports => ports;
const refactorizeStepper = (stepper: Stepper): boolean => stepper.refactorize();
const solveStepper = ({ system }: Stepper, refines: boolean): boolean => system.solve(refines);

const LOOPS = compiled({ openStepper, startStepper, portsOfStepper, refactorizeStepper, solveStepper });

function sameNumbers(a: Int32Array, b: Int32Array): boolean {
  if (!(a instanceof Int32Array) || a.length !== b.length) return false;
  for (let k = 0; k < b.length; k++) if (a[k] !== b[k]) return false;
  return true;
}

export class StandIn {
  /** The last matrix that it was given. */
  readonly matrix: SparseMatrix;
  private readonly lease: Lease | undefined;
  private readonly stepper: Stepper;
  private readonly ports: Ports;
  private readonly mirrors: Int32Array;
  private readonly isSound: boolean;
  private readonly run;

  /** Undefined if the factor, which takes these flops, is too large for one; or if there is any doubt of A. */
  static of(given: Matrix, flops: number, demands: Demands): StandIn | undefined {
    const A = checked(given);
    const standIn =
      A.cols > 0 && A.nnz <= MOST_ENTRIES && flops <= MOST_SMALL_WORK ? new StandIn(A, demands) : undefined;
    if (standIn?.isSound && standIn.takes(A, {})) return standIn;
    standIn?.release();
    return undefined;
  }

  private constructor(
    A: SparseMatrix,
    private readonly demands: Demands,
  ) {
    const { rows, cols, nnz, symmetric } = A;
    const own = {
      rows,
      cols,
      symmetric,
      colPtr: A.colPtr.slice(),
      rowIdx: A.rowIdx.slice(0, nnz),
      values: A.values.slice(0, nnz),
    };
    this.lease = leaseForLoops(demands.backend, smallSystemSize(cols, symmetric ? 2 * nnz : nnz));
    const loops = loopsIn(this.lease, false);
    this.stepper = loops.call(LOOPS.openStepper, own, Int32Array.from(demands.signs ?? []));
    this.isSound = loops.call(LOOPS.startStepper, this.stepper);
    this.ports = loops.call(LOOPS.portsOfStepper, this.stepper);
    this.run = functionsOf(LOOPS, loops.exports);
    this.matrix = SparseMatrix.wrap({ ...own, values: this.ports.values });
    this.mirrors = demands.needsSymmetry && !symmetric ? mirrorsOf(own) : scratch(0);
  }

  /** Whether A has its pattern and is as symmetric as it must be, and there are no options. */
  takes(given: Matrix, options: object): boolean {
    const A = viewOf(given);
    const { rows, cols, symmetric, colPtr, rowIdx, values } = this.matrix;
    if (!(A instanceof SparseMatrix && A.rows === rows && A.cols === cols && A.symmetric === symmetric)) return false;
    if (!(A.values instanceof Float64Array && A.values.length === values.length && hasOnly(options, ''))) return false;
    return sameNumbers(A.colPtr, colPtr) && sameNumbers(A.rowIdx, rowIdx) && isMirrored(A.values, this.mirrors);
  }

  /** For a matrix that it `takes`. Unless this returns true, it is of no further use. */
  refactorize(A: Matrix): boolean {
    this.ports.values.set((viewOf(A) as SparseMatrix).values);
    return Boolean(this.run.refactorizeStepper(this.stepper));
  }

  /** For one vector, with no option but `out`. If it gives nothing, it has changed nothing. */
  solve(
    b: unknown,
    options: { out?: unknown },
    stats: { backwardError?: number; refinementSteps?: number },
  ): Float64Array | undefined {
    const { b: side, x, report } = this.ports;
    const { refines } = this.demands;
    if (!(b instanceof Float64Array || (Array.isArray(b) && b.every(isNumber)))) return undefined;
    if (b.length !== x.length || !hasOnly(options, 'out')) return undefined;
    const { out } = options;
    if (out !== undefined && !(out instanceof Float64Array && out.length === x.length)) return undefined;
    side.set(b);
    loopsIn(this.lease, true);
    if (!this.run.solveStepper(this.stepper, refines)) return undefined;
    stats.backwardError = refines ? report[0] : undefined;
    stats.refinementSteps = refines ? report[1] : undefined;
    const target = out ?? new Float64Array(x.length);
    target.set(x);
    return target;
  }

  release(): void {
    if (this.lease) release(this.lease);
  }
}
