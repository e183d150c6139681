/** Stable names for what went wrong. docs/errors.md describes each. */
export type ErrorCode =
  | 'INVALID_INPUT'
  | 'PARSE_ERROR'
  | 'IO_ERROR'
  | 'NOT_SYMMETRIC'
  | 'NOT_POSITIVE_DEFINITE'
  | 'SINGULAR'
  | 'INACCURATE'
  | 'PATTERN_MISMATCH'
  | 'NOT_FACTORIZED'
  | 'BUSY'
  | 'TOO_LARGE'
  | 'BACKEND_UNAVAILABLE'
  | 'TASK_FAILED'
  | 'WORKER_DIED'
  | 'DISPOSED';

/** Where a failure lies. Positions are 0-based and in the caller's numbering; lines of a file count from 1. */
export interface ErrorDetails {
  /** The pivot, row or element at fault. */
  index?: number;
  row?: number;
  col?: number;
  line?: number;
  /** The memory that the refused call needs. */
  bytes?: number;
  /** The codelet that failed, and the numbers that its task was submitted with. */
  task?: string;
  numbers?: number[];
  cause?: unknown;
}

/** Every failure of Taskfront: a stable `code`, and a message that gives the cause and the way out. */
export class TaskfrontError extends Error {
  override readonly name = 'TaskfrontError';
  readonly code: ErrorCode;
  declare readonly index?: number;
  declare readonly row?: number;
  declare readonly col?: number;
  declare readonly line?: number;
  declare readonly bytes?: number;
  declare readonly task?: string;
  declare readonly numbers?: number[];

  constructor(code: ErrorCode, message: string, { cause, ...position }: ErrorDetails = {}) {
    super(message, cause === undefined ? undefined : { cause });
    this.code = code;
    Object.assign(this, position);
  }
}

/** A size for a message, such as "1.5 GiB". */
export function formatBytes(bytes: number): string {
  const units = ['bytes', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB'];
  const power = Math.min(units.length - 1, Math.floor(Math.log2(Math.max(bytes, 1)) / 10));
  return power === 0 ? `${bytes} bytes` : `${(bytes / 1024 ** power).toFixed(1)} ${units[power]}`;
}

/** A wrong argument. `index` is the element at fault. */
export function invalid(message: string, index?: number): TaskfrontError {
  return new TaskfrontError('INVALID_INPUT', message, index === undefined ? {} : { index });
}

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder. Check the path',
  EISDIR: 'it is a folder. Name a file',
  EACCES: 'permission is denied. Check who may use it',
  ENOSPC: 'the disk is full. Free some space',
};

/** For what the file system threw. */
export function ioError(verb: string, path: string | URL, cause: unknown): TaskfrontError {
  if (cause instanceof TaskfrontError) return cause;
  const { code = '', message } = cause as Error & { code?: string };
  return new TaskfrontError('IO_ERROR', `Cannot ${verb} ${path}: ${CAUSES[code] ?? message}.`, { cause });
}
