// The messages to a pool's threads. Tasks are never among them: they travel through shared memory.
import type { TaskGraph } from '../graph/task-graph.js';
import type { TypedArray } from '../memory/shared-array.js';
import type { WindowMemory } from '../schedule/window.js';
import type { Failure } from './failure.js';

/** Where each node ran and when, in milliseconds from `origin` on the threads' common clock. */
export interface Timeline {
  origin: number;
  worker: Int32Array;
  start: Float64Array;
  end: Float64Array;
  /** A team's tasks run many times. Their later runs take the last rows: how many so far, then each one's task. */
  repeats?: Int32Array;
}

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
  | { kind: 'codelets'; url: string; names?: string[] }
  | { kind: 'views'; views: Map<number, TypedArray | undefined> }
  | ({ kind: 'call'; argument: unknown } & Export)
  | { kind: 'library' }
  | { kind: 'collect' }
  | { kind: 'nothing' }
  | ReplayJob
  | StreamJob;

/** In place of a job's number: the reply is about something that a codelet left behind. */
export const UNASKED = -1;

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

/** Milliseconds on a clock that all threads share. */
export const clock = (): number => performance.timeOrigin + performance.now();
