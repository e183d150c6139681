// Whether products with A are worth trying, and for how long. The prices, in nanoseconds, are fixed, so that the choice
// does not depend on the host's speed.
import type { AnalysisStats } from '@taskfront/multifrontal';
import { Choice, type Shape, type SparseMatrix, shapeOfGraph, square } from '@taskfront/sparse';

/** A product, for each entry and each element of the vector; and the rest of a Lanczos step, for each element. */
const ENTRY_TIME = 1;
const ELEMENT_TIME = 2;
const STEP_TIME = 30;
/** The small eigenproblem, for each cube of its order, times the steps that should take as long. */
const DENSE_TIME = 120;
/** A filter saves steps, and the higher its degree the more products it adds. */
const MOST_DEGREE = 9;
/** The search with a factor: its factorizations, and all its solves for each entry of L. */
const FACTORIZATIONS = 3;
const SOLVES_TIME = 60;
/** Products are tried if the factor would take as long as this many products for one pair, and as long as that at least. */
const LEAST_PRODUCTS = 400;
const LEAST_TIME = 3e7;
/** On a graph with w vertices in its middle level, L has about these multiples of w² entries and w³ flops. */
const ENTRIES_PER_SQUARE = 10;
const FLOPS_PER_CUBE = 10;
/** A guess from the width buys products for this many times the price of the analysis that would check it. */
const ANALYSES = 16;

type Size = Pick<AnalysisStats, 'nnzL' | 'flops'>;

export class Prices {
  /** Of the filter that suits them: an odd number. */
  readonly degree: number;
  private readonly shape: Shape;
  private readonly productTime: number;
  private readonly restTime: number;

  /** A has both triangles. */
  constructor(
    { cols: n, colPtr: ptr, rowIdx: adj, nnz }: SparseMatrix,
    private readonly pairs: number,
  ) {
    this.shape = shapeOfGraph({ n, ptr, adj, weight: new Int32Array(n).fill(1) }, true);
    this.productTime = ENTRY_TIME * nnz + ELEMENT_TIME * n;
    this.restTime = (STEP_TIME + pairs) * n;
    this.degree = Math.min(MOST_DEGREE, 1 + 2 * Math.round(2 * Math.sqrt(this.restTime / this.productTime)));
  }

  stepTime(degree: number): number {
    return degree * this.productTime + this.restTime;
  }

  /** See Run. */
  credit(degree: number): number {
    // A run on A itself rarely ends before its basis is full.
    return this.stepTime(degree) / DENSE_TIME / (degree === 1 ? 4 : 1);
  }

  /** The time that products may take in place of a factor of this size. It is none unless they are far cheaper. */
  budgetFor(size: Size): number {
    const time = new Choice(FACTORIZATIONS, 1).factorizationTime(size) + SOLVES_TIME * size.nnzL;
    const least = (LEAST_PRODUCTS * Math.sqrt(this.pairs) * this.stepTime(this.degree)) / this.degree;
    return time >= Math.max(LEAST_TIME, least) ? time : 0;
  }

  /** The time that they may take before the analysis, which on a graph that fills badly takes longer than they do. */
  budgetUnseen(): number {
    const { shape } = this;
    const n = shape.vertices;
    // A tree has wide levels too, but no separator is larger than the number of cycles.
    const width = Math.max(0, Math.min(shape.width, (shape.edges - 3 * n) / 2));
    const nnzL = Math.min(ENTRIES_PER_SQUARE * square(width), square(n) / 2);
    const flops = Math.min(FLOPS_PER_CUBE * width * square(width), (n * square(n)) / 3);
    const analysis = Choice.minimumDegreeTime(shape) + new Choice(1, 1).dissectionTime(shape);
    return Math.min(this.budgetFor({ nnzL, flops }), ANALYSES * Math.sqrt(this.pairs) * analysis);
  }
}
