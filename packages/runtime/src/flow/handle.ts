import { TaskfrontError } from '@taskfront/errors';
import { accessTo, COMMUTE, READ, SHARED_WRITE, WRITE } from '../graph/access.js';
import type { Ranges } from '../graph/ranges.js';
import { firstRecord, Region } from '../graph/region.js';
import type { ArrayType, TypedArray } from '../memory/shared-array.js';
import type { Data, Source } from '../protocol/operands.js';
import type { Access, Handle, ReduceOptions } from './types.js';

const MODES = { read: READ, readWrite: WRITE, commute: COMMUTE, reduce: SHARED_WRITE };

export class DataAccess<View extends Data = Data> implements Access<View> {
  /** The handle's table, for as long as this one access is all that a task needs. `submit` then never reads the handle. */
  plainIn: object | undefined;
  /** The access as a task's call names it, and as it is ordered while it is plain. */
  readonly code: number;
  readonly plainOrder: number;

  constructor(
    readonly handle: DataHandle<View>,
    readonly mode: Access['mode'],
    readonly options?: ReduceOptions,
  ) {
    this.plainIn = mode === 'reduce' ? undefined : handle.table;
    this.code = accessTo(handle.id, MODES[mode]);
    this.plainOrder = accessTo(firstRecord(handle.id), MODES[mode]);
  }
}

/** The elements of an array, whether or not it has memory yet. */
export interface Shape {
  Type: ArrayType<TypedArray>;
  length: number;
}

/** A registered array or matrix, a slice, a temporary, or the copies of a reduction. Its bytes count from the start of its buffer. */
export class DataHandle<View extends Data = Data> extends Region implements Handle<View> {
  // Made once, so that submitting a task allocates no access.
  readonly read: DataAccess<View>;
  readonly readWrite: DataAccess<View>;
  readonly commute: DataAccess<View>;
  registered = true;
  /** The threads below this number have been sent the source. */
  sentTo = 0;
  /** The running graphs that use the handle, and whether one of them changes it. */
  readonly replays = new Set<Promise<unknown>>();
  changedByReplay = false;
  /** What the threads are sent. A temporary has none before its first task. */
  source?: Source;
  /** What `view` is, once it is known. */
  data?: View;
  /** Finds the view of a handle that does not know it. */
  findView?: () => View | undefined;
  /** Whether it was registered with `overlap`. */
  mayOverlap = false;
  /** The handle that a slice was cut from, through any number of others; or itself. */
  root: DataHandle = this;
  /** Of a root: its slices, and how many uses running graphs make of it and of them. */
  slices?: Ranges<DataHandle>;
  familyReplays = 0;
  declare older?: Set<DataHandle>;
  newer?: Set<DataHandle>;
  /** The handles of its reductions' copies, by their codelets. */
  copies?: Map<string, DataHandle>;

  /** A matrix has no `shape`. */
  constructor(
    readonly table: object,
    id: number,
    from: number,
    to: number,
    readonly shape?: Shape,
  ) {
    super(id, from, to);
    this.read = new DataAccess(this, 'read');
    this.readWrite = new DataAccess(this, 'readWrite');
    this.commute = new DataAccess(this, 'commute');
  }

  get isPlain(): boolean {
    return this.read.plainIn !== undefined;
  }

  /** For a handle that is a slice or a temporary, or gets slices or copies, or is unregistered. */
  ceaseToBePlain(): void {
    for (const access of [this.read, this.readWrite, this.commute]) access.plainIn = undefined;
  }

  get view(): View {
    this.data ??= this.findView?.();
    if (this.data) return this.data;
    throw new TaskfrontError('DISPOSED', 'This temporary was unregistered, and its memory is gone.');
  }

  /** Itself, and each handle whose tasks are ordered against its own. */
  get overlapping(): DataHandle[] {
    return [this, ...(this.older ?? []), ...(this.newer ?? [])];
  }
}
