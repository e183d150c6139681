// biome-ignore-all lint/complexity/noArguments: a parameter for the arguments that are not taken would be public
import { invalid, warnOfExtraArguments, warnOfUnknownFields } from '@taskfront/errors';
import { defaultThreads, moduleUrl } from '#host';
import { modeOf, READ } from '../graph/access.js';
import type { RunStats } from '../graph/run-stats.js';
import { type ArrayType, sharedArray, type TypedArray } from '../memory/shared-array.js';
import { NotStarted, withWhoWorks } from '../pool/launch.js';
import { checkThreads, Pool, sharePool } from '../pool/pool.js';
import { checkSignal } from '../pool/run.js';
import { Stream } from '../stream/stream.js';
import { isLoadingCodelets } from '../worker/loading.js';
import { type DataAccess, HandleTable } from './handles.js';
import { handleIsBusy, type RuntimeParts, record } from './record.js';
import { TaskReader } from './task-reader.js';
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
  warnOfUnknownFields('The options of createRuntime', options, ['threads', 'codelets', 'window', 'trace']);
  const { threads = defaultThreads(), codelets, window = DEFAULT_WINDOW, trace = false } = options;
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
  const url = codelets === undefined ? undefined : moduleUrl(String(codelets));
  const { pool, names, note } = await loadCodelets(new Pool(checkThreads(threads)), url);
  try {
    const table: HandleTable = new HandleTable(
      (handle) => stream.openHandle(handle),
      (views, from, to) => pool.tellStarted({ kind: 'views', views }, from, to),
    );
    const slots = 2 ** Math.ceil(Math.log2(window));
    const stream = new Stream(pool, slots, (count) => table.send(count), trace ? names : undefined);
    if (url) {
      pool.greeting = (thread) => [
        { kind: 'codelets', url, names },
        { kind: 'views', views: table.sentViews(thread) },
      ];
    }
    return new TaskFlow({ pool, stream, table, reader: new TaskReader(names, table) }, note) as Api.Runtime<Codelets>;
  } catch (error) {
    await pool.close();
    throw error;
  }
}

interface Loaded {
  pool: Pool;
  /** Of the codelets. */
  names: string[];
  /** Why there are fewer threads than were asked for. */
  note?: string;
}

/** If some threads do not start, a pool of the others takes this one's place; if none does, one of the calling thread. */
async function loadCodelets(pool: Pool, url: string | undefined, note = pool.borrowedSince): Promise<Loaded> {
  if (url === undefined) return { pool, names: [], note };
  const job = { kind: 'codelets', url } as const;
  // A module that awaits this very call never loads on its own thread, and must not keep the process alive.
  const load = (thread: number) => (pool.borrowedSince ? pool.post(thread, job) : pool.request(thread, job));
  const loads = pool.choose(pool.size).map(load);
  try {
    const [names] = (await Promise.all(loads)) as string[][];
    return { pool, names, note };
  } catch {
    const failures = (await Promise.allSettled(loads)).flatMap((outcome) =>
      'reason' in outcome ? [outcome.reason] : [],
    );
    await pool.close();
    for (const failure of failures) if (!(failure instanceof NotStarted)) throw failure;
    const started = loads.length - failures.length;
    const why = withWhoWorks(failures[0].message, started === 0);
    return await loadCodelets(started === 0 ? new Pool(1, why) : new Pool(started), url, why);
  }
}

class TaskFlow implements Api.Runtime {
  readonly threads: number;
  readonly #parts: RuntimeParts;
  #closed?: Promise<void>;

  constructor(
    parts: RuntimeParts,
    readonly threadsNote?: string,
  ) {
    this.#parts = parts;
    this.threads = parts.pool.size;
    sharePool(this, parts.pool);
    forgotten.register(parts, parts.pool);
  }

  register<View extends TypedArray>(view: View, options?: Api.RegisterOptions): Api.Handle<View> {
    warnOfExtraArguments('runtime.register', arguments, 2);
    warnOfUnknownFields('The options of register', options, ['overlap']);
    return this.#open().table.register(view, options?.overlap);
  }

  vector<View extends TypedArray = Float64Array>(length: number, type?: ArrayType<View>): Api.Handle<View> {
    warnOfExtraArguments('runtime.vector', arguments, 2);
    return this.register(sharedArray<TypedArray>(type ?? Float64Array, length) as View);
  }

  tiledMatrix<View extends TypedArray = Float64Array>(options: Api.TiledMatrixOptions<View>): Api.TiledMatrix<View> {
    warnOfExtraArguments('runtime.tiledMatrix', arguments, 1);
    return tiledMatrix(this.#open().table, options);
  }

  async unregister(given: Api.Handle): Promise<void> {
    warnOfExtraArguments('runtime.unregister', arguments, 1);
    const { table, stream } = this.#open();
    const handle = table.own(given);
    handle.registered = false;
    try {
      if (stream.isPending(handle.lastUse)) await stream.waitFor(handle.id);
    } finally {
      if (handle.replays.size > 0) await Promise.allSettled(handle.replays);
      table.remove(handle);
    }
  }

  submit(codelet: string, given: unknown, numbers?: unknown, options?: Api.TaskOptions): void {
    const { reader, stream } = this.#open();
    const accesses = reader.read(codelet, given, numbers, options);
    for (let k = 0; k < accesses.length; k++) {
      stream.needViews(accesses[k].handle.sentTo);
      if (accesses[k].handle.replays.size > 0) checkAgainstReplays(accesses[k]);
    }
    const node = stream.submit(reader);
    for (let k = 0; k < accesses.length; k++) {
      const { handle, code } = accesses[k];
      handle.lastUse = node;
      if (modeOf(code) !== READ) handle.lastChange = node;
    }
  }

  async waitForAll(options?: Api.WaitOptions): Promise<RunStats> {
    warnOfExtraArguments('runtime.waitForAll', arguments, 1);
    checkWait(options);
    return await this.#parts.stream.waitForAll(options?.signal);
  }

  async waitFor<View extends TypedArray>(given: Api.Handle<View>, options?: Api.WaitOptions): Promise<View> {
    warnOfExtraArguments('runtime.waitFor', arguments, 2);
    checkWait(options);
    const { table, stream } = this.#parts;
    const handle = table.own(given);
    await stream.waitFor(handle.id, options?.signal);
    if (handle.replays.size > 0) await Promise.all(handle.replays);
    return handle.view;
  }

  async waitForRoom(options?: Api.WaitOptions): Promise<void> {
    warnOfExtraArguments('runtime.waitForRoom', arguments, 1);
    checkWait(options);
    await this.#parts.stream.waitForRoom(options?.signal);
  }

  record(describe: (graph: Api.Recorder) => void): Api.Graph {
    warnOfExtraArguments('runtime.record', arguments, 1);
    return record(this.#open(), describe);
  }

  close(): Promise<void> {
    const { pool, stream } = this.#parts;
    if (this.#closed) return this.#closed;
    const [tasks, threads] = [stream.waitForAll(), pool.close()];
    this.#closed = threads;
    return Promise.allSettled([tasks, threads]).then(async () => void (await tasks));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #open(): RuntimeParts {
    this.#parts.pool.checkOpen();
    return this.#parts;
  }
}

function checkAgainstReplays({ handle, code }: DataAccess): void {
  if (handle.changedByReplay || modeOf(code) !== READ) throw handleIsBusy();
}

function checkWait(options: Api.WaitOptions | undefined): void {
  warnOfUnknownFields('The options of a wait', options, ['signal']);
  checkSignal(options?.signal);
}
