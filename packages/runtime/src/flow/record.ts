import { invalid, TaskfrontError, warnOfUnknownFields } from '@taskfront/errors';
import { accessTo, modeOf, READ } from '../graph/access.js';
import { GraphBuilder } from '../graph/builder.js';
import type { RunStats } from '../graph/run-stats.js';
import type { TaskGraph } from '../graph/task-graph.js';
import { toDot } from '../inspect/dot.js';
import type { Pool } from '../pool/pool.js';
import { replay } from '../pool/run-graph.js';
import type { Stream } from '../stream/stream.js';
import type { DataHandle, HandleTable } from './handles.js';
import type { TaskReader } from './task-reader.js';
import type { Graph, GraphRunOptions, RecordedTaskOptions, Recorder } from './types.js';

/** The parts of a runtime that its graphs use. */
export interface RuntimeParts {
  pool: Pool;
  table: HandleTable;
  reader: TaskReader;
  stream: Stream;
}

interface Use {
  /** The handle's number in the graph. */
  number: number;
  changed: boolean;
}

export function handleIsBusy(): TaskfrontError {
  return new TaskfrontError(
    'BUSY',
    'A handle is in use by a running graph or by submitted tasks, and one side would change it. Await them first.',
  );
}

export function record(parts: RuntimeParts, describe: (graph: Recorder) => unknown): Graph {
  if (typeof describe !== 'function') throw invalid('record takes a function that submits to the graph it is given.');
  const { reader } = parts;
  const builder = new GraphBuilder();
  const uses = new Map<DataHandle, Use>();
  const priorities: number[] = [];
  let recording = true;

  function submit(name: string, given: unknown, numbers?: unknown, options?: RecordedTaskOptions): void {
    if (!recording)
      throw invalid('This graph is finished. Submit all its tasks before the function of record returns.');
    const accesses = reader.read(name, given, numbers, options).map(({ handle, code }) => {
      const use = uses.get(handle) ?? { number: builder.handle(handle.view.byteLength, handle.id), changed: false };
      uses.set(handle, use);
      use.changed ||= modeOf(code) !== READ;
      return accessTo(use.number, modeOf(code));
    });
    builder.submit(name, accesses, reader.call.subarray(0, reader.callLength), options?.cost ?? 1);
    priorities.push(reader.priority);
  }

  try {
    if (describe({ submit }) instanceof Promise) throw invalid('The function of record cannot be async.');
  } finally {
    recording = false;
  }
  const graph = builder.finish();
  if (priorities.some(Boolean)) putFirst(graph, priorities);
  return { tasks: graph.tasks, run: (options = {}) => run(parts, graph, uses, options), toDot: () => toDot(graph) };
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
  { pool, table, stream }: RuntimeParts,
  graph: TaskGraph,
  uses: Map<DataHandle, Use>,
  options: GraphRunOptions,
): Promise<RunStats> {
  warnOfUnknownFields('The options of run', options, ['signal', 'trace', 'onProgress']);
  const { signal, trace, onProgress } = options;
  pool.checkOpen();
  const isUsedUpTo = stream.unfinishedUses();
  for (const [handle, { changed }] of uses) {
    table.own(handle);
    const busy = changed ? handle.replays.size > 0 : handle.changedByReplay;
    if (busy || isUsedUpTo(handle.id, changed ? handle.lastUse : handle.lastChange)) throw handleIsBusy();
  }
  const sendViews = (threads: number): void => table.send(threads);
  const running = replay(pool, graph, pool.size, { signal, trace, onProgress, sendViews });
  for (const [handle, { changed }] of uses) {
    handle.replays.add(running);
    handle.changedByReplay = changed;
  }
  try {
    return await running;
  } finally {
    for (const handle of uses.keys()) {
      handle.replays.delete(running);
      handle.changedByReplay = false;
    }
  }
}
