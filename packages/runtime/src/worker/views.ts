import { handleOf, modeOf, SHARED_WRITE } from '../graph/access.js';
import { arrayType, isTypedArray, type TypedArray, viewOf } from '../memory/shared-array.js';
import { mapParts } from '../protocol/message.js';
import type { Copies, Data, Part, Sources } from '../protocol/operands.js';

/** A reduction, as the codelet that combines it gets it. */
export class Reduction {
  private readonly views: TypedArray[] = [];

  constructor(readonly copies: Copies) {}

  copyOf(worker: number): TypedArray {
    const { type, buffer, stride, length } = this.copies;
    this.views[worker] ??= viewOf(arrayType(type), buffer, worker * stride, length);
    return this.views[worker];
  }
}

export type Operand = Data | Reduction;

/** A runtime's handles, as one thread holds them. */
export class Views {
  /** By handle, those that are the same for every task. */
  private readonly fixed: (Data | undefined)[] = [];
  private readonly others = new Map<number, Part | Reduction>();
  private readonly passing = new WeakSet<ArrayBufferLike>();

  /** `start` readies a copy for its first task. */
  constructor(private readonly start: (copy: TypedArray, copies: Copies) => void) {}

  update(sources: Sources): void {
    for (const [handle, source] of sources) {
      this.others.delete(handle);
      this.fixed[handle] = undefined;
      if (source && 'whole' in source) this.others.set(handle, source);
      else if (source && 'isUsed' in source) this.others.set(handle, new Reduction(source));
      else if (source && 'temporary' in source) {
        this.fixed[handle] = source.temporary;
        this.passing.add(source.temporary.buffer);
      } else this.fixed[handle] = source;
    }
  }

  /** A call's result, with copies in place of its views of temporaries. */
  lasting(result: unknown): unknown {
    return mapParts(result, (part) => {
      if (!ArrayBuffer.isView(part) || !this.passing.has(part.buffer)) return part;
      return isTypedArray(part)
        ? part.slice()
        : new DataView(part.buffer.slice(part.byteOffset, part.byteOffset + part.byteLength));
    });
  }

  /** The views of `count` accesses, from `data[at]` on. */
  list(data: Float64Array, at: number, count: number, worker: number): Operand[] {
    // A literal is much the cheapest way to make an array.
    if (count === 1) return [this.get(data[at] | 0, worker)];
    if (count === 2) return [this.get(data[at] | 0, worker), this.get(data[at + 1] | 0, worker)];
    if (count === 3)
      return [this.get(data[at] | 0, worker), this.get(data[at + 1] | 0, worker), this.get(data[at + 2] | 0, worker)];
    const views: Operand[] = [];
    for (let k = at; k < at + count; k++) views.push(this.get(data[k] | 0, worker));
    return views;
  }

  get(access: number, worker: number): Operand {
    return this.fixed[handleOf(access)] ?? this.derive(access, worker);
  }

  private derive(access: number, worker: number): Operand {
    const handle = handleOf(access);
    const source = this.others.get(handle) as Part | Reduction;
    if (!(source instanceof Reduction)) {
      // A temporary's slices may have come before its memory.
      const view = (this.fixed[source.whole] as TypedArray).subarray(source.from, source.to);
      this.fixed[handle] = view;
      return view;
    }
    if (modeOf(access) !== SHARED_WRITE) return source;
    const { copies } = source;
    const copy = source.copyOf(worker);
    if (copies.isUsed[worker] === 0) {
      this.start(copy, copies);
      copies.isUsed[worker] = 1;
    }
    return copy;
  }
}
