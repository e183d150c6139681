// The value that carries a factor to another thread.

import { invalid, TaskfrontError } from '@taskfront/errors';
import { BUILD } from '@taskfront/loops';
import { decode, encode, parallelism } from '@taskfront/runtime';
import { type Description, Fields } from '@taskfront/sparse';

declare const BRAND: unique symbol;

/** For `postMessage`, and then for `loadFactor`. Its contents are Taskfront's own. */
export interface SharedFactor {
  readonly [BRAND]: true;
}

interface Contents {
  /** What tells this build from others, whose factors are laid out otherwise. As an array, it also tells a clone from JSON. */
  taskfrontFactor: Int32Array;
  description: Description;
}

export function checkCanShare(): void {
  const { available, reason } = parallelism();
  if (!available) throw new TaskfrontError('BACKEND_UNAVAILABLE', `${reason} A factor can still be saved and loaded.`);
}

export function toSharedFactor(description: Description): SharedFactor {
  return encode({ taskfrontFactor: Int32Array.of(BUILD), description } satisfies Contents) as unknown as SharedFactor;
}

export const isSharedFactor = (source: unknown): source is SharedFactor =>
  typeof source === 'object' && source !== null && 'taskfrontFactor' in source;

export function fieldsOf(shared: SharedFactor): Fields {
  const { taskfrontFactor, description } = decode(shared as unknown as Contents);
  const refusal = (): TaskfrontError =>
    invalid('This is not what share() gave. Pass that by postMessage, and not as JSON.');
  if (!ArrayBuffer.isView(taskfrontFactor)) throw refusal();
  if (taskfrontFactor[0] !== BUILD)
    throw invalid('This factor was shared by another version of Taskfront. Use one version, or save and load it.');
  return new Fields({ description }, refusal, true).part('description');
}
