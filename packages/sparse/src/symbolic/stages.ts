// The stages of an analysis. Each is one call, so that the caller can choose what to run, on which thread, and when.
// A class is a handle that only another stage may look into.

import { mark, type real, release } from '@taskfront/loops';
import { AssemblyTree, Elimination, type FactorSize } from '../ordering/assembly-tree';
import { Dissection, type Split } from '../ordering/dissection/dissect';
import type { Pattern } from '../ordering/graph';
import { MinimumDegree } from '../ordering/minimum-degree';
import { OrderingProblem, type Rules } from '../ordering/problem';
import { reverseCuthillMcKee } from '../ordering/rcm';
import { type Shape, shapeOf } from '../ordering/shape';
import { eliminate, sumCounts } from './elimination-tree';
import { Supernodes } from './symbolic-factor';

export const prepareOrdering = (pattern: Pattern, rules: Rules): OrderingProblem => new OrderingProblem(pattern, rules);

export const shapeOfCore = ({ core }: OrderingProblem, probes: boolean): Shape => shapeOf(core, probes);

/** Room for one ordering's result. */
export const beginElimination = ({ layout }: OrderingProblem): Elimination => new Elimination(layout.length);

/** Minimum degree in progress. All that it takes is freed at its end, so its stages run on one stack. */
class MinimumDegreeRun {
  readonly tree: AssemblyTree;
  readonly minimumDegree: MinimumDegree;

  constructor(
    readonly bottom: number,
    readonly problem: OrderingProblem,
    readonly elimination: Elimination,
  ) {
    const tree = new AssemblyTree(problem.core, elimination);
    this.tree = tree;
    this.minimumDegree = new MinimumDegree(problem.core, problem.core.n, false, tree);
  }
}

export const beginMinimumDegree = (problem: OrderingProblem, elimination: Elimination): MinimumDegreeRun =>
  new MinimumDegreeRun(mark(), problem, elimination);

/** See MinimumDegree.advance. */
export const advanceMinimumDegree = ({ minimumDegree, elimination }: MinimumDegreeRun, variables: number): boolean =>
  minimumDegree.advance(elimination.order, variables);

export function endMinimumDegree({ bottom, problem, elimination, tree }: MinimumDegreeRun): void {
  tree.finish();
  release(bottom);
  // Its counts are of the core alone.
  if (problem.core === problem.blocks.graph) sumCounts(problem.core, elimination);
  else evaluate(problem, elimination);
}

export function orderByBand(problem: OrderingProblem, elimination: Elimination): void {
  const top = mark();
  reverseCuthillMcKee(problem.core, elimination.order);
  release(top);
}

/** With room for the pieces from 1 up to, and without, `pieces`. */
export const beginDissection = (
  { core }: OrderingProblem,
  { order }: Elimination,
  pieces: number,
  isShared: boolean,
): Dissection => new Dissection(core, order, pieces, isShared);

export function endDissection(dissection: Dissection): void {
  dissection.close();
}

export function splitPiece(dissection: Dissection, piece: number): void {
  dissection.split(piece);
}

export const beginSplit = (dissection: Dissection, piece: number): Split => dissection.beginSplit(piece);

export function findCandidate(dissection: Dissection, piece: number, split: Split, byLevel: boolean): void {
  dissection.findCandidate(piece, split, byLevel);
}

export function endSplit(dissection: Dissection, piece: number, split: Split): void {
  dissection.endSplit(piece, split);
}

export function finishPiece(dissection: Dissection, piece: number): void {
  dissection.finish(piece);
}

/** For an elimination that has an order of the core. */
export function evaluate(problem: OrderingProblem, elimination: Elimination): void {
  problem.complete(elimination.order);
  eliminate(problem.blocks.graph, elimination);
}

export const sizeOfFactor = ({ nnzL, flops }: Elimination): FactorSize => ({ nnzL, flops });

export const findSupernodes = (problem: OrderingProblem, elimination: Elimination): Supernodes =>
  new Supernodes(problem, elimination);

export const countUpdateRows = ({ rows }: Supernodes): real => rows;
