import { TaskfrontError } from '@taskfront/errors';
import { withRoom } from '../memory/growable.js';
import { sharedArrays } from '../memory/shared-array.js';
import { handleOf, modeOf } from './access.js';
import { Dependencies } from './dependencies.js';
import { type TaskGraph, UNPLACED } from './task-graph.js';

/** Until the tasks are counted, join j goes by this number. The map is its own inverse. */
const provisional = (join: number): number => -2 - join;

/** The codelets of a team, and the number of its members. */
export interface Team {
  lead: string;
  member: string;
  size: number;
}

/** Records tasks in program order, for a graph that is then run any number of times. */
export class GraphBuilder {
  private readonly dependencies = new Dependencies((nodes, count) => {
    const join = provisional(this.joins++);
    this.link(nodes, count, join);
    return join;
  }, Number.POSITIVE_INFINITY);
  private readonly codeletIds = new Map<string, number>();
  /** Pairs (lead, size). */
  private readonly teams: [number, number][] = [];
  private readonly segment: number[] = [];
  private readonly offset: number[] = [];
  private readonly bytes: number[] = [];
  private handles = 0;
  private tasks = 0;
  private joins = 0;
  private codelet = new Int32Array(64);
  private cost = new Float64Array(64);
  private argStart = new Int32Array(65);
  private args = new Float64Array(256);
  private accessStart = new Int32Array(65);
  private accesses = new Int32Array(256);
  private lockStart = new Int32Array(65);
  private locks = new Int32Array(64);
  /** Pairs (from, to). All the edges into a node come before any edge out of it. */
  private edges = new Int32Array(256);
  private edgeEnd = 0;

  /** For so many bytes, which start at this byte of that segment. */
  handle(bytes = 0, segment = UNPLACED, offset = 0): number {
    this.segment.push(segment);
    this.offset.push(offset);
    this.bytes.push(bytes);
    this.dependencies.open(this.handles);
    return this.handles++;
  }

  /** Adds a task and returns its number. `cost` is its expected time, in any one unit. */
  submit(codelet: string, accesses: ArrayLike<number>, args: ArrayLike<number>, cost: number): number {
    this.check(codelet, accesses, cost);
    const { dependencies } = this;
    const task = this.tasks++;
    dependencies.prepare(accesses, accesses.length);
    dependencies.commit(task);
    this.link(dependencies.predecessors, dependencies.predecessorCount, task);

    if (task === this.codelet.length) this.growTasks();
    if (!this.codeletIds.has(codelet)) this.codeletIds.set(codelet, this.codeletIds.size);
    this.codelet[task] = this.codeletIds.get(codelet) as number;
    this.cost[task] = cost;

    const firstArg = this.argStart[task];
    this.argStart[task + 1] = firstArg + args.length;
    this.args = withRoom(this.args, firstArg + args.length);
    for (let k = 0; k < args.length; k++) this.args[firstArg + k] = args[k];

    const firstAccess = this.accessStart[task];
    this.accessStart[task + 1] = firstAccess + dependencies.distinctCount;
    this.accesses = withRoom(this.accesses, firstAccess + dependencies.distinctCount);
    for (let k = 0; k < dependencies.distinctCount; k++) this.accesses[firstAccess + k] = dependencies.distinct[k];

    const firstLock = this.lockStart[task];
    this.lockStart[task + 1] = firstLock + dependencies.lockCount;
    this.locks = withRoom(this.locks, firstLock + dependencies.lockCount);
    for (let k = 0; k < dependencies.lockCount; k++) this.locks[firstLock + k] = dependencies.locks[k];
    return task;
  }

  /**
   * Adds a task that learns its work only as it runs, and shares it out in rounds. The lead is an ordinary task. While
   * its kernel returns a positive number, that many members (at most `size`) run with its arguments, and then it runs
   * again. Its successors wait until it returns 0.
   */
  submitTeam(team: Team, accesses: ArrayLike<number>, args: ArrayLike<number>, cost: number): void {
    this.teams.push([this.submit(team.lead, accesses, args, cost), team.size]);
    for (let k = 0; k < team.size; k++) this.submit(team.member, [], args, 0);
  }

  finish(): TaskGraph {
    const { tasks } = this;
    const nodes = tasks + this.joins;
    const edges = this.edges.subarray(0, this.edgeEnd);
    const predecessorCount = new Int32Array(nodes);
    for (let e = 0; e < edges.length; e++) if (edges[e] < 0) edges[e] = tasks + provisional(edges[e]);
    for (let e = 1; e < edges.length; e += 2) predecessorCount[edges[e]]++;
    const roots: number[] = [];
    const leadOf = new Int32Array(tasks).fill(-1);
    for (const [lead, size] of this.teams) leadOf.fill(lead, lead + 1, lead + 1 + size);
    for (let task = 0; task < tasks; task++) if (predecessorCount[task] === 0 && leadOf[task] < 0) roots.push(task);
    const members = this.teams.reduce((sum, [, size]) => sum + size, 0);

    const arrays = sharedArrays({
      codelet: [Uint16Array, tasks],
      cost: [Float32Array, nodes],
      priority: [Float64Array, nodes],
      argStart: [Int32Array, tasks + 1],
      args: [Float64Array, this.argStart[tasks]],
      accessStart: [Int32Array, tasks + 1],
      accesses: [Int32Array, this.accessStart[tasks]],
      segment: [Int32Array, this.handles],
      offset: [Float64Array, this.handles],
      bytes: [Float64Array, this.handles],
      lockStart: [Int32Array, nodes + 1],
      locks: [Int32Array, this.lockStart[tasks]],
      successorStart: [Int32Array, nodes + 1],
      successors: [Int32Array, edges.length / 2],
      predecessorCount: [Int32Array, nodes],
      leadOf: [Int32Array, members > 0 ? tasks : 0],
      roots: [Int32Array, roots.length],
    });
    for (const name of ['codelet', 'argStart', 'args', 'accessStart', 'accesses'] as const)
      arrays[name].set(this[name].subarray(0, arrays[name].length));
    for (const name of ['segment', 'offset', 'bytes'] as const) arrays[name].set(this[name]);
    arrays.cost.set(this.cost.subarray(0, tasks));
    arrays.lockStart.fill(arrays.locks.length).set(this.lockStart.subarray(0, tasks));
    arrays.predecessorCount.set(predecessorCount);
    groupBySource(edges, arrays.successorStart, arrays.successors);
    const { priority, cost } = arrays;
    setBottomLevels(edges, cost, priority);
    priority.fill(Number.POSITIVE_INFINITY, tasks);
    if (members > 0) arrays.leadOf.set(leadOf);
    for (const [lead, size] of this.teams) priority.fill(priority[lead], lead + 1, lead + 1 + size);
    arrays.roots.set(roots.sort((a, b) => priority[b] - priority[a]));
    let totalCost = 0;
    for (let task = 0; task < tasks; task++) totalCost += cost[task];
    const lockCount = this.numberLocks(arrays.locks);
    const criticalCost = tasks === 0 ? 0 : priority[roots[0]];
    const codeletNames = [...this.codeletIds.keys()];
    return { tasks, nodes, members, lockCount, totalCost, criticalCost, codeletNames, ...arrays };
  }

  private check(codelet: string, accesses: ArrayLike<number>, cost: number): void {
    for (let k = 0; k < accesses.length; k++) {
      if (accesses[k] > 0 && modeOf(accesses[k]) !== 0 && handleOf(accesses[k]) < this.handles) continue;
      throw new TaskfrontError('INVALID_INPUT', `Access ${k} of task "${codelet}" names no handle of this graph.`);
    }
    if (!(cost >= 0 && cost < Number.POSITIVE_INFINITY)) {
      throw new TaskfrontError('INVALID_INPUT', `The cost of task "${codelet}" must be finite and not negative.`);
    }
  }

  private growTasks(): void {
    const length = 2 * this.codelet.length;
    this.codelet = withRoom(this.codelet, length);
    this.cost = withRoom(this.cost, length);
    this.argStart = withRoom(this.argStart, length + 1);
    this.accessStart = withRoom(this.accessStart, length + 1);
    this.lockStart = withRoom(this.lockStart, length + 1);
  }

  private link(from: Float64Array, count: number, to: number): void {
    this.edges = withRoom(this.edges, this.edgeEnd + 2 * count);
    for (let k = 0; k < count; k++) {
      this.edges[this.edgeEnd++] = from[k];
      this.edges[this.edgeEnd++] = to;
    }
  }

  /** Numbers the handles that are commuted on from 0, keeping their order, and returns how many there are. */
  private numberLocks(locks: Int32Array): number {
    const number = new Int32Array(this.handles);
    for (let k = 0; k < locks.length; k++) number[this.locks[k]] = 1;
    let count = 0;
    for (let handle = 0; handle < this.handles; handle++) if (number[handle] === 1) number[handle] = count++;
    for (let k = 0; k < locks.length; k++) locks[k] = number[this.locks[k]];
    return count;
  }
}

function groupBySource(edges: Int32Array, start: Int32Array, targets: Int32Array): void {
  for (let e = 0; e < edges.length; e += 2) start[edges[e]]++;
  for (let node = 1; node < start.length; node++) start[node] += start[node - 1];
  for (let e = edges.length - 2; e >= 0; e -= 2) targets[--start[edges[e]]] = edges[e + 1];
}

function setBottomLevels(edges: Int32Array, cost: Float32Array, level: Float64Array): void {
  level.set(cost);
  for (let e = edges.length - 2; e >= 0; e -= 2) {
    level[edges[e]] = Math.max(level[edges[e]], cost[edges[e]] + level[edges[e + 1]]);
  }
}
