import { invalid, TaskfrontError } from '@taskfront/errors';
import { commutes, reads, writes } from '../graph/access.js';
import { isShared, parallelism, type TypedArray } from '../memory/shared-array.js';
import { MAX_HANDLES } from '../schedule/window.js';
import type { Access, Handle } from './types.js';

export class DataAccess<View extends TypedArray = TypedArray> implements Access<View> {
  constructor(
    readonly handle: DataHandle<View>,
    readonly mode: Access['mode'],
    readonly code: number,
  ) {}
}

export class DataHandle<View extends TypedArray = TypedArray> implements Handle<View> {
  // Made once, so that submitting a task allocates no access.
  readonly read: DataAccess<View>;
  readonly readWrite: DataAccess<View>;
  readonly commute: DataAccess<View>;
  registered = true;
  /** The threads below this number have been sent the view. */
  sentTo = 0;
  /** The last submitted nodes that use and that change the handle. */
  lastUse = -1;
  lastChange = -1;
  /** The running graphs that use the handle, and whether one of them changes it. */
  readonly replays = new Set<Promise<unknown>>();
  changedByReplay = false;

  constructor(
    readonly table: HandleTable,
    readonly id: number,
    readonly view: View,
  ) {
    this.read = new DataAccess(this, 'read', reads(id));
    this.readWrite = new DataAccess(this, 'readWrite', writes(id));
    this.commute = new DataAccess(this, 'commute', commutes(id));
  }
}

function asHandle<View extends TypedArray>(handle: Handle<View>): DataHandle<View> {
  if (handle instanceof DataHandle) return handle;
  throw invalid('Expected a handle. Get one from runtime.register(array), runtime.vector or runtime.tiledMatrix.');
}

/** The task only reads. Readers of a handle run at the same time. */
export const read = <View extends TypedArray>(handle: Handle<View>): Access<View> => asHandle(handle).read;

/** The task reads and writes. It runs alone on the handle, in the order of submission. */
export const readWrite = <View extends TypedArray>(handle: Handle<View>): Access<View> => asHandle(handle).readWrite;

/** The task reads and writes, and may change places with the commuting tasks next to it. They never run at once. */
export const commute = <View extends TypedArray>(handle: Handle<View>): Access<View> => asHandle(handle).commute;

type Views = Map<number, TypedArray | undefined>;

/** The handles of one runtime. */
export class HandleTable {
  private readonly handles: (DataHandle | undefined)[] = [];
  private readonly freeIds: number[] = [];
  /** For each buffer, its handles by offset; but not those that may overlap, or are empty. */
  private readonly disjoint = new WeakMap<ArrayBufferLike, DataHandle[]>();
  /** For each thread, the handles that it is the first to lack. */
  private readonly lacking: Set<DataHandle>[] = [new Set()];

  constructor(
    private readonly onOpen: (id: number) => void,
    private readonly sendViews: (views: Views, from: number, to: number) => void,
  ) {}

  register<View extends TypedArray>(view: View, mayOverlap = false): DataHandle<View> {
    checkView(view);
    if (mayOverlap || view.length === 0) return this.open(view);
    const sorted = this.disjoint.get(view.buffer) ?? [];
    this.disjoint.set(view.buffer, sorted);
    const place = firstEndingAfter(sorted, view.byteOffset);
    const next = sorted[place]?.view;
    if (!next || next.byteOffset >= view.byteOffset + view.byteLength) {
      sorted.splice(place, 0, this.open(view));
    } else if (
      next.constructor !== view.constructor ||
      next.byteOffset !== view.byteOffset ||
      next.length !== view.length
    ) {
      throw invalid(
        `This array overlaps a registered one (bytes ${next.byteOffset} to ${next.byteOffset + next.byteLength} of ` +
          'their buffer), and tasks on the two would not be ordered. Unregister that one, or pass { overlap: true }.',
      );
    }
    return sorted[place] as DataHandle<View>;
  }

  /** The handle, if it is registered here. */
  own<View extends TypedArray>(given: Handle<View>): DataHandle<View> {
    const handle = asHandle(given);
    if (handle.table !== this)
      throw invalid('This handle belongs to another runtime. Register its array with this one.');
    if (!handle.registered)
      throw new TaskfrontError('DISPOSED', 'This handle was unregistered. Register its array again.');
    return handle;
  }

  /** Frees a handle's number and range, once no task uses it. */
  remove(handle: DataHandle): void {
    const sorted = this.disjoint.get(handle.view.buffer) ?? [];
    const place = firstEndingAfter(sorted, handle.view.byteOffset);
    if (sorted[place] === handle) sorted.splice(place, 1);
    this.handles[handle.id] = undefined;
    this.freeIds.push(handle.id);
    this.lacking[handle.sentTo].delete(handle);
    this.sendViews(new Map([[handle.id, undefined]]), 0, handle.sentTo);
  }

  /** Sends each of the first threads every view that it lacks, in one message. */
  send(threads: number): void {
    const { lacking } = this;
    for (let thread = 0; thread < threads; thread++) {
      const handles = lacking[thread];
      lacking[thread + 1] ??= new Set();
      if (handles.size === 0) continue;
      const views: Views = new Map();
      for (const handle of handles) {
        handle.sentTo++;
        lacking[thread + 1].add(handle);
        views.set(handle.id, handle.view);
      }
      handles.clear();
      this.sendViews(views, thread, thread + 1);
    }
  }

  /** What a thread must be sent if it starts anew. */
  sentViews(thread: number): Views {
    const sent = this.lacking.slice(thread + 1).flatMap((handles) => [...handles]);
    return new Map(sent.map(({ id, view }) => [id, view]));
  }

  private open<View extends TypedArray>(view: View): DataHandle<View> {
    const id = this.freeIds.pop() ?? this.handles.length;
    if (id === MAX_HANDLES) {
      throw new TaskfrontError('TOO_LARGE', `A runtime holds at most ${MAX_HANDLES} handles. Unregister some.`);
    }
    const handle = new DataHandle(this, id, view);
    this.handles[id] = handle;
    this.lacking[0].add(handle);
    this.onOpen(id);
    return handle;
  }
}

function checkView(view: TypedArray): void {
  if (!ArrayBuffer.isView(view) || view instanceof DataView) {
    throw invalid('register takes a typed array, such as new Float64Array(new SharedArrayBuffer(8 * n)).');
  }
  if (parallelism().available && !isShared(view.buffer)) {
    throw invalid(
      'This array is not in shared memory, so each thread would work on a copy. Make it on a SharedArrayBuffer, or ' +
        'let runtime.vector(length) allocate it.',
    );
  }
}

function firstEndingAfter(sorted: DataHandle[], offset: number): number {
  let low = 0;
  for (let high = sorted.length; low < high; ) {
    const middle = (low + high) >> 1;
    const { byteOffset, byteLength } = sorted[middle].view;
    if (byteOffset + byteLength > offset) high = middle;
    else low = middle + 1;
  }
  return low;
}
