// biome-ignore-all lint/complexity/noArguments: a parameter for the arguments that are not taken would be public
import { BOOLEAN, checkFields, warnOfExtraArguments } from '@taskfront/errors';
import { type Factor, factorizeSync } from '@taskfront/multifrontal';
import { checkStructure, type SparseMatrix } from '@taskfront/sparse';
import { BASIS_RULES, type BasisLuOptions } from './basis-options';
import { SparseVector } from './sparse-vector';

export type LuOptions = Pick<BasisLuOptions, 'pivotThreshold' | 'singularTolerance'>;

export interface LuStats {
  /** The entries of L and U, with one diagonal. */
  entries: number;
  /** 'frontal' on fronts, and 'markowitz' by sparse columns. */
  strategy: 'markowitz' | 'frontal';
}

/** `factorizeSync` with kind 'lu'. */
export function factorizeLu(A: SparseMatrix, options: LuOptions = {}): LuFactor {
  warnOfExtraArguments('factorizeLu', arguments, 2);
  const { pivotThreshold, singularTolerance } = BASIS_RULES;
  checkFields('The options of factorizeLu', options, { pivotThreshold, singularTolerance });
  checkStructure(A);
  return new LuFactor(
    factorizeSync(A, { kind: 'lu', expectedFactorizations: 1, pivoting: options, outOfCore: false }),
    A.rows,
  );
}

/** The LU of a square matrix. */
export class LuFactor {
  readonly #factor: Factor;
  readonly #order: number;

  /** @internal */
  constructor(factor: Factor, order: number) {
    this.#factor = factor;
    this.#order = order;
  }

  get stats(): LuStats {
    const { nnzL, nnzU = 0, tasks } = this.#factor.stats;
    return { entries: nnzL + nnzU - this.#order, strategy: tasks > 0 ? 'frontal' : 'markowitz' };
  }

  /** Solves A x = b, or with `transpose` Aᵀx = b, and refines x to a backward error of at most 1e-12. */
  solve(b: ArrayLike<number>, options: { transpose?: boolean } = {}): Float64Array<ArrayBuffer> {
    warnOfExtraArguments('LuFactor.solve', arguments, 2);
    checkFields('The options of solve', options, { transpose: BOOLEAN });
    return this.#factor.solveSync(new SparseVector(this.#order).assign(b).values, options);
  }
}
