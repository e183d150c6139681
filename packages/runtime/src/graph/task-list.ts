// Records tasks in program order, and finds the graph that they make. A task's accesses and numbers come before `submit`.
import { accessTo, COMMUTE, READ, WRITE } from './access.js';
import { Dependencies } from './dependencies.js';
import { Integers, Reals, type real } from './lists.js';

/** Until the tasks are counted, join j goes by this number. The map is its own inverse. */
const provisional = (join: number): number => -2 - join;
const NO_LIMIT = 0x7fffffff;

/** A TaskGraph whose arrays are not yet shared, and may be longer than they need. Its roots are in program order. */
export interface Recorded {
  tasks: number;
  nodes: number;
  handles: number;
  members: number;
  lockCount: number;
  rootCount: number;
  totalCost: real;
  /** The recorder's numbers of the codelets, by first use and ended by -1. `codelet` has places in this. */
  used: Int32Array;
  codelet: Int32Array;
  cost: Float64Array;
  priority: Float64Array;
  argStart: Int32Array;
  args: Float64Array;
  accessStart: Int32Array;
  accesses: Int32Array;
  segment: Int32Array;
  offset: Float64Array;
  bytes: Float64Array;
  lockStart: Int32Array;
  locks: Int32Array;
  successorStart: Int32Array;
  successors: Int32Array;
  predecessorCount: Int32Array;
  leadOf: Int32Array;
  roots: Int32Array;
}

export class TaskList {
  tasks = 0;
  handles = 0;
  private joins = 0;
  private members = 0;
  private readonly dependencies: Dependencies = new Dependencies(-1, NO_LIMIT);
  private readonly given: Integers = new Integers();
  private readonly segment: Integers = new Integers();
  private readonly offset: Reals = new Reals();
  private readonly bytes: Reals = new Reals();
  private readonly codelet: Integers = new Integers();
  private readonly cost: Reals = new Reals();
  private readonly leadOf: Integers = new Integers();
  private readonly argStart: Integers = new Integers();
  private readonly args: Reals = new Reals();
  private readonly accessStart: Integers = new Integers();
  private readonly accesses: Integers = new Integers();
  private readonly lockStart: Integers = new Integers();
  private readonly locks: Integers = new Integers();
  /** Pairs (from, to). All the edges into a node come before any edge out of it. */
  private readonly edges: Integers = new Integers();

  constructor() {
    this.dependencies.nextJoin = provisional(0);
    this.endTask();
  }

  /** For so many bytes, which start at this byte of that segment. */
  handle(bytes: real, segment: number, offset: real): number {
    this.segment.push(segment);
    this.offset.push(offset);
    this.bytes.push(bytes);
    this.dependencies.open(this.handles);
    return this.handles++;
  }

  /** See Dependencies.copy. */
  copy(handle: number, original: number): void {
    this.dependencies.copy(handle, original);
  }

  access(access: number): TaskList {
    this.given.push(access);
    return this;
  }

  reads(handle: number): TaskList {
    return this.access(accessTo(handle, READ));
  }

  writes(handle: number): TaskList {
    return this.access(accessTo(handle, WRITE));
  }

  /** Commutes, unless the order is to be kept. */
  accumulates(handle: number, inOrder: boolean): TaskList {
    return this.access(accessTo(handle, inOrder ? WRITE : COMMUTE));
  }

  pass(argument: real): TaskList {
    this.args.push(argument);
    return this;
  }

  /** Returns the task's number. `cost` is its expected time, in any one unit. */
  submit(codelet: number, cost: real): number {
    const { dependencies, given } = this;
    const { joined, joinEnds } = dependencies;
    const task = this.tasks++;
    const distinct = dependencies.add(given.at, given.count, task);
    given.count = 0;
    for (let k = 0, q = 0; k < joinEnds.count; k++, this.joins++)
      for (; q < joinEnds.at[k]; q++) this.link(joined.at[q] | 0, provisional(this.joins));
    for (let k = 0; k < dependencies.predecessorCount; k++) this.link(dependencies.predecessors[k] | 0, task);
    for (let k = 0; k < distinct; k++) this.accesses.push(given.at[k]);
    for (let k = 0; k < dependencies.lockCount; k++) this.locks.push(dependencies.locks[k]);
    this.codelet.push(codelet);
    this.cost.push(cost);
    this.leadOf.push(-1);
    this.endTask();
    return task;
  }

  /**
   * Makes the last task the lead of a team, which learns its work only as it runs, and shares it out in rounds. While the
   * lead's kernel returns a positive number, that many members (at most `size`) run with its arguments, and then it runs
   * again. Its successors wait until it returns 0.
   */
  addMembers(codelet: number, size: number): void {
    const { argStart, args } = this;
    const lead = this.tasks - 1;
    for (let k = 0; k < size; k++) {
      for (let q = argStart.at[lead]; q < argStart.at[lead + 1]; q++) args.push(args.at[q]);
      const member = this.submit(codelet, 0);
      this.leadOf.at[member] = lead;
    }
    this.members += size;
  }

  /** It leaves the list as it was. */
  finish(): Recorded {
    const { tasks, handles, members } = this;
    const nodes = tasks + this.joins;
    const lockStart = new Int32Array(nodes + 1).fill(this.locks.count);
    for (let task = 0; task < tasks; task++) lockStart[task] = this.lockStart.at[task];
    const recorded: Recorded = {
      tasks,
      nodes,
      handles,
      members,
      lockCount: 0,
      rootCount: 0,
      totalCost: 0,
      used: new Int32Array(tasks + 1).fill(-1),
      codelet: new Int32Array(tasks),
      cost: new Float64Array(nodes),
      priority: new Float64Array(nodes),
      argStart: this.argStart.at,
      args: this.args.at,
      accessStart: this.accessStart.at,
      accesses: this.accesses.at,
      segment: this.segment.at,
      offset: this.offset.at,
      bytes: this.bytes.at,
      lockStart,
      locks: new Int32Array(this.locks.count),
      successorStart: new Int32Array(nodes + 1),
      successors: new Int32Array(this.edges.count >> 1),
      predecessorCount: new Int32Array(nodes),
      leadOf: this.leadOf.at,
      roots: new Int32Array(tasks),
    };
    for (let task = 0; task < tasks; task++) recorded.totalCost += recorded.cost[task] = this.cost.at[task];
    this.numberCodelets(recorded);
    this.numberLocks(recorded);
    this.listEdges(recorded);
    return recorded;
  }

  private endTask(): void {
    this.argStart.push(this.args.count);
    this.accessStart.push(this.accesses.count);
    this.lockStart.push(this.locks.count);
  }

  private link(from: number, to: number): void {
    this.edges.push(from);
    this.edges.push(to);
  }

  private nodeAt(e: number): number {
    const node = this.edges.at[e];
    return node < 0 ? this.tasks + provisional(node) : node;
  }

  private numberCodelets({ codelet, used }: Recorded): void {
    let most = 0;
    for (let task = 0; task < this.tasks; task++) most = Math.max(most, this.codelet.at[task]);
    const places = new Int32Array(most + 1).fill(-1);
    for (let task = 0, count = 0; task < this.tasks; task++) {
      const own = this.codelet.at[task];
      if (places[own] < 0) {
        used[count] = own;
        places[own] = count++;
      }
      codelet[task] = places[own];
    }
  }

  /** Numbers the handles that are commuted on from 0, keeping their order. */
  private numberLocks(recorded: Recorded): void {
    const { locks } = this;
    const numbers = new Int32Array(this.handles);
    for (let k = 0; k < locks.count; k++) numbers[locks.at[k]] = 1;
    for (let handle = 0; handle < this.handles; handle++)
      if (numbers[handle] === 1) numbers[handle] = recorded.lockCount++;
    for (let k = 0; k < locks.count; k++) recorded.locks[k] = numbers[locks.at[k]];
  }

  /** Also finds the roots, and each node's longest path. */
  private listEdges(recorded: Recorded): void {
    const { tasks, nodes, successorStart, successors, predecessorCount, cost, priority, leadOf, roots } = recorded;
    for (let e = 0; e < this.edges.count; e += 2) successorStart[this.nodeAt(e)]++;
    for (let node = 1; node <= nodes; node++) successorStart[node] += successorStart[node - 1];
    priority.set(cost);
    for (let e = this.edges.count - 2; e >= 0; e -= 2) {
      const from = this.nodeAt(e);
      const to = this.nodeAt(e + 1);
      successors[--successorStart[from]] = to;
      predecessorCount[to]++;
      priority[from] = Math.max(priority[from], cost[from] + priority[to]);
    }
    priority.fill(Number.POSITIVE_INFINITY, tasks);
    for (let task = 0; task < tasks; task++) {
      if (leadOf[task] >= 0) priority[task] = priority[leadOf[task]];
      else if (predecessorCount[task] === 0) roots[recorded.rootCount++] = task;
    }
  }
}
