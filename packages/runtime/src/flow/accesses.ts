import { invalid, warnOfUnknownFields } from '@taskfront/errors';
import { isTypedArray, type TypedArray } from '../memory/shared-array.js';
import { type Data, isSparse } from '../protocol/operands.js';
import { isRunningCodelets } from '../worker/thread-state.js';
import { DataAccess, DataHandle } from './handle.js';
import type { Access, Handle, ReduceOptions } from './types.js';

export const notAHandle = (): Error =>
  invalid('Expected a handle. Get one from runtime.register(array), runtime.vector or runtime.tiledMatrix.');

/** Plain data, since the codelet's copy of this module is not the one that its thread runs on. */
function toView<View extends Data>(view: unknown, mode: Access['mode'], options?: ReduceOptions): Access<View> {
  if (!(isRunningCodelets() && (isTypedArray(view) || isSparse(view)))) throw notAHandle();
  return { handle: { view: view as View }, mode, ...(options && { options }) };
}

/** The task only reads. Readers of a handle run at the same time. In a codelet, this and the others take a view. */
export const read = <View extends Data>(handle: Handle<View> | View): Access<View> =>
  handle instanceof DataHandle ? handle.read : toView(handle, 'read');

/** The task reads and writes. It runs alone on the handle, in the order of submission. */
export const readWrite = <View extends Data>(handle: Handle<View> | View): Access<View> =>
  handle instanceof DataHandle ? handle.readWrite : toView(handle, 'readWrite');

/** The task reads and writes, and may change places with the commuting tasks next to it. They never run at once. */
export const commute = <View extends Data>(handle: Handle<View> | View): Access<View> =>
  handle instanceof DataHandle ? handle.commute : toView(handle, 'commute');

/** The task adds into its worker's own copy, beside other such tasks. The next access of another kind sees the total. */
export function reduce<View extends TypedArray>(
  handle: Handle<View> | View,
  codelets?: ReduceOptions | number,
): Access<View> {
  // `map` passes an index.
  const options = codelets === undefined || typeof codelets === 'number' ? undefined : checkCodelets(codelets);
  if (!(handle instanceof DataHandle)) return toView(handle, 'reduce', options);
  if (!handle.shape) throw invalid('reduce takes the handle of an array, not of a matrix.');
  return new DataAccess(handle, 'reduce', options);
}

function checkCodelets(options: ReduceOptions): ReduceOptions {
  const { start, combine } = options ?? {};
  if (typeof start !== 'string' || typeof combine !== 'string')
    throw invalid("A reduction that is not a sum needs the names of two codelets: { start: '…', combine: '…' }.");
  warnOfUnknownFields('The options of reduce', options, ['start', 'combine']);
  return { start, combine };
}
