import { TaskfrontError } from '@taskfront/errors';
import { modeOf, READ, WRITE } from '../graph/access.js';
import { Integers } from '../graph/lists.js';
import type { RunStats } from '../graph/run-stats.js';
import type { Pool } from '../pool/pool.js';
import { CLEAR, COMBINE, elementsOf } from '../protocol/operands.js';
import type { CodeletNames } from '../protocol/task-form.js';
import { Kind } from '../schedule/window.js';
import { Calls } from '../stream/calls.js';
import { Stream } from '../stream/stream.js';
import { Awaits } from '../stream/waits.js';
import { Fallout, operandsOf } from './fallout.js';
import type { DataAccess, DataHandle } from './handle.js';
import { emptyCopies, Reductions, takeCopies } from './reductions.js';
import { HandleTable } from './table.js';
import { TaskReader } from './task-reader.js';
import { Temporaries } from './temporaries.js';
import type { TaskOptions } from './types.js';

export function handleIsBusy(): TaskfrontError {
  return new TaskfrontError(
    'BUSY',
    'A handle is in use by a running graph or by submitted tasks, and one side would change it. Await them first.',
  );
}

/** The running graphs that an access in this mode must not meet. */
export function replaysAgainst(handle: DataHandle, mode: number): Promise<unknown>[] {
  if (handle.root.familyReplays === 0) return [];
  return handle.overlapping.flatMap((other) => (mode !== READ || other.changedByReplay ? [...other.replays] : []));
}

const meetsReplays = ({ handle, code }: DataAccess): boolean => replaysAgainst(handle, modeOf(code)).length > 0;

/** A runtime's handles, and the tasks that are submitted to it and not recorded. */
export class LiveTasks {
  readonly table: HandleTable;
  readonly temporaries: Temporaries;
  readonly stream: Stream;
  /** The graph that is being recorded, which may take a handle that is unregistered. */
  recording?: { take(handle: DataHandle): boolean };
  runningGraphs = 0;
  private readonly reader: TaskReader;
  /** For the runtime's own tasks, which come in the middle of reading another. */
  private readonly ownReader: TaskReader;
  private readonly reductions: Reductions;
  private readonly calls: Calls;
  private readonly fallout: Fallout;
  /** The copies that this burst has used. */
  private readonly usedCopies = new Set<DataHandle>();
  /** The nodes below this were submitted before a wait that is over. */
  private awaitedBelow = 0;

  constructor(
    readonly pool: Pool,
    readonly codelets: CodeletNames,
    slots: number,
    trace: boolean,
  ) {
    const table = new HandleTable({
      onOpen: (handle) => stream.openRegion(handle),
      onOverlap: (handle) => stream.openSecondRecord(handle),
      send: (views, from, to) => pool.tellStarted({ kind: 'views', views }, from, to),
    });
    const owner = {
      sendViews: (threads: number) => table.send(threads),
      onIdle: () => this.onIdle(),
      onDrop: () => this.onDrop(),
    };
    const stream: Stream = new Stream(pool, slots, owner, trace ? codelets.names : undefined);
    const threads = pool.size;
    const hasFinished = (node: number): boolean => stream.writer.hasFinished(node);
    this.table = table;
    this.stream = stream;
    this.reader = new TaskReader(codelets, table);
    this.ownReader = new TaskReader(codelets, table);
    this.reductions = new Reductions({ table, codelets, threads }, (...operands) => this.submitOwn(COMBINE, operands));
    this.fallout = new Fallout(stream, table, codelets.names.length);
    this.calls = new Calls(stream, pool, (failures) => {
      this.reductions.closeAll();
      this.fallout.spread(failures, this.calls);
    });
    this.temporaries = new Temporaries(table, {
      threads,
      hasTasks: (handle) => table.get(handle.id) === handle && !this.predecessorsOf(handle, WRITE).every(hasFinished),
      clear: (handle, previous) => this.submitOwn(CLEAR, [handle.readWrite], [1], previous),
      hasFinished,
      giveUp: (memory) => pool.lent.giveUp(memory),
    });
    pool.onNews = (news) => this.calls.receive(news);
  }

  /** Returns the node's number, or -1 if it was dropped. */
  submit(name: string, given: unknown, numbers: unknown, options: TaskOptions | undefined, kind: Kind): number {
    const { reader, stream } = this;
    const accesses = reader.read(name, given, numbers, options);
    if (this.runningGraphs > 0 && accesses.some(meetsReplays)) throw handleIsBusy();
    if (stream.failure) return -1;
    if (!reader.isPlain) this.complete(name, accesses);
    stream.needViews(this.table.sentTo);
    reader.kind = kind;
    return stream.submit(reader);
  }

  call(name: string, accesses: unknown, numbers: unknown, options: TaskOptions | undefined): Promise<unknown> {
    const { stream } = this;
    const node = this.submit(name, accesses, numbers, options, Kind.Call);
    if (node < 0) return stream.wait({ awaits: () => Awaits.Nothing }, () => {});
    return this.calls.promise(node, () => this.noteAwaited(node + 1));
  }

  waitForAll(signal?: AbortSignal): Promise<RunStats> {
    const { stream } = this;
    this.reductions.closeAll();
    const awaits = (): number => (stream.isIdle && this.calls.isEmpty ? Awaits.Nothing : Awaits.Event);
    return this.fallout.guard(
      undefined,
      stream.wait({ awaits }, () => stream.takeStats(), signal),
    );
  }

  /** Waits for the tasks that one in this mode would. A wait that does not `report` leaves any failure to the next. */
  waitFor(handle: DataHandle, mode: number, signal?: AbortSignal, report = true): Promise<void> {
    const { stream } = this;
    this.reductions.close(handle);
    const [nodes, position] = [this.predecessorsOf(handle, mode), stream.nodes];
    const condition = { awaits: () => stream.awaitNodes(nodes), isImmune: () => !report };
    const wait = stream.wait(condition, () => this.noteAwaited(position), signal);
    return report ? this.fallout.guard(handle, wait) : wait;
  }

  /** Nothing can be read from a temporary afterwards, so the wait for one reports no failure, and need not be awaited. */
  async unregister(handle: DataHandle): Promise<void> {
    if (this.recording?.take(handle)) return;
    const { temporaries, table, pool } = this;
    const isTemporary = temporaries.has(handle);
    const isUsed = !handle.isPlain || this.predecessorsOf(handle, WRITE).length > 0;
    handle.registered = false;
    handle.ceaseToBePlain();
    const remove = async (): Promise<void> => {
      if (handle.root.familyReplays > 0) await Promise.allSettled(replaysAgainst(handle, WRITE));
      const copies = table.remove(handle).flatMap(takeCopies);
      const own = handle === handle.root && !isTemporary ? [elementsOf(handle.view)] : [];
      await Promise.all([...own, ...copies].map((memory) => pool.lent.giveUp(memory)));
    };
    const isGone = isUsed ? this.waitFor(handle, WRITE, undefined, !isTemporary).finally(remove) : remove();
    if (isTemporary && handle === handle.root) temporaries.retire(handle, isGone);
    await isGone;
  }

  /**
   * A test, for the present moment, of whether an access would meet a task that has not finished. A task that no wait has
   * followed counts as unfinished, however quick its worker was.
   */
  meetsTasks(): (handle: DataHandle, mode: number) => boolean {
    let modes: Map<DataHandle, number> | undefined;
    return (handle, mode) => {
      if (this.reductions.isOpenAround(handle)) return true;
      if (this.predecessorsOf(handle, mode).length === 0) return false;
      const inUse = modes ?? this.modesInUse();
      modes = inUse;
      return handle.overlapping.some((other) => inUse.has(other) && (mode !== READ || inUse.get(other) !== READ));
    };
  }

  /** For the handles of the tasks that count as unfinished, the strongest mode. */
  private modesInUse(): Map<DataHandle, number> {
    const modes = new Map<DataHandle, number>();
    for (const task of this.stream.pending(this.awaitedBelow)) {
      if (task.codelet < 0) continue;
      for (const { handle, mode } of operandsOf(task, this.table))
        modes.set(handle, Math.max(mode, modes.get(handle) ?? READ));
    }
    return modes;
  }

  /** For a task on slices, temporaries or reductions. */
  private complete(name: string, accesses: DataAccess[]): void {
    for (const { handle } of accesses) this.temporaries.provide(handle.root, true);
    const operands = this.reductions.operandsOf(name, accesses);
    for (const { handle, mode } of operands) if (mode === 'reduce') this.usedCopies.add(handle);
    this.reader.order(operands);
  }

  /** It also waits for the tasks of `after`, unless that has been removed. */
  private submitOwn(codelet: number, operands: DataAccess[], numbers?: number[], after?: DataHandle): number {
    const { ownReader } = this;
    ownReader.readOwn(codelet, operands, numbers);
    if (after && this.table.get(after.id) === after) after.order(WRITE, ownReader.accesses);
    this.stream.needViews(this.table.sentTo);
    return this.stream.submit(ownReader);
  }

  private predecessorsOf(handle: DataHandle, mode: number): number[] {
    const accesses = new Integers();
    handle.order(mode, accesses);
    return this.stream.predecessorsOf(accesses);
  }

  private noteAwaited(position: number): void {
    this.awaitedBelow = Math.max(this.awaitedBelow, position);
  }

  /** No reduction stays open between bursts. */
  private onIdle(): boolean {
    if (this.reductions.closeAll()) return true;
    this.usedCopies.clear();
    return false;
  }

  private onDrop(): void {
    this.reductions.forget();
    for (const copies of this.usedCopies) if (copies.familyReplays === 0) emptyCopies(copies);
    this.usedCopies.clear();
    this.temporaries.clearDropped();
  }
}
