import { invalid, TaskfrontError } from '@taskfront/errors';
import { Ranges } from '../graph/ranges.js';
import { arrayType, isShared, isTypedArray, parallelism, type TypedArray } from '../memory/shared-array.js';
import { type Data, elementsOf, isSparse, type Source, type Sources, type SparseView } from '../protocol/operands.js';
import { MAX_THREADS } from '../schedule/parking.js';
import { MAX_HANDLES } from '../schedule/window.js';
import { notAHandle } from './accesses.js';
import { DataHandle, type Shape } from './handle.js';
import type { Handle } from './types.js';

/** What a table tells the stream and the threads. */
export interface TableListener {
  onOpen(handle: number): void;
  /** A newer handle overlaps it, for the first time. */
  onOverlap(handle: number): void;
  send(sources: Sources, from: number, to: number): void;
}

/** The handles of one runtime. */
export class HandleTable {
  /** The threads below this number lack no handle. */
  sentTo = 0;
  private readonly handles: (DataHandle | undefined)[] = [];
  private readonly freeIds: number[] = [];
  private readonly byBuffer = new WeakMap<ArrayBufferLike, Ranges<DataHandle>>();
  /** For each thread, the handles that it is the first to lack. */
  private readonly lacking: Set<DataHandle>[] = [new Set()];

  constructor(private readonly listener: TableListener) {}

  /** Of a number that an unfinished task names. */
  get(id: number): DataHandle {
    return this.handles[id] as DataHandle;
  }

  /** A matrix takes the place of its values. */
  register<View extends Data>(data: View, mayOverlap = false): DataHandle<View> {
    const elements = checkData(data);
    const [from, to] = [elements.byteOffset, elements.byteOffset + elements.byteLength];
    const shape =
      elements === data ? { Type: arrayType(elements[Symbol.toStringTag]), length: elements.length } : undefined;
    const overlapping = this.byBuffer.get(elements.buffer)?.overlapping(from, to) ?? [];
    const isSame = (other: DataHandle): boolean =>
      other.registered &&
      (shape
        ? other.shape?.Type === shape.Type && other.from === from && other.to === to
        : isSameMatrix(other.data, data as SparseView));
    const same = overlapping.find(isSame);
    if (same) {
      same.mayOverlap &&= mayOverlap;
      return same as DataHandle<View>;
    }
    const other = overlapping.find((some) => !some.mayOverlap);
    if (other && !mayOverlap) {
      throw invalid(
        `This array overlaps a registered one (bytes ${other.from} to ${other.to} of their buffer), and tasks on the two ` +
          'would not be ordered. Take a runtime.slice of that one, or unregister it and wait, or pass { overlap: true }.',
      );
    }
    const handle = this.open<View>(from, to, shape);
    handle.data = data;
    handle.mayOverlap = mayOverlap;
    this.claim(handle, elements.buffer);
    this.publish(handle, shape ? data : fieldsOf(data as SparseView));
    return handle;
  }

  slice<View extends TypedArray>(given: Handle<View>, first: number, last?: number): DataHandle<View> {
    const { root, shape, from: start } = this.own(given);
    if (!shape) throw invalid('slice takes the handle of an array, not of a matrix.');
    const end = last === undefined ? shape.length : last;
    if (!(Number.isInteger(first) && Number.isInteger(end) && 0 <= first && first <= end && end <= shape.length))
      throw invalid(
        `A slice needs whole numbers with 0 ≤ from ≤ to ≤ ${shape.length}, not ${String(first)} and ${String(end)}.`,
      );
    const size = shape.Type.BYTES_PER_ELEMENT;
    const [from, to] = [start + size * first, start + size * end];
    root.slices ??= new Ranges();
    const older = root.slices.overlapping(from, to);
    const same = older.find((other) => other.registered && other.from === from && other.to === to);
    if (same) return same as DataHandle<View>;
    const slice = this.open<View>(from, to, { Type: shape.Type, length: end - first });
    const part = { whole: root.id, from: (from - root.from) / size, to: (to - root.from) / size };
    slice.root = root;
    slice.ceaseToBePlain();
    root.ceaseToBePlain();
    slice.findView = () => (root.view as View).subarray(part.from, part.to) as View;
    for (const other of [root, ...older]) {
      if (!other.hasSecondRecord) this.listener.onOverlap(other.id);
      other.newer = (other.newer ?? new Set()).add(slice);
      slice.follow(other);
    }
    root.slices.add(slice);
    this.publish(slice, part);
    return slice;
  }

  /** A handle of which the threads know nothing until `publish`. */
  open<View extends Data>(from: number, to: number, shape?: Shape): DataHandle<View> {
    const id = this.freeIds.pop() ?? this.handles.length;
    if (id === MAX_HANDLES) {
      throw new TaskfrontError('TOO_LARGE', `A runtime holds at most ${MAX_HANDLES} handles. Unregister some.`);
    }
    const handle = new DataHandle<View>(this, id, from, to, shape);
    this.handles[id] = handle;
    this.listener.onOpen(id);
    return handle;
  }

  /** For a handle whose memory the caller can reach, and so might register. */
  claim(handle: DataHandle, buffer: ArrayBufferLike): void {
    const ranges = this.byBuffer.get(buffer) ?? new Ranges();
    this.byBuffer.set(buffer, ranges);
    ranges.add(handle);
  }

  publish(handle: DataHandle, source: Source): void {
    handle.source = source;
    this.lacking[0].add(handle);
    this.sentTo = 0;
  }

  /** The handle, if it is registered here. */
  own<View extends Data>(handle: Handle<View>): DataHandle<View> {
    if (!(handle instanceof DataHandle)) throw notAHandle();
    if (handle.table !== this)
      throw invalid('This handle belongs to another runtime. Register its array with this one.');
    if (!(handle.registered && handle.root.registered))
      throw new TaskfrontError('DISPOSED', 'This handle was unregistered. Register its array again.');
    return handle;
  }

  /** Frees the number and the range of a handle, its slices and their copies, once no task uses them. Returns them all. */
  remove(handle: DataHandle): DataHandle[] {
    if (this.handles[handle.id] !== handle) return [];
    const { root } = handle;
    const family = handle === root ? handle.overlapping : [handle];
    if (handle !== root) {
      root.slices?.remove(handle);
      for (const older of handle.older ?? []) older.newer?.delete(handle);
      for (const newer of handle.newer ?? []) newer.older?.delete(handle);
    } else if (handle.data) this.byBuffer.get(elementsOf(handle.data).buffer)?.remove(handle);
    const removed = family.flatMap((member) => [member, ...(member.copies?.values() ?? [])]);
    let sentTo = 0;
    for (const member of removed) {
      this.handles[member.id] = undefined;
      this.freeIds.push(member.id);
      this.lacking[member.sentTo].delete(member);
      sentTo = Math.max(sentTo, member.sentTo);
    }
    const first = this.lacking.findIndex((handles) => handles.size > 0);
    this.sentTo = first < 0 ? MAX_THREADS : first;
    this.listener.send(new Map(removed.map(({ id }) => [id, undefined])), 0, sentTo);
    return removed;
  }

  /** Sends each of the first threads every source that it lacks, in one message. */
  send(threads: number): void {
    const { lacking } = this;
    for (let thread = 0; thread < threads; thread++) {
      const handles = lacking[thread];
      lacking[thread + 1] ??= new Set();
      if (handles.size === 0) continue;
      const sources: Sources = new Map();
      for (const handle of handles) {
        handle.sentTo++;
        lacking[thread + 1].add(handle);
        sources.set(handle.id, handle.source);
      }
      handles.clear();
      this.listener.send(sources, thread, thread + 1);
    }
    this.sentTo = Math.max(this.sentTo, threads);
  }

  /** What a thread must be sent if it starts anew. */
  sentSources(thread: number): Sources {
    const sent = this.lacking.slice(thread + 1).flatMap((handles) => [...handles]);
    return new Map(sent.map(({ id, source }) => [id, source]));
  }
}

const isSameMatrix = (a: Data | undefined, b: SparseView): boolean =>
  isSparse(a) && Object.entries(fieldsOf(b)).every(([field, value]) => a[field as keyof SparseView] === value);

const fieldsOf = ({ rows, cols, symmetric, colPtr, rowIdx, values }: SparseView): SparseView => ({
  rows,
  cols,
  symmetric,
  colPtr,
  rowIdx,
  values,
});

/** Returns its elements. */
function checkData(data: unknown): TypedArray {
  const arrays: unknown[] = isSparse(data) ? [data.values, data.colPtr, data.rowIdx] : [data];
  if (!arrays.every(isTypedArray)) {
    throw invalid(
      'register takes a typed array, such as new Float64Array(new SharedArrayBuffer(8 * n)), or a SparseMatrix.',
    );
  }
  if (!parallelism().available || arrays.every(({ buffer }) => isShared(buffer))) return arrays[0];
  throw invalid(
    isSparse(data)
      ? 'This matrix is not in shared memory, so each thread would work on a copy. Register matrix.toShared().'
      : 'This array is not in shared memory, so each thread would work on a copy. Make it on a SharedArrayBuffer, or ' +
          'let runtime.vector(length) allocate it.',
  );
}
