import type { RunStats } from '../graph/run-stats.js';
import type { ArrayType, TypedArray } from '../memory/shared-array.js';
import type { Piscina } from '../protocol/jobs.js';
import type { Data } from '../protocol/operands.js';

/** A registered array or matrix. Tasks name it in their accesses, and their codelets receive its `view`. */
export interface Handle<View extends Data = TypedArray> {
  readonly view: View;
}

/** What `read`, `readWrite`, `commute` and `reduce` return. */
export interface Access<View extends Data = TypedArray> {
  readonly handle: Handle<View>;
  readonly mode: 'read' | 'readWrite' | 'commute' | 'reduce';
}

/** The names of the codelets of a reduction that is not a sum. */
export interface ReduceOptions {
  /** Gets `[copy]`, and fills it with the value that changes no total, such as -Infinity for a maximum. */
  start: string;
  /** Gets `[total, copy]`, and takes the copy into the total. */
  combine: string;
}

/** The type of a codelet module about which nothing is known. */
export type AnyCodelets = Record<string, (views: Data[], numbers: number[]) => unknown>;

type CodeletName<Codelets> = string &
  { [Name in keyof Codelets]: Codelets[Name] extends (...args: never) => unknown ? Name : never }[keyof Codelets];

type Parameter<Codelet, Place extends 0 | 1, Otherwise> = Codelet extends (...args: infer Args) => unknown
  ? Args extends Record<Place, infer Declared>
    ? unknown extends Declared
      ? Otherwise
      : Declared
    : Otherwise
  : never;

type AccessesTo<Views> = { readonly [K in keyof Views]: Access<Views[K] extends Data ? Views[K] : Data> };

/** The numbers may be left out only if the codelet can do without. */
type NumbersAndOptions<Numbers, Options> = [] extends Numbers
  ? [numbers?: Readonly<Numbers>, options?: Options]
  : [numbers: Readonly<Numbers>, options?: Options];

export interface Submitter<Codelets, Options> {
  /** Adds a task. It runs as if all tasks ran one by one in the order of submission. */
  submit<Name extends CodeletName<Codelets>>(
    codelet: Name,
    accesses: AccessesTo<Parameter<Codelets[Name], 0, Data[]>>,
    ...rest: NumbersAndOptions<Parameter<Codelets[Name], 1, number[]>, Options>
  ): void;
}

/** A codelet's third argument. */
export interface CodeletContext<Codelets = AnyCodelets> {
  /** From 0 up to the runtime's `threads`. */
  readonly worker: number;
  /** This worker's own array of that type and slot. It is kept between tasks, so it holds what the last one left. */
  scratch<T extends TypedArray>(Type: ArrayType<T>, length: number, slot?: number): T;
  /** Adds a task on parts of this task's views. It starts after this codelet returns, and this task ends when it has. */
  submit: Submitter<Codelets, TaskOptions>['submit'];
}

export interface TaskOptions {
  /** Among the tasks that a worker has ready, the largest runs first. The default is 0. */
  priority?: number;
}

export interface RecordedTaskOptions extends TaskOptions {
  /** The task's expected time, in any one unit; 1 by default. Among equal priorities the longest path goes first. */
  cost?: number;
}

export type Recorder<Codelets = AnyCodelets> = Submitter<Codelets, RecordedTaskOptions>;

export interface WaitOptions {
  /** An abort drops every submitted task that has not started. */
  signal?: AbortSignal;
}

export interface GraphRunOptions extends WaitOptions {
  trace?: boolean;
  /** Called now and then with the share of the graph's cost that is done, and with 1 at the end. */
  onProgress?: (fraction: number) => void;
}

/** Tasks whose dependencies were worked out once, to be run many times. */
export interface Graph {
  readonly tasks: number;
  run(options?: GraphRunOptions): Promise<RunStats>;
  /** The graph in Graphviz's DOT language. */
  toDot(): string;
}

/** A matrix stored tile by tile, each tile row-major. The last row and column of tiles may be smaller. */
export interface TiledMatrix<View extends TypedArray = Float64Array> {
  readonly rows: number;
  readonly cols: number;
  /** How many tiles there are down and across. */
  readonly tileRows: number;
  readonly tileCols: number;
  tile(i: number, j: number): Handle<View>;
  /** The rows of the tiles in tile row `i`, and the columns of those in tile column `j`. */
  height(i: number): number;
  width(j: number): number;
  /** An entry by its place in the whole matrix. */
  get(row: number, col: number): View[number];
  set(row: number, col: number, value: View[number]): void;
}

export interface TiledMatrixOptions<View> {
  rows: number;
  cols: number;
  tileSize: number;
  /** Float64Array by default. */
  type?: ArrayType<View>;
}

export interface RegisterOptions {
  /** Allows an array that overlaps a registered one. The runtime does not order the tasks of the two. */
  overlap?: boolean;
}

export interface RuntimeOptions {
  /** The default is the host's cores, within a container's CPU quota. */
  threads?: number;
  /** The module whose exported functions the tasks call. Without it the runtime is only a pool to share. */
  codelets?: URL | string;
  /** How many tasks may be unfinished before `submit` waits; rounded up to a power of two. */
  window?: number;
  /** Makes `waitForAll` return a trace of the submitted tasks. */
  trace?: boolean;
  /** The application's Piscina. The runtime borrows its threads for each round of work, and starts none. */
  pool?: Piscina;
}

/** A pool of threads that runs tasks. `Codelets` is `typeof import('./codelets.js')`. */
export interface Runtime<Codelets = AnyCodelets> extends Submitter<Codelets, TaskOptions> {
  readonly threads: number;
  /** Why there are fewer threads than were asked for, or only the calling thread. */
  readonly threadsNote?: string;
  /** Makes a handle for an array or a SparseMatrix in shared memory. The same elements always give the same handle. */
  register<View extends Data>(view: View, options?: RegisterOptions): Handle<View>;
  /** Waits for the handle's tasks, then lets go of its array and its slices. */
  unregister(handle: Handle<Data>): Promise<void>;
  /** Allocates and registers an array of zeros: a Float64Array by default. */
  vector<View extends TypedArray = Float64Array>(length: number, type?: ArrayType<View>): Handle<View>;
  /** As `vector`, but it has memory only from its first task until it is unregistered, and later ones reuse that. */
  temporary<View extends TypedArray = Float64Array>(length: number, type?: ArrayType<View>): Handle<View>;
  /** The elements [from, to), as a handle that is ordered against the whole and against each slice that it overlaps. */
  slice<View extends TypedArray>(handle: Handle<View>, from: number, to?: number): Handle<View>;
  /** Submits a task, and resolves to what its codelet returns. Its failure ends only it and the tasks that need its data. */
  call<Name extends CodeletName<Codelets>>(
    codelet: Name,
    accesses: AccessesTo<Parameter<Codelets[Name], 0, Data[]>>,
    ...rest: NumbersAndOptions<Parameter<Codelets[Name], 1, number[]>, TaskOptions>
  ): Promise<Codelets[Name] extends (...args: never) => infer Result ? Result : never>;
  /** Allocates a matrix of zeros, with a handle for each tile. */
  tiledMatrix<View extends TypedArray = Float64Array>(options: TiledMatrixOptions<View>): TiledMatrix<View>;
  /** Waits for every submitted task, and reports on those since the last call. */
  waitForAll(options?: WaitOptions): Promise<RunStats>;
  /** Waits for the tasks submitted so far on one handle; given `read(handle)`, only for those that change it. */
  waitFor<View extends Data>(handle: Handle<View> | Access<View>, options?: WaitOptions): Promise<View>;
  /** Waits until half of the window is free, so that as many tasks can be submitted without blocking. */
  waitForRoom(options?: WaitOptions): Promise<void>;
  /** Collects the tasks that `describe` submits into a graph, and runs none. */
  record(describe: (graph: Recorder<Codelets>) => void): Graph;
  /** Waits for all work in flight, then stops the threads. */
  close(): Promise<void>;
  [Symbol.asyncDispose](): Promise<void>;
}
