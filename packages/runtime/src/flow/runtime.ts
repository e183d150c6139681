// biome-ignore-all lint/complexity/noArguments: a parameter for the arguments that are not taken would be public
import { invalid, warnOfExtraArguments, warnOfUnknownFields } from '@taskfront/errors';
import { defaultThreads, lenderOf, moduleUrl, nextTurn } from '#host';
import { READ, WRITE } from '../graph/access.js';
import type { RunStats } from '../graph/run-stats.js';
import { type ArrayType, sharedArray, type TypedArray } from '../memory/shared-array.js';
import { NotStarted, withWhoWorks } from '../pool/launch.js';
import { checkThreads, Pool, sharePool } from '../pool/pool.js';
import { checkSignal } from '../pool/run.js';
import type { Job } from '../protocol/jobs.js';
import type { Data } from '../protocol/operands.js';
import { CodeletNames } from '../protocol/task-form.js';
import { clearNursery, createNurseryMemory } from '../schedule/nursery.js';
import { MAX_THREADS } from '../schedule/parking.js';
import { Kind } from '../schedule/window.js';
import { isLoadingCodelets } from '../worker/thread-state.js';
import { DataAccess } from './handle.js';
import { LiveTasks, replaysAgainst } from './live-tasks.js';
import { type Owner, record } from './record.js';
import type { HandleTable } from './table.js';
import { tiledMatrix } from './tiled-matrix.js';
import type * as Api from './types.js';

/** A longer window looks further ahead; a shorter one stays in cache. */
const DEFAULT_WINDOW = 2 ** 14;
const MAX_WINDOW = 2 ** 24;

/** Stops the threads of a runtime that was dropped, with all its graphs, and never closed. */
const forgotten = new FinalizationRegistry<Pool>((pool) => void pool.close());

/** Starts a pool of threads, and loads the codelets on each. An idle runtime does not keep the process alive. */
export async function createRuntime<Codelets = Api.AnyCodelets>(
  options: Api.RuntimeOptions = {},
): Promise<Api.Runtime<Codelets>> {
  warnOfExtraArguments('createRuntime', arguments, 1);
  if (typeof options !== 'object' || options === null) throw invalid('createRuntime takes { threads, codelets }.');
  warnOfUnknownFields('The options of createRuntime', options, ['threads', 'codelets', 'window', 'trace', 'pool']);
  const lender = options.pool === undefined ? undefined : lenderOf(options.pool);
  const {
    threads = Math.min(lender?.threads ?? defaultThreads(), MAX_THREADS),
    codelets,
    window = DEFAULT_WINDOW,
    trace = false,
  } = options;
  if (!(Number.isInteger(window) && window >= 1 && window <= MAX_WINDOW)) {
    throw invalid(`window must be a whole number from 1 to ${MAX_WINDOW}, not ${String(window)}.`);
  }
  if (!(codelets === undefined || typeof codelets === 'string' || codelets instanceof URL)) {
    throw invalid("codelets is where the module is, since each thread imports it: new URL('./x.js', import.meta.url).");
  }
  if (isLoadingCodelets()) {
    throw invalid(
      'A codelet module may not call createRuntime as it loads: each new thread would start more. Give the codelets a file of their own.',
    );
  }
  const size = Math.min(checkThreads(threads), lender?.threads ?? threads);
  const job =
    codelets === undefined
      ? undefined
      : ({ kind: 'codelets', url: moduleUrl(String(codelets)), nursery: createNurseryMemory() } as const);
  const shortfall = size < threads && lender ? `The pool has only ${size} threads.` : undefined;
  const { pool, names, note } = await loadCodelets(new Pool(size, undefined, lender), job);
  try {
    const live = new LiveTasks(pool, new CodeletNames(names), 2 ** Math.ceil(Math.log2(window)), trace);
    if (job) greetWith(pool, { ...job, names }, live.table);
    return new TaskFlow(live, note ?? shortfall) as Api.Runtime<Codelets>;
  } catch (error) {
    await pool.close();
    throw error;
  }
}

function greetWith(pool: Pool, job: Job & { kind: 'codelets' }, table: HandleTable): void {
  pool.greeting = (thread) => [job, { kind: 'views', views: table.sentSources(thread) }];
  pool.onQuiet = () => clearNursery(job.nursery);
}

interface Loaded {
  pool: Pool;
  /** Of the codelets. */
  names: string[];
  /** Why there are fewer threads than were asked for. */
  note?: string;
}

/** If some threads do not start, a pool of the others takes this one's place; if none does, one of the calling thread. */
async function loadCodelets(pool: Pool, job: Job | undefined, note = pool.borrowedSince): Promise<Loaded> {
  if (!job) return { pool, names: [], note };
  // A module that awaits this very call never loads on its own thread, and must not keep the process alive.
  const load = (thread: number) => (pool.borrowedSince ? pool.post(thread, job) : pool.request(thread, job));
  // Each loan loads them anew, and the application may be using the other threads.
  const loads = pool.choose(pool.lender ? 1 : pool.size).map(load);
  try {
    const [names] = (await Promise.all(loads)) as string[][];
    return { pool, names, note };
  } catch {
    const failures = (await Promise.allSettled(loads)).flatMap((outcome) =>
      'reason' in outcome ? [outcome.reason] : [],
    );
    await pool.close();
    for (const failure of failures) if (pool.lender || !(failure instanceof NotStarted)) throw failure;
    const started = loads.length - failures.length;
    const why = withWhoWorks(failures[0].message, started === 0);
    return await loadCodelets(started === 0 ? new Pool(1, why) : new Pool(started), job, why);
  }
}

class TaskFlow implements Api.Runtime {
  readonly threads: number;
  readonly #owner: Owner;
  readonly #live: LiveTasks;
  #closed?: Promise<void>;

  constructor(
    live: LiveTasks,
    readonly threadsNote?: string,
  ) {
    this.#live = live;
    this.#owner = { live };
    this.threads = live.pool.size;
    sharePool(this, live.pool);
    forgotten.register(this.#owner, live.pool);
  }

  register<View extends Data>(view: View, options?: Api.RegisterOptions): Api.Handle<View> {
    warnOfExtraArguments('runtime.register', arguments, 2);
    warnOfUnknownFields('The options of register', options, ['overlap']);
    return this.#open().table.register(view, options?.overlap);
  }

  vector<View extends TypedArray = Float64Array>(length: number, type?: ArrayType<View>): Api.Handle<View> {
    warnOfExtraArguments('runtime.vector', arguments, 2);
    return this.register(sharedArray<TypedArray>(type ?? Float64Array, length) as View);
  }

  temporary<View extends TypedArray = Float64Array>(length: number, type?: ArrayType<View>): Api.Handle<View> {
    warnOfExtraArguments('runtime.temporary', arguments, 2);
    return this.#open().temporaries.create(length, type ?? Float64Array);
  }

  slice<View extends TypedArray>(handle: Api.Handle<View>, from: number, to?: number): Api.Handle<View> {
    warnOfExtraArguments('runtime.slice', arguments, 3);
    return this.#open().table.slice(handle, from, to);
  }

  tiledMatrix<View extends TypedArray = Float64Array>(options: Api.TiledMatrixOptions<View>): Api.TiledMatrix<View> {
    warnOfExtraArguments('runtime.tiledMatrix', arguments, 1);
    return tiledMatrix(this.#open().table, options);
  }

  async unregister(handle: Api.Handle<Data>): Promise<void> {
    warnOfExtraArguments('runtime.unregister', arguments, 1);
    const live = this.#open();
    await live.pool.makeWay(live.unregister(live.table.own(handle)));
  }

  submit(codelet: string, accesses: unknown, numbers?: unknown, options?: Api.TaskOptions): void {
    this.#open().submit(codelet, accesses, numbers, options, Kind.Plain);
  }

  async call(codelet: string, accesses: unknown, numbers?: unknown, options?: Api.TaskOptions): Promise<never> {
    const live = this.#open();
    return (await live.pool.makeWay(live.call(codelet, accesses, numbers, options))) as never;
  }

  async waitForAll(options?: Api.WaitOptions): Promise<RunStats> {
    warnOfExtraArguments('runtime.waitForAll', arguments, 1);
    checkWait(options);
    return await this.#live.pool.makeWay(this.#live.waitForAll(options?.signal));
  }

  async waitFor<View extends Data>(
    given: Api.Handle<View> | Api.Access<View>,
    options?: Api.WaitOptions,
  ): Promise<View> {
    warnOfExtraArguments('runtime.waitFor', arguments, 2);
    checkWait(options);
    const handle = this.#live.table.own(given instanceof DataAccess ? given.handle : (given as Api.Handle<View>));
    const mode = given === handle.read ? READ : WRITE;
    const wait = this.#live.waitFor(handle, mode, options?.signal);
    // Taken now, since a temporary may be unregistered meanwhile.
    const { view } = handle;
    await this.#live.pool.makeWay(wait);
    if (handle.root.familyReplays > 0) await Promise.all(replaysAgainst(handle, mode));
    return view;
  }

  async waitForRoom(options?: Api.WaitOptions): Promise<void> {
    warnOfExtraArguments('runtime.waitForRoom', arguments, 1);
    checkWait(options);
    await this.#live.stream.waitForRoom(options?.signal);
    // With quick workers there is always room, and their news would pile up unread.
    await nextTurn();
  }

  record(describe: (graph: Api.Recorder) => void): Api.Graph {
    warnOfExtraArguments('runtime.record', arguments, 1);
    this.#open();
    return record(this.#owner, describe);
  }

  close(): Promise<void> {
    if (this.#closed) return this.#closed;
    const [tasks, threads] = [this.#live.waitForAll(), this.#live.pool.close()];
    this.#closed = threads;
    return Promise.allSettled([tasks, threads]).then(async () => void (await tasks));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #open(): LiveTasks {
    this.#live.pool.checkOpen();
    return this.#live;
  }
}

function checkWait(options: Api.WaitOptions | undefined): void {
  warnOfUnknownFields('The options of a wait', options, ['signal']);
  checkSignal(options?.signal);
}
