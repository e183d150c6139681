import { TaskfrontError } from '@taskfront/errors';
import type { Trace } from '../graph/run-stats.js';
import { successorsOf, type TaskGraph } from '../graph/task-graph.js';
import { checkThreads } from '../pool/pool.js';
import { Control, Tally } from '../schedule/control.js';
import { Heaps } from '../schedule/heaps.js';
import { Parking } from '../schedule/parking.js';
import type { Policy } from '../schedule/policy.js';
import { createReplayState, Replay, underPolicy } from '../schedule/replay.js';
import { Scheduler } from '../schedule/scheduler.js';
import { NONE } from '../schedule/worker-set.js';

/** What the runtime itself costs, in the unit of the durations. Each is 0 unless given. */
export interface Overheads {
  /** Taking a node and releasing its successors. */
  task?: number;
  /** Added when the task comes from another worker's queue. */
  steal?: number;
  /** From waking an idle worker until it looks for a task. */
  wake?: number;
  /** Posting a new run to one worker; the caller posts to one after another. Without it they wait in the run already. */
  start?: number;
}

export interface SimulationOptions {
  workers: number;
  /** The time of each task, as `profile` measures it. The default is the graph's costs. */
  durations?: ArrayLike<number>;
  overheads?: Overheads;
  policy?: Policy;
  /** What each task moves to and from memory, and the most that all workers together move in a unit of time. */
  memory?: { bytes: ArrayLike<number>; bandwidth: number };
}

export interface Simulation {
  makespan: number;
  /** The sum of the durations. */
  work: number;
  /** The longest chain of dependent tasks: no number of workers finishes sooner. */
  criticalPath: number;
  /** The share of the workers' time that is spent outside tasks. */
  idleShare: number;
  steals: number;
  trace: Trace;
}

/**
 * Replays a graph in simulated time, with the very scheduler that the threads use. A task takes the same time wherever
 * it runs, so caches, NUMA and contention for the queues are left out.
 */
export function simulate(recorded: TaskGraph, options: SimulationOptions): Simulation {
  const workers = checkThreads(options.workers);
  const { durations = recorded.cost.subarray(0, recorded.tasks), policy } = options;
  const { task: perTask = 0, steal = 0, wake = 0, start = 0 } = options.overheads ?? {};
  const work = totalOf(durations, recorded.tasks);
  const graph = underPolicy(recorded, policy);
  const nodes = new Replay(graph, createReplayState(graph, workers));
  const { tasks, codelet, codeletNames } = graph;
  const times = { worker: new Int32Array(tasks), start: new Float64Array(tasks), end: new Float64Array(tasks) };

  // Each worker that is awake has one event: the end of its node, or of its waking. The earliest is the most urgent.
  const earliness = new Float64Array(workers);
  const events = new Heaps(new Int32Array(2 * workers), earliness);
  let queue = NONE;
  const schedule = (worker: number, time: number): void => {
    earliness[worker] = -time;
    queue = events.push(queue, worker);
  };
  let now = 0;
  const parking = Object.assign(new Parking(), { unpark: (worker: number) => schedule(worker, now + wake) });
  const control = new Control(nodes.controlWords, parking);
  control.reset(Array.from(earliness, (_, worker) => worker));
  const running = new Int32Array(workers).fill(NONE);
  const schedulers = Array.from(running, (_, worker) => {
    if (start > 0) schedule(worker, (worker + 1) * start);
    else control.idle.add(worker);
    return new Scheduler(nodes, control, worker, policy?.locality);
  });
  nodes.open(control);
  let makespan = 0;
  let steals = 0;

  while (queue !== NONE) {
    const worker = queue;
    now = -earliness[worker];
    queue = events.pop(queue);
    if (running[worker] !== NONE) {
      schedulers[worker].complete(running[worker]);
      makespan = now;
    }
    const stealsBefore = control.tally(worker, Tally.Steals);
    const node = schedulers[worker].next();
    const stolen = control.tally(worker, Tally.Steals) - stealsBefore;
    steals += stolen;
    running[worker] = node;
    const begin = now + perTask + stolen * steal;
    if (node === NONE) control.idle.add(worker);
    else if (node >= tasks) schedule(worker, begin);
    else {
      times.worker[node] = worker;
      times.start[node] = begin;
      times.end[node] = begin + durations[node];
      schedule(worker, times.end[node]);
    }
  }
  if (options.memory) makespan += throttle(times, options.memory);
  const idleShare = makespan > 0 ? Math.max(0, 1 - work / (workers * makespan)) : 0;
  const criticalPath = longestPath(graph, durations);
  return { makespan, work, criticalPath, idleShare, steals, trace: { codeletNames, codelet, ...times } };
}

/**
 * While the running tasks ask for more than the bandwidth, all slow down alike, which leaves the schedule as it is.
 * Moves the tasks' times accordingly, and returns the delay of the last.
 */
function throttle(times: Record<'start' | 'end', Float64Array>, memory: Required<SimulationOptions>['memory']): number {
  const { start, end } = times;
  const timeOf = (event: number): number => (event & 1 ? end : start)[event >> 1];
  const events = Int32Array.from({ length: 2 * start.length }, (_, event) => event).sort(
    (a, b) => timeOf(a) - timeOf(b),
  );
  const rates = start.map((from, task) => (end[task] > from ? memory.bytes[task] / (end[task] - from) : 0));
  let [now, demand, delay] = [0, 0, 0];
  for (const event of events) {
    delay += (timeOf(event) - now) * Math.max(0, demand / memory.bandwidth - 1);
    now = timeOf(event);
    demand += (event & 1 ? -1 : 1) * rates[event >> 1];
    (event & 1 ? end : start)[event >> 1] += delay;
  }
  return delay;
}

function totalOf(durations: ArrayLike<number>, tasks: number): number {
  let total = durations.length === tasks ? 0 : Number.NaN;
  for (let task = 0; task < tasks; task++) total += durations[task] >= 0 ? durations[task] : Number.NaN;
  if (Number.isFinite(total)) return total;
  throw new TaskfrontError('INVALID_INPUT', `durations must hold a finite time from 0 for each of the ${tasks} tasks.`);
}

function longestPath(graph: TaskGraph, durations: ArrayLike<number>): number {
  const waitingFor = graph.predecessorCount.slice();
  const earliest = new Float64Array(graph.nodes);
  const ready = [...graph.roots];
  let longest = 0;
  for (const node of ready) {
    const end = earliest[node] + (node < graph.tasks ? durations[node] : 0);
    longest = Math.max(longest, end);
    for (const next of successorsOf(graph, node)) {
      earliest[next] = Math.max(earliest[next], end);
      if (--waitingFor[next] === 0) ready.push(next);
    }
  }
  return longest;
}
