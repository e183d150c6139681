// The messages to a pool's threads. Tasks are never among them: they travel through shared memory.
import type { TaskGraph } from '../graph/task-graph.js';
import type { NurseryMemory } from '../schedule/nursery.js';
import type { WindowMemory } from '../schedule/window.js';
import type { Failure } from './failure.js';
import type { Sources } from './operands.js';
import type { Timeline } from './timeline.js';

export interface Export {
  /** A URL. Without it, the library that the thread was built with: see `serve`. */
  module?: string;
  name: string;
}

export interface ReplayJob {
  kind: 'replay';
  worker: number;
  graph: TaskGraph;
  state: Int32Array;
  locality: boolean;
  timeline?: Timeline;
  /** Without a program, the tasks are the user's codelets. */
  program?: Export & { context: unknown };
}

export interface StreamJob {
  kind: 'stream';
  worker: number;
  control: Int32Array;
  window: WindowMemory;
  timeline?: Timeline;
}

export type Job =
  | { kind: 'start'; parking: Int32Array; thread: number }
  /** A thread that starts later is given the `names` that the first ones found, so that all number them alike. */
  | { kind: 'codelets'; url: string; nursery: NurseryMemory; names?: string[] }
  | { kind: 'views'; views: Sources }
  | ({ kind: 'call'; argument: unknown } & Export)
  | { kind: 'library' }
  | { kind: 'collect' }
  | { kind: 'nothing' }
  | ReplayJob
  | StreamJob;

/** What a thread says of a stream's node without being asked. It can do so in the middle of a run. */
export type News =
  /** A node that a wait depends on has finished. */
  | { kind: 'finished'; tag: number }
  | { kind: 'returned'; tag: number; value: unknown }
  | { kind: 'failed'; tag: number; failure: Failure }
  /** No worker is at the failed call or its nested tasks any more. Its successors wait until the submitter finishes it. */
  | { kind: 'held'; tag: number };

/** In place of a job's number: the message is News, or about a failure that a codelet left behind. */
export const NEWS = -2;
export const STRAY = -1;

export interface Reply {
  value?: unknown;
  failure?: Failure;
}

/** A thread as its host provides it. It does not keep the process alive. */
export interface Thread {
  /** Sends the job at once. Rejects if the job cannot be cloned, or the thread dies. */
  post(job: Job): Promise<Reply>;
  /** Resolves once the thread has stopped. */
  destroy(): Promise<void>;
}

/** How a thread reaches its pool. */
export interface Listener {
  onDeath(): void;
  onNews(news: News): void;
}

/** What the runtime uses of a Piscina. */
export interface Piscina {
  readonly options: { readonly maxThreads?: number };
  readonly queueSize: number;
  run(task: never, options: never): Promise<unknown>;
}

/** An application's own pool of threads, which lends one for as long as there are jobs for it. */
export interface Lender {
  readonly threads: number;
  /** Whether the application's own jobs wait for a thread. */
  isWanted(): boolean;
  /** Resolves once the threads have gone back, or they are seen to have work that `isIdle` knows of. */
  makeWay(isIdle: () => boolean): Promise<void>;
  /** Rejects the jobs of the threads that have not come yet. */
  withdraw(): void;
  /** After `onReturn` the thread takes no more jobs. The next loan may be of another, which knows nothing. */
  lend(listener: Listener, onReturn: () => void): Thread;
}
