import { invalid } from '@taskfront/errors';
import { LINE_BYTES, sharedBuffer, viewOf } from '../memory/shared-array.js';
import type { Copies } from '../protocol/operands.js';
import type { CodeletNames } from '../protocol/task-form.js';
import { DataAccess, type DataHandle, type Shape } from './handle.js';
import type { HandleTable } from './table.js';

/** What a runtime's reductions are made of. */
export interface ReductionParts {
  table: HandleTable;
  codelets: CodeletNames;
  threads: number;
}

const keyOf = ({ options }: DataAccess): string => (options ? JSON.stringify([options.start, options.combine]) : '');

/**
 * The reductions of a stream, or of a graph as it is recorded, whose copies have yet to be combined. A reducing task uses
 * the handle of the copies in place of the total's. Reductions that overlap are open together only if they are of one kind.
 */
export class Reductions {
  /** By the total's handle, the key of its codelets. */
  private readonly open = new Map<DataHandle, string>();
  /** For each root, how many of those are in its family. */
  private readonly counts = new Map<DataHandle, number>();

  /** `combine` submits the task that adds the copies into the total. */
  constructor(
    private readonly parts: ReductionParts,
    private readonly combine: (total: DataAccess, copies: DataAccess) => void,
  ) {}

  /** Before a task. Returns the accesses that it really makes. */
  operandsOf(name: string, accesses: DataAccess[]): DataAccess[] {
    const reducing = accesses.filter(({ mode }) => mode === 'reduce');
    if (reducing.length > 1) checkTogether(name, reducing);
    const operands = accesses.map((access) =>
      access.mode === 'reduce' ? new DataAccess(this.copiesOf(access), 'reduce') : access,
    );
    for (const access of accesses) this.close(access.handle, access.mode === 'reduce' ? keyOf(access) : undefined);
    for (const access of reducing) {
      if (!this.open.has(access.handle)) this.count(access.handle, 1);
      this.open.set(access.handle, keyOf(access));
    }
    return operands;
  }

  isOpenAround(handle: DataHandle): boolean {
    return this.counts.has(handle.root) && handle.overlapping.some((other) => this.open.has(other));
  }

  /** Combines those that overlap the handle, but for those of the kind `kept`. */
  close(handle: DataHandle, kept?: string): void {
    if (!this.counts.has(handle.root) || (kept !== undefined && this.open.get(handle) === kept)) return;
    for (const other of handle.overlapping) if (this.open.get(other) !== kept) this.closeOne(other);
  }

  /** Returns whether there were any. */
  closeAll(): boolean {
    const hadAny = this.open.size > 0;
    for (const handle of this.open.keys()) this.closeOne(handle);
    return hadAny;
  }

  /** For tasks that have been dropped. */
  forget(): void {
    this.open.clear();
    this.counts.clear();
  }

  private closeOne(total: DataHandle): void {
    const copies = total.copies?.get(this.open.get(total) as string);
    if (!copies) return;
    this.open.delete(total);
    this.count(total, -1);
    this.combine(total.readWrite, copies.readWrite);
  }

  private count({ root }: DataHandle, change: number): void {
    const count = (this.counts.get(root) ?? 0) + change;
    if (count > 0) this.counts.set(root, count);
    else this.counts.delete(root);
  }

  private copiesOf(access: DataAccess): DataHandle {
    const { handle, options } = access;
    const known = handle.copies?.get(keyOf(access));
    if (known) return known;
    const { table, codelets, threads } = this.parts;
    const own = options && { start: codelets.numberOf(options.start), combine: codelets.numberOf(options.combine) };
    const source = createCopies(handle.shape as Shape, threads, own);
    const copies = table.open(0, 0);
    table.publish(copies, source);
    handle.copies = (handle.copies ?? new Map()).set(keyOf(access), copies);
    handle.ceaseToBePlain();
    return copies;
  }
}

/** After a failure: what the workers' copies hold is not to reach a later total. */
export function emptyCopies({ source }: DataHandle): void {
  if (source && 'isUsed' in source) source.isUsed.fill(0);
}

/** For a handle that has been removed: lets go of its copies, and returns their memory. */
export function takeCopies(handle: DataHandle): DataView[] {
  const all = [...(handle.copies?.values() ?? [])];
  handle.copies = undefined;
  return all.map(({ source }) => new DataView((source as Copies).buffer));
}

/** A copy takes memory only once its worker has touched it, and shares no cache line. */
function createCopies({ Type, length }: Shape, threads: number, codelets: Copies['codelets']): Copies {
  const stride = (Math.ceil((length * Type.BYTES_PER_ELEMENT) / LINE_BYTES) + 1) * LINE_BYTES;
  const buffer = sharedBuffer(threads * (stride + Int32Array.BYTES_PER_ELEMENT));
  const type = viewOf(Type, buffer, 0, 0)[Symbol.toStringTag];
  return { buffer, type, length, stride, isUsed: viewOf(Int32Array, buffer, threads * stride, threads), codelets };
}

function checkTogether(name: string, reducing: DataAccess[]): void {
  const keys = new Map(reducing.map((access) => [access.handle, keyOf(access)]));
  for (const access of reducing) {
    if (access.handle.overlapping.every((other) => (keys.get(other) ?? keyOf(access)) === keyOf(access))) continue;
    throw invalid(`Task "${name}" reduces into the same elements with different codelets. Make it two tasks.`);
  }
}
