import { type ErrorCode, TaskfrontError } from '@taskfront/errors';

/** Something thrown, as data: messages between threads drop an error's class and fields. */
export interface Failure {
  name: string;
  message: string;
  stack?: string;
  /** The error's own fields that hold plain values or lists of them, such as `code` and `index`. */
  fields: Record<string, unknown>;
  cause?: Failure;
}

const CAUSE_DEPTH = 4;
/** The most numbers of a task that its error's message shows. */
const NUMBERS_SHOWN = 8;

const isPlain = (value: unknown): boolean => ['string', 'number', 'boolean'].includes(typeof value);

export function toFailure(thrown: unknown, depth = CAUSE_DEPTH): Failure {
  if (!(thrown instanceof Error)) return { name: 'Error', message: textOf(thrown), fields: {} };
  const plain = Object.entries(thrown).filter(([, value]) => [value].flat().every(isPlain));
  return {
    name: textOf(thrown.name),
    message: textOf(thrown.message),
    stack: thrown.stack && textOf(thrown.stack),
    fields: Object.fromEntries(plain),
    cause: thrown.cause === undefined || depth === 0 ? undefined : toFailure(thrown.cause, depth - 1),
  };
}

function textOf(value: unknown): string {
  try {
    return typeof value === 'object' ? String(JSON.stringify(value)) : String(value);
  } catch {
    return 'a value that cannot be printed';
  }
}

export function toError({ name, message, stack, fields, cause }: Failure): Error {
  const options = cause && { cause: toError(cause) };
  const error =
    name === 'TaskfrontError'
      ? new TaskfrontError(fields.code as ErrorCode, message, options)
      : new Error(message, options);
  return Object.assign(error, fields, { name, stack: stack ?? `${name}: ${message}` });
}

/** The error for a task that threw. Its stack is the codelet's, since the runtime's own says nothing. */
export function taskFailed(task: string, thrown: unknown, numbers?: number[]): TaskfrontError {
  const { message, stack } = toFailure(thrown);
  const shown = numbers?.slice(0, NUMBERS_SHOWN + 1).map((number, k) => (k < NUMBERS_SHOWN ? number : '…'));
  const heading = `${shown?.length ? `With the numbers [${shown.join(', ')}]: ` : ''}Task "${task}" failed`;
  const error = new TaskfrontError('TASK_FAILED', `${heading}: ${message}`, { task, numbers, cause: thrown });
  if (stack) error.stack = `TaskfrontError: ${heading}: ${stack}`;
  return error;
}

/** Taskfront's own code reports a TaskfrontError on purpose; anything else is a failed task. */
export function ownOrTaskFailed(task: string, thrown: unknown): Error {
  return thrown instanceof Error && thrown.name === 'TaskfrontError' ? thrown : taskFailed(task, thrown);
}
