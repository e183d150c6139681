// From a matrix to its symbolic fronts. Only a method that pivots looks at the values, for a scaling and for pivots
// that are likely to pass.

import { invalid } from '@taskfront/errors';
import { compiled, KEPT_BYTES } from '@taskfront/loops';
import {
  callOnWorker,
  isWorthSending,
  keysOf,
  perform,
  runSync,
  type Steps,
  sharedArray,
  sharedCopy,
} from '@taskfront/runtime';
import {
  type CheckedOptions,
  checkCount,
  checkOrderingOptions,
  countBothTriangles,
  identity,
  invert,
  type Scaling,
} from '@taskfront/sparse';
import { copyOut, copyOutInSlices } from './copy-out';
import { type StoredPattern, withValues } from './input';
import { inBlockOrder, type Matched, matchAndSplit, matchedPattern } from './matched';
import type { AnalyzeOptions } from './options';
import { orderAndFindTree, passMilliseconds, type Threads } from './ordering';
import { scaleAndPair } from './pairs';
import { canShareLoops, type PooledLoops, withLoops } from './pooled-loops';
import type { Tree } from './tree';

const LOOPS = compiled({ scaleAndPair, matchAndSplit, matchedPattern, inBlockOrder });

export interface Symbolic {
  pattern: StoredPattern;
  tree: Tree;
  /** See workspaceOf. */
  workspace: number;
  /** The option, as it was given. */
  maxZeros?: number;
  /** For the values that were analyzed. A factorization keeps it if it equilibrates its own. */
  scaling?: Scaling;
  /** A column that no matching of those values covers, which makes them singular; or -1. */
  unmatched?: number;
  /** The tree's fronts without pivots. Only one that was loaded has any. */
  collectors?: number;
  /** For an LU. The tree is then that of `matched.lower`, with the blocks in their order. */
  matched?: Matched;
}

export interface UnsymmetricSymbolic extends Symbolic {
  scaling: Scaling;
  matched: Matched;
  unmatched: number;
}

/** In a sync call, the values may be the caller's. */
export interface Input {
  pattern: StoredPattern;
  values: Float64Array;
  groups?: Int32Array;
}

/** `threads` has been settled. */
export type Request = AnalyzeOptions & Pick<Threads, 'threads' | 'threadsWanted'>;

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
): CheckedOptions {
  return checkOrderingOptions(pattern.cols, {
    ordering,
    maxZeros,
    expectedFactorizations,
    groups,
    last: schurIndices(schur, pattern.cols),
  });
}

/** An analysis as plain data. */
interface Task extends Pick<Input, 'pattern' | 'values'> {
  kind: keyof typeof ANALYSES;
  rules: CheckedOptions;
  /** See matchedPattern. */
  asOneBlock: boolean;
}

/** A matching takes about this many passes, and a whole analysis that many. */
const MATCHING_PASSES = 4;
const ANALYSIS_PASSES = 10;
export const analysisMilliseconds = (columns: number, entries: number): number =>
  ANALYSIS_PASSES * passMilliseconds(columns, entries);
const matchingMilliseconds = ({ pattern, values }: Task): number =>
  MATCHING_PASSES * passMilliseconds(pattern.cols, values.length);

/** Measured bytes for each column and each entry, with the copy of the matrix. */
const WORKSPACES = { definite: [170, 28], indefinite: [250, 85], unsymmetric: [250, 47], triangular: [60, 32] };
export type AnalysisKind = keyof typeof WORKSPACES;

function bytesOf(kind: AnalysisKind, columns: number, entries: number): number {
  const [column, entry] = WORKSPACES[kind];
  return column * columns + entry * entries;
}

/** About the bytes that an analysis takes, past the pooled workspace that the process keeps anyway. */
export function workspaceOf(kind: AnalysisKind, columns: number, entries: number): number {
  return Math.max(0, bytesOf(kind, columns, entries) - KEPT_BYTES);
}

type Found = Omit<Symbolic, 'pattern' | 'workspace' | 'maxZeros'>;

function* definite(loops: PooledLoops, { pattern, rules }: Task, call: Threads): Steps<Found> {
  return { tree: yield* orderAndFindTree(loops, pattern, rules, call) };
}

function* indefinite(loops: PooledLoops, task: Task, call: Threads): Steps<Found> {
  const { pattern, rules } = task;
  const A = withValues(pattern, task.values);
  if (A.nnz >= 2 ** 30) checkCount(countBothTriangles(A), 'entries');
  // Pairs would disturb an order that the caller chose.
  const pairs = !rules.groups && (rules.ordering === 'auto' || rules.ordering === 'amd' || rules.ordering === 'nd');
  const found = yield* loops.run(matchingMilliseconds(task), call, LOOPS.scaleAndPair, A, pairs, rules.last);
  const tree = yield* orderAndFindTree(loops, pattern, { ...rules, groups: rules.groups ?? found.groups }, call);
  return { tree, scaling: yield* copyOutInSlices(found.scaling), unmatched: found.unmatched };
}

function* unsymmetric(loops: PooledLoops, task: Task, call: Threads): Steps<Found> {
  const { pattern, values, rules, asOneBlock } = task;
  const found = yield* loops.run(
    matchingMilliseconds(task),
    call,
    LOOPS.matchAndSplit,
    withValues(pattern, values),
    asOneBlock,
  );
  // The caller's groups would tie blocks together. L and U take the time of two symmetric factorizations.
  const own = { ...rules, groups: undefined, expectedFactorizations: 2 * rules.expectedFactorizations };
  const { lower, blockOf, blocks } = found.matched;
  const tree = yield* orderAndFindTree(loops, lower, own, call);
  const sorted = blocks > 1 && (yield* copyOutInSlices(loops.call(LOOPS.inBlockOrder, tree, blockOf, blocks)));
  return { tree: sorted ? { ...tree, ...sorted } : tree, ...(yield* copyOutInSlices(found)) };
}

const ANALYSES = { definite, indefinite, unsymmetric };

const sizeOf = ({ pattern }: Pick<Task, 'pattern'>): number => pattern.cols + pattern.rowIdx.length;

function analysisSteps(task: Task, call: Threads): Steps<Found> {
  // Stacks are taken in regions, which their threads do not fill.
  const bytes = 1.25 * bytesOf(task.kind, task.pattern.cols, task.pattern.rowIdx.length) + call.threads * 2 ** 20;
  return withLoops(sizeOf(task), (loops) => ANALYSES[task.kind](loops, task, call), { bytes });
}

/** On a thread. */
export const analyzeOnOneThread = ({ task, call }: { task: Task; call: Threads }): Found =>
  runSync(analysisSteps(task, call));

const CALLS = keysOf({ analyzeOnOneThread });

function* analyzeAs(kind: Task['kind'], input: Input, request: Request, asOneBlock = false): Steps<Symbolic> {
  const { pattern } = input;
  const { maxZeros, threads, threadsWanted, deterministic, runtime, signal } = request;
  const values = kind === 'definite' ? new Float64Array(0) : input.values;
  const task = { kind, pattern, values, asOneBlock, rules: rulesOf(input, request) };
  const milliseconds = analysisMilliseconds(pattern.cols, pattern.rowIdx.length);
  const workspace = workspaceOf(kind, pattern.cols, pattern.rowIdx.length);
  if (!isWorthSending(milliseconds, runtime) || canShareLoops(sizeOf(task)))
    return {
      pattern,
      workspace,
      maxZeros,
      ...(yield* analysisSteps(task, { threads, threadsWanted, deterministic, runtime, signal })),
    };
  // Its stages cannot move between threads, so one thread does them all.
  const argument = { task, call: { threads: 1 } };
  const found = yield* perform({
    here: () => analyzeOnOneThread(argument),
    elsewhere: () => {
      task.values = copyOut(values);
      return callOnWorker(CALLS.analyzeOnOneThread, argument, { runtime, signal });
    },
  });
  return { pattern, workspace, maxZeros, ...found };
}

export const analyzeDefinite = (input: Input, request: Request): Steps<Symbolic> =>
  analyzeAs('definite', input, request);

export const analyzeIndefinite = (input: Input, request: Request): Steps<Symbolic> =>
  analyzeAs('indefinite', input, request);

/** See matchedPattern for `asOneBlock`. */
export const analyzeUnsymmetric = (input: Input, request: Request, asOneBlock = false): Steps<UnsymmetricSymbolic> =>
  analyzeAs('unsymmetric', input, request, asOneBlock) as Steps<UnsymmetricSymbolic>;

/** Each diagonal entry is a block, so there is nothing to match, scale or order. */
export function* analyzeTriangular(input: Input, request: Request): Steps<UnsymmetricSymbolic> {
  const { pattern } = input;
  const n = pattern.cols;
  rulesOf(input, request);
  const first = copyOut(identity(n + 1));
  const rowOf = first.subarray(0, n);
  const rowPtr = sharedArray(Int32Array, n + 1);
  const parent = sharedArray(Int32Array, n).fill(-1);
  const ones = new Float64Array(n).fill(1);
  // Without sums, it stands in only until one is needed.
  const scaling = { rows: ones, cols: ones, sums: new Float64Array(0) };
  const matched = yield* withLoops(sizeOf(input), function* (loops) {
    return yield* copyOutInSlices(
      yield* loops.run(
        passMilliseconds(n, pattern.rowIdx.length),
        request,
        LOOPS.matchedPattern,
        pattern,
        rowOf,
        false,
      ),
    );
  });
  const perm = sharedCopy(invert(matched.blockOf));
  const structure = { n, perm, supernodes: n, first, parent, rowPtr, rows: rowPtr.subarray(0, 0) };
  const tree = { ...structure, nnzL: n, flops: n, ordering: 'natural' as const, schur: -1, tail: -1 };
  return {
    pattern,
    tree,
    scaling,
    matched,
    unmatched: -1,
    workspace: workspaceOf('triangular', n, pattern.rowIdx.length),
  };
}
