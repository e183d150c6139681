import type { DataHandle } from './handle.js';
import { bufferBytes, type Temporaries } from './temporaries.js';

/**
 * The temporaries that are unregistered while a graph is recorded. They are the graph's own: each starts as zeros in every
 * run, and they share buffers as those of a stream do. Whether one is of that kind shows only after its first task.
 */
export class GraphTemporaries {
  /** In the order in which they were unregistered. */
  readonly own = new Set<DataHandle>();
  /** Those whose first task is in this graph: the task that may clear each, and whose buffer it may take. */
  private readonly begun = new Map<DataHandle, { clearing: number; previous?: DataHandle }>();
  private readonly spares = new Map<number, DataHandle[]>();

  constructor(private readonly temporaries: Temporaries) {}

  /** Before a task on a root. `clear` records a task that follows those of `previous`, and returns its number. */
  use(root: DataHandle, clear: (previous?: DataHandle) => number): void {
    if (root.source || this.begun.has(root)) return;
    const spares = this.spares.get(bufferBytes(root)) ?? [];
    const previous = spares.length >= this.temporaries.mostSpares(bufferBytes(root)) ? spares.shift() : undefined;
    this.begun.set(root, { clearing: clear(previous), previous });
  }

  /** False if the handle is not the graph's to take. A slice goes with its root. */
  take(handle: DataHandle): boolean {
    if (!this.begun.has(handle.root) || handle.root.source) return false;
    handle.registered = false;
    if (handle !== handle.root) return true;
    const spares = this.spares.get(bufferBytes(handle)) ?? [];
    this.spares.set(bufferBytes(handle), spares);
    spares.push(handle);
    this.own.add(handle);
    return true;
  }

  /** The tasks that do have to clear. */
  clearings(): number[] {
    return [...this.begun].flatMap(([handle, { clearing }]) => (this.own.has(handle) ? clearing : []));
  }

  /** Before a run. */
  provide(): void {
    for (const handle of this.own) if (!handle.source) this.temporaries.place(handle, this.begun.get(handle)?.previous);
  }
}
