import { invalid, warnOfUnknownFields } from '@taskfront/errors';
import { accessTo, handleOf, modeOf, READ, WRITE } from '../graph/access.js';
import { GraphBuilder } from '../graph/builder.js';
import { firstRecord, secondRecord } from '../graph/region.js';
import type { RunStats } from '../graph/run-stats.js';
import type { TaskGraph } from '../graph/task-graph.js';
import { toDot } from '../inspect/dot.js';
import { replay } from '../pool/run-graph.js';
import { CLEAR, COMBINE, OWN_CODELETS } from '../protocol/operands.js';
import { GraphTemporaries } from './graph-temporaries.js';
import type { DataAccess, DataHandle } from './handle.js';
import { handleIsBusy, type LiveTasks, replaysAgainst } from './live-tasks.js';
import { emptyCopies, Reductions } from './reductions.js';
import type { HandleTable } from './table.js';
import { TaskReader } from './task-reader.js';
import type { Graph, GraphRunOptions, RecordedTaskOptions, Recorder } from './types.js';

/** What only a runtime and its graphs hold, and its pool does not. Once it is collected, the threads can stop. */
export interface Owner {
  live: LiveTasks;
}

/** For each handle that a graph names, READ, or WRITE if it changes it. */
type Uses = Map<DataHandle, number>;

interface Recorded {
  graph: TaskGraph;
  uses: Uses;
  temporaries: GraphTemporaries;
}

/** Removes a graph's own temporaries once it is gone. */
const dropped = new FinalizationRegistry<{ table: HandleTable; handles: Set<DataHandle> }>(({ table, handles }) => {
  for (const handle of handles) table.remove(handle);
});

/** A graph in the making. */
class Recording {
  readonly uses: Uses = new Map();
  readonly temporaries: GraphTemporaries;
  private readonly builder = new GraphBuilder();
  /** By the runtime's records, the graph's handles. */
  private readonly handles = new Map<number, number>();
  private readonly priorities: number[] = [];
  private readonly reader: TaskReader;
  private readonly ownReader: TaskReader;
  private readonly reductions: Reductions;

  constructor({ table, codelets, pool, temporaries }: LiveTasks) {
    this.reader = new TaskReader(codelets, table);
    this.ownReader = new TaskReader(codelets, table);
    this.temporaries = new GraphTemporaries(temporaries);
    this.reductions = new Reductions({ table, codelets, threads: pool.size }, (...operands) => {
      this.ownReader.readOwn(COMBINE, operands);
      this.add(OWN_CODELETS[COMBINE], this.ownReader, operands, 0);
    });
  }

  submit(name: string, given: unknown, numbers?: unknown, options?: RecordedTaskOptions): void {
    const { reader } = this;
    let operands = reader.read(name, given, numbers, options);
    if (!reader.isPlain) {
      for (const { root } of operands.map(({ handle }) => handle))
        this.temporaries.use(root, (previous) => this.clear(root, previous));
      operands = this.reductions.operandsOf(name, operands);
      reader.order(operands);
    }
    this.add(name, reader, operands, options?.cost ?? 1);
  }

  take(handle: DataHandle): boolean {
    this.reductions.close(handle);
    return this.temporaries.take(handle);
  }

  finish(): TaskGraph {
    this.reductions.closeAll();
    const graph = this.builder.finish();
    for (const task of this.temporaries.clearings()) graph.args[graph.argStart[task + 1] - 1] = 1;
    if (this.priorities.some(Boolean)) putFirst(graph, this.priorities);
    return graph;
  }

  /** Its one number says whether it is wanted, which `finish` knows. */
  private clear(handle: DataHandle, previous?: DataHandle): number {
    const { ownReader } = this;
    ownReader.readOwn(CLEAR, [handle.readWrite], [0]);
    if (previous) this.open(previous);
    previous?.order(WRITE, ownReader.accesses);
    this.add(OWN_CODELETS[CLEAR], ownReader, [handle.readWrite], 0);
    return this.priorities.length - 1;
  }

  private add(
    name: string,
    { accesses, call, callLength, priority }: TaskReader,
    operands: DataAccess[],
    cost: number,
  ): void {
    for (const { handle, code } of operands) {
      this.open(handle);
      for (const older of handle.older ?? []) this.open(older);
      if (this.uses.get(handle) !== WRITE) this.uses.set(handle, modeOf(code) === READ ? READ : WRITE);
    }
    const own: number[] = [];
    for (let k = 0; k < accesses.count; k++)
      own.push(accessTo(this.handles.get(handleOf(accesses.at[k])) as number, modeOf(accesses.at[k])));
    this.builder.submit(name, own, call.subarray(0, callLength), cost);
    this.priorities.push(priority);
  }

  private open({ id, from, to, hasSecondRecord }: DataHandle): void {
    const { handles, builder } = this;
    if (!handles.has(firstRecord(id))) handles.set(firstRecord(id), builder.handle(to - from, id));
    if (hasSecondRecord && !handles.has(secondRecord(id)))
      handles.set(secondRecord(id), builder.copyOf(handles.get(firstRecord(id)) as number));
  }
}

export function record(owner: Owner, describe: (graph: Recorder) => unknown): Graph {
  if (typeof describe !== 'function') throw invalid('record takes a function that submits to the graph it is given.');
  let recording: Recording | undefined = new Recording(owner.live);
  const { uses, temporaries } = recording;
  const outer = owner.live.recording;
  owner.live.recording = recording;

  function submit(name: string, accesses: unknown, numbers?: unknown, options?: RecordedTaskOptions): void {
    if (!recording)
      throw invalid('This graph is finished. Submit all its tasks before the function of record returns.');
    recording.submit(name, accesses, numbers, options);
  }

  try {
    if (describe({ submit }) instanceof Promise) throw invalid('The function of record cannot be async.');
    const graph = recording.finish();
    return {
      tasks: graph.tasks,
      run: (options = {}) => owner.live.pool.makeWay(run(owner.live, { graph, uses, temporaries }, options)),
      toDot: () => toDot(graph),
    };
  } finally {
    recording = undefined;
    owner.live.recording = outer;
    // `run` holds the uses for as long as it may be called, or is running.
    if (temporaries.own.size > 0) dropped.register(uses, { table: owner.live.table, handles: temporaries.own });
  }
}

/** Ranks tasks by the user's priorities, and by their bottom levels only among equals. */
function putFirst({ priority, roots, tasks, totalCost }: TaskGraph, priorities: number[]): void {
  const levels = [...new Set(priorities)].sort((a, b) => a - b);
  const rank = new Map(levels.map((level, place) => [level, place]));
  for (let task = 0; task < tasks; task++) {
    priority[task] += (rank.get(priorities[task]) as number) * (2 * totalCost + 1);
  }
  roots.sort((a, b) => priority[b] - priority[a]);
}

async function run(
  live: LiveTasks,
  { graph, uses, temporaries }: Recorded,
  options: GraphRunOptions,
): Promise<RunStats> {
  const { pool, table } = live;
  warnOfUnknownFields('The options of run', options, ['signal', 'trace', 'onProgress']);
  const { signal, trace, onProgress } = options;
  pool.checkOpen();
  const meetsTasks = live.meetsTasks();
  for (const [handle, mode] of uses) {
    if (!temporaries.own.has(handle.root)) table.own(handle);
    if (replaysAgainst(handle, mode).length > 0 || meetsTasks(handle, mode)) throw handleIsBusy();
  }
  temporaries.provide();
  for (const { root } of uses.keys()) live.temporaries.provide(root, false);
  const sendViews = (threads: number): void => table.send(threads);
  const running = replay(pool, graph, pool.size, {
    signal,
    trace,
    onProgress,
    sendViews,
    codelets: live.codelets.names,
  });
  for (const [handle, mode] of uses) {
    handle.replays.add(running);
    handle.changedByReplay = mode === WRITE;
    handle.root.familyReplays++;
  }
  live.runningGraphs++;
  try {
    return await running;
  } finally {
    live.runningGraphs--;
    for (const handle of uses.keys()) {
      handle.replays.delete(running);
      handle.changedByReplay = false;
      handle.root.familyReplays--;
      emptyCopies(handle);
    }
  }
}
