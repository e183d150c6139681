import { TaskfrontError } from '@taskfront/errors';
import { sharedArrays } from '../memory/shared-array.js';
import { handleOf, modeOf } from './access.js';
import { type TaskGraph, UNPLACED } from './task-graph.js';
import { type Recorded, TaskList } from './task-list.js';

/** The codelets of a team, and the number of its members. */
export interface Team {
  lead: string;
  member: string;
  size: number;
}

/** `names` are the codelets', by the numbers that they were submitted with. */
export function graphOf(recorded: Recorded, names: readonly string[]): TaskGraph {
  const { tasks, nodes, handles, members, lockCount, totalCost, used } = recorded;
  const arrays = sharedArrays({
    codelet: [Uint16Array, tasks],
    cost: [Float32Array, nodes],
    priority: [Float64Array, nodes],
    argStart: [Int32Array, tasks + 1],
    args: [Float64Array, recorded.argStart[tasks]],
    accessStart: [Int32Array, tasks + 1],
    accesses: [Int32Array, recorded.accessStart[tasks]],
    segment: [Int32Array, handles],
    offset: [Float64Array, handles],
    bytes: [Float64Array, handles],
    lockStart: [Int32Array, nodes + 1],
    locks: [Int32Array, recorded.lockStart[tasks]],
    successorStart: [Int32Array, nodes + 1],
    successors: [Int32Array, recorded.successorStart[nodes]],
    predecessorCount: [Int32Array, nodes],
    leadOf: [Int32Array, members > 0 ? tasks : 0],
    roots: [Int32Array, recorded.rootCount],
  });
  for (const name of Object.keys(arrays) as (keyof typeof arrays)[])
    arrays[name].set(recorded[name].subarray(0, arrays[name].length));
  const { priority, roots } = arrays;
  roots.sort((a, b) => priority[b] - priority[a]);
  const codeletNames = Array.from(used.subarray(0, used.indexOf(-1)), (codelet) => names[codelet]);
  const criticalCost = tasks === 0 ? 0 : priority[roots[0]];
  return { tasks, nodes, members, lockCount, totalCost, criticalCost, codeletNames, ...arrays };
}

/** A TaskList for JavaScript: it takes names and arrays, and checks them. */
export class GraphBuilder {
  private readonly list = new TaskList();
  private readonly codelets = new Map<string, number>();

  /** For so many bytes, which start at this byte of that segment. */
  handle(bytes = 0, segment = UNPLACED, offset = 0): number {
    return this.list.handle(bytes, segment, offset);
  }

  /** A handle that only orders tasks, and starts as if the tasks of `original` so far had used it too. */
  copyOf(original: number): number {
    const handle = this.handle();
    this.list.copy(handle, original);
    return handle;
  }

  /** Adds a task and returns its number. `cost` is its expected time, in any one unit. */
  submit(codelet: string, accesses: ArrayLike<number>, args: ArrayLike<number>, cost: number): number {
    const { list } = this;
    this.check(codelet, accesses, cost);
    try {
      for (let k = 0; k < accesses.length; k++) list.access(accesses[k]);
      for (let k = 0; k < args.length; k++) list.pass(args[k]);
      return list.submit(this.numberOf(codelet), cost);
    } catch (cause) {
      throw new TaskfrontError('TOO_LARGE', 'This graph has more tasks or numbers than memory can hold. Split it.', {
        cause,
      });
    }
  }

  /** See TaskList.addMembers. */
  submitTeam(team: Team, accesses: ArrayLike<number>, args: ArrayLike<number>, cost: number): void {
    this.submit(team.lead, accesses, args, cost);
    this.list.addMembers(this.numberOf(team.member), team.size);
  }

  finish(): TaskGraph {
    return graphOf(this.list.finish(), [...this.codelets.keys()]);
  }

  private numberOf(codelet: string): number {
    if (!this.codelets.has(codelet)) this.codelets.set(codelet, this.codelets.size);
    return this.codelets.get(codelet) as number;
  }

  private check(codelet: string, accesses: ArrayLike<number>, cost: number): void {
    for (let k = 0; k < accesses.length; k++) {
      if (accesses[k] > 0 && modeOf(accesses[k]) !== 0 && handleOf(accesses[k]) < this.list.handles) continue;
      throw new TaskfrontError('INVALID_INPUT', `Access ${k} of task "${codelet}" names no handle of this graph.`);
    }
    if (!(cost >= 0 && cost < Number.POSITIVE_INFINITY)) {
      throw new TaskfrontError('INVALID_INPUT', `The cost of task "${codelet}" must be finite and not negative.`);
    }
  }
}
