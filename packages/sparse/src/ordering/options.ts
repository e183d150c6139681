import { invalid } from '@taskfront/errors';

const METHODS = ['auto', 'amd', 'nd', 'rcm', 'natural'] as const;

export type OrderingMethod = (typeof METHODS)[number];

export interface OrderingOptions {
  /** A method, or a permutation whose entry k is the index to eliminate k-th. */
  ordering?: OrderingMethod | ArrayLike<number>;
  /** The most explicit zeros that a supernode may hold. 0 keeps the fundamental supernodes. */
  maxZeros?: number;
  /** How many factorizations the analysis will serve, which tells 'auto' how much time an ordering is worth. */
  expectedFactorizations?: number;
  /** groups[i] in 0..n - 1 names the group of i. A group's members end up adjacent, ascending, in one supernode. */
  groups?: Int32Array;
  /** These indices leave their groups and come last, in this order, as a root supernode of their own. */
  last?: Int32Array;
}

/** Options that are known to be valid, hold none of the caller's arrays, and can be sent to a thread. */
export interface CheckedOptions extends OrderingOptions {
  ordering: OrderingMethod | Int32Array;
  expectedFactorizations: number;
  last: Int32Array;
}

const EXPECTED_FACTORIZATIONS = 10;

export function checkOrderingOptions(n: number, options: OrderingOptions): CheckedOptions {
  const { ordering = 'auto', maxZeros, expectedFactorizations = EXPECTED_FACTORIZATIONS, groups, last = [] } = options;
  if (maxZeros !== undefined && !(typeof maxZeros === 'number' && maxZeros >= 0)) {
    throw invalid(`maxZeros is ${String(maxZeros)}: give a number from 0 up, or leave it out for an automatic value`);
  }
  return {
    ordering: checkOrdering(n, ordering),
    maxZeros,
    expectedFactorizations,
    groups: groups && copyIndices('groups', onePerUnknown('groups', groups, n), n),
    last: distinct('last', copyIndices('last', last, n), n),
  };
}

function checkOrdering(n: number, ordering: OrderingMethod | ArrayLike<number>): OrderingMethod | Int32Array {
  if (typeof ordering === 'string' && METHODS.includes(ordering)) return ordering;
  if (typeof ordering !== 'object' || typeof ordering?.length !== 'number') {
    const methods = METHODS.map((method) => `'${method}'`).join(', ');
    throw invalid(`Unknown ordering '${String(ordering)}': use ${methods} or a permutation of 0..n-1`);
  }
  return distinct('ordering', copyIndices('ordering', onePerUnknown('ordering', ordering, n), n), n);
}

function onePerUnknown(name: string, values: ArrayLike<number>, n: number): ArrayLike<number> {
  if (values.length === n) return values;
  throw invalid(`${name} has ${values.length} entries but the matrix has order ${n}: give one for each unknown`);
}

function copyIndices(name: string, values: ArrayLike<number>, n: number): Int32Array {
  const copy = new Int32Array(values.length);
  for (let k = 0; k < values.length; k++) {
    const value = values[k];
    if (!Number.isInteger(value) || value < 0 || value >= n) {
      throw invalid(`${name}[${k}] is ${String(value)}: indices are 0-based integers, from 0 to ${n - 1}`, k);
    }
    copy[k] = value;
  }
  return copy;
}

function distinct(name: string, indices: Int32Array, n: number): Int32Array {
  if (indices.length === 0) return indices;
  const seen = new Uint8Array(n);
  for (let k = 0; k < indices.length; k++) {
    const index = indices[k];
    if (seen[index]) {
      throw invalid(`${name}[${indices.indexOf(index)}] and ${name}[${k}] are both ${index}: list each index once`, k);
    }
    seen[index] = 1;
  }
  return indices;
}
