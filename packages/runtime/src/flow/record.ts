import { invalid, warnOfUnknownFields } from '@taskfront/errors';
import { accessTo, handleOf, modeOf, READ, WRITE } from '../graph/access.js';
import { GraphBuilder } from '../graph/builder.js';
import { firstRecord, secondRecord } from '../graph/region.js';
import type { RunStats } from '../graph/run-stats.js';
import type { TaskGraph } from '../graph/task-graph.js';
import { toDot } from '../inspect/dot.js';
import { replay } from '../pool/run-graph.js';
import { COMBINE, OWN_CODELETS } from '../protocol/operands.js';
import type { DataAccess, DataHandle } from './handle.js';
import { handleIsBusy, type LiveTasks, replaysAgainst } from './live-tasks.js';
import { emptyCopies, Reductions } from './reductions.js';
import { TaskReader } from './task-reader.js';
import type { Graph, GraphRunOptions, RecordedTaskOptions, Recorder } from './types.js';

/** What only a runtime and its graphs hold, and its pool does not. Once it is collected, the threads can stop. */
export interface Owner {
  live: LiveTasks;
}

/** For each handle that a graph names, READ, or WRITE if it changes it. */
type Uses = Map<DataHandle, number>;

/** A graph in the making. */
class Recording {
  readonly uses: Uses = new Map();
  private readonly builder = new GraphBuilder();
  /** By the runtime's records, the graph's handles. */
  private readonly handles = new Map<number, number>();
  private readonly priorities: number[] = [];
  private readonly reader: TaskReader;
  private readonly reductions: Reductions;

  constructor({ table, codelets, pool }: LiveTasks) {
    const ownReader = new TaskReader(codelets, table);
    this.reader = new TaskReader(codelets, table);
    this.reductions = new Reductions({ table, codelets, threads: pool.size }, (...operands) => {
      ownReader.readOwn(COMBINE, operands);
      this.add(OWN_CODELETS[COMBINE], ownReader, operands, 0);
    });
  }

  submit(name: string, given: unknown, numbers?: unknown, options?: RecordedTaskOptions): void {
    const { reader } = this;
    const accesses = reader.read(name, given, numbers, options);
    const operands = reader.isPlain ? accesses : this.reductions.operandsOf(name, accesses);
    if (!reader.isPlain) reader.order(operands);
    this.add(name, reader, operands, options?.cost ?? 1);
  }

  finish(): TaskGraph {
    this.reductions.closeAll();
    const graph = this.builder.finish();
    if (this.priorities.some(Boolean)) putFirst(graph, this.priorities);
    return graph;
  }

  private add(
    name: string,
    { accesses, call, callLength, priority }: TaskReader,
    operands: DataAccess[],
    cost: number,
  ): void {
    for (const { handle, code } of operands) {
      this.open(handle);
      for (const older of handle.older) this.open(older);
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
  const { uses } = recording;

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
      run: (options = {}) => owner.live.pool.makeWay(run(owner.live, graph, uses, options)),
      toDot: () => toDot(graph),
    };
  } finally {
    recording = undefined;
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

async function run(live: LiveTasks, graph: TaskGraph, uses: Uses, options: GraphRunOptions): Promise<RunStats> {
  const { pool, table } = live;
  warnOfUnknownFields('The options of run', options, ['signal', 'trace', 'onProgress']);
  const { signal, trace, onProgress } = options;
  pool.checkOpen();
  const meetsTasks = live.meetsTasks();
  for (const [handle, mode] of uses) {
    table.own(handle);
    if (replaysAgainst(handle, mode).length > 0 || meetsTasks(handle, mode)) throw handleIsBusy();
  }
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
  try {
    return await running;
  } finally {
    for (const handle of uses.keys()) {
      handle.replays.delete(running);
      handle.changedByReplay = false;
      handle.root.familyReplays--;
      emptyCopies(handle);
    }
  }
}
