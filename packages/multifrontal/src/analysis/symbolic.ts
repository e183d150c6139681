// From a matrix to its symbolic fronts. Only a method that pivots looks at the values, for a scaling and for pivots
// that are likely to pass.
import { invalid } from '@taskfront/errors';
import { callOnWorker, perform, type Steps, sharedArray } from '@taskfront/runtime';
import {
  checkOrderingOptions,
  expandSymmetric,
  identity,
  type OrderingOptions,
  type Pattern,
  type Scaling,
  weightedMatching,
} from '@taskfront/sparse';
import { copyValues, type StoredPattern, withValues } from './input';
import { type Matched, matchedPattern } from './matched';
import type { AnalyzeOptions } from './options';
import { SMALL_PATTERN, symbolicAsync, symbolicSync } from './ordering';
import { pairWeakPivots } from './pairs';
import { extended, type Tree } from './tree';

export interface Symbolic {
  pattern: StoredPattern;
  tree: Tree;
  /** For the values that were analyzed. A factorization keeps it if it serves its own. */
  scaling?: Scaling;
  /** A column that no matching of those values covers, which makes them singular; or -1. */
  unmatched?: number;
  /** For an LU. The tree is then that of `matched.lower`. */
  matched?: Matched;
}

export interface UnsymmetricSymbolic extends Symbolic {
  scaling: Scaling;
  matched: Matched;
  unmatched: number;
}

/** The pattern is a copy. The values are one, in shared memory, if `copied`; otherwise they are read before any step is awaited. */
export interface Input {
  pattern: StoredPattern;
  values: Float64Array;
  copied?: boolean;
  groups?: Int32Array;
}

/** `threads` has been settled. */
export type Request = AnalyzeOptions & { threads: number };

function schurIndices(schur: ArrayLike<number> | undefined, n: number): Int32Array {
  const seen = new Set<number>();
  return Int32Array.from(schur ?? [], (index, k) => {
    if (!Number.isInteger(index) || index < 0 || index >= n || seen.has(index)) {
      throw invalid(
        `schur[${k}] is ${String(index)}, but each must be a different whole number from 0 to ${n - 1}.`,
        k,
      );
    }
    seen.add(index);
    return index;
  });
}

/** The ordering options, checked and copied before anything is awaited. */
function rulesOf(
  { pattern, groups }: Input,
  { ordering, maxZeros, expectedFactorizations, schur }: Request,
): OrderingOptions & { last: Int32Array } {
  return checkOrderingOptions(pattern.cols, {
    ordering,
    maxZeros,
    expectedFactorizations,
    groups,
    last: schurIndices(schur, pattern.cols),
  });
}

function* order(pattern: Pattern, rules: OrderingOptions, { threads, runtime, signal }: Request): Steps<Tree> {
  const symbolic = yield* perform({
    here: () => symbolicSync(pattern, rules),
    elsewhere: () => symbolicAsync(pattern, { ...rules, threads, runtime, signal }),
  });
  return extended(symbolic, { schur: rules.last?.length ? symbolic.supernodes - 1 : -1, tail: -1 });
}

/** Runs one of the functions below, which codelets.ts exports by this name, on a thread if the matrix is large. */
function* lookAtValues<Argument extends Input, Result>(
  name: string,
  look: (argument: Argument) => Result,
  argument: Argument,
  { runtime, signal }: Request,
): Steps<Result> {
  const large = argument.pattern.cols + argument.values.length > SMALL_PATTERN;
  // A message would copy them twice.
  const shared = (): Argument => ({
    ...argument,
    values: argument.copied ? argument.values : copyValues(argument.values),
  });
  return yield* perform({
    here: () => look(argument),
    elsewhere: large && (() => callOnWorker<Result>({ module: 'codelets', name, argument: shared(), runtime, signal })),
  });
}

export function* analyzeDefinite(input: Input, request: Request): Steps<Symbolic> {
  return { pattern: input.pattern, tree: yield* order(input.pattern, rulesOf(input, request), request) };
}

/** With `apart`, the indices to leave out, it also pairs the weak pivots. */
export function scaleAndPair({ pattern, values, apart }: Input & { apart?: Int32Array }): {
  scaling: Scaling;
  unmatched: number;
  groups?: Int32Array;
} {
  const lower = withValues(pattern, values);
  const whole = expandSymmetric(lower);
  const { scaling, unmatched } = weightedMatching(lower, { whole });
  return { scaling, unmatched, groups: apart && pairWeakPivots(whole, scaling.rows, apart) };
}

export function* analyzeIndefinite(input: Input, request: Request): Steps<Symbolic> {
  const { pattern } = input;
  const rules = rulesOf(input, request);
  // Pairs would disturb an order that the caller chose.
  const free = !rules.groups && (rules.ordering === 'auto' || rules.ordering === 'amd' || rules.ordering === 'nd');
  const argument = { ...input, apart: free ? rules.last : undefined };
  const {
    scaling,
    unmatched,
    groups = rules.groups,
  } = yield* lookAtValues('scaleAndPair', scaleAndPair, argument, request);
  return { pattern, scaling, unmatched, tree: yield* order(pattern, { ...rules, groups }, request) };
}

type Matches = Pick<UnsymmetricSymbolic, 'scaling' | 'matched' | 'unmatched'>;

export function matchAndSplit({ pattern, values, whole }: Input & { whole: boolean }): Matches {
  const matching = weightedMatching(withValues(pattern, values));
  const { scaling, unmatched } = matching;
  return { scaling, unmatched, matched: matchedPattern(pattern, matching, whole || unmatched >= 0) };
}

/** See matchedPattern for `whole`. */
export function* analyzeUnsymmetric(input: Input, request: Request, whole = false): Steps<UnsymmetricSymbolic> {
  const { pattern } = input;
  // The caller's groups would tie blocks together.
  const rules = { ...rulesOf(input, request), groups: undefined };
  const { scaling, matched, unmatched } = yield* lookAtValues(
    'matchAndSplit',
    matchAndSplit,
    { ...input, whole },
    request,
  );
  return { pattern, scaling, matched, unmatched, tree: yield* order(matched.lower, rules, request) };
}

/** Each diagonal entry is a block, so there is nothing to match, scale or order. */
export function* analyzeTriangular(input: Input, request: Request): Steps<UnsymmetricSymbolic> {
  const { pattern } = input;
  const n = pattern.cols;
  rulesOf(input, request);
  const first = identity(n + 1);
  const perm = first.subarray(0, n);
  const rowPtr = sharedArray(Int32Array, n + 1);
  const parent = sharedArray(Int32Array, n).fill(-1);
  const structure = { n, perm, supernodes: n, first, parent, rowPtr, rows: rowPtr.subarray(0, 0) };
  const tree = { ...structure, nnzL: n, flops: n, ordering: 'natural' as const, schur: -1, tail: -1 };
  const ones = new Float64Array(n).fill(1);
  // Without sums, it stands in only until one is needed.
  const scaling = { rows: ones, cols: ones, sums: new Float64Array(0) };
  const matched = yield* perform({ here: () => matchedPattern(pattern, { rowOf: perm }, false) });
  return { pattern, tree, scaling, matched, unmatched: -1 };
}
