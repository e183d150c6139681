import { COMMUTE, handleOf, merged, modeOf, WRITE } from './access.js';
import { Integers, integersWithRoom, Reals, type real, realsWithRoom } from './lists.js';

const NONE = -1;
/** So few accesses are compared in pairs, which is quicker than marking their handles. */
const FEW = 4;
/** How far back a repeated predecessor is looked for. A repeat that is missed costs one needless edge. */
const REPEAT_SEARCH = 6;

/** The fields of a handle's record. */
enum Field {
  /** Of the group's members. */
  Mode,
  Size,
  Newest,
  Place,
  Length,
}

/**
 * Infers dependencies from program order. The accesses to a handle form a sequence of groups: one writer, or some
 * tasks of one other mode. Each member of a group follows the whole group before it. Between two groups of many stands a
 * join, so that the edges stay linear in the accesses.
 */
export class Dependencies {
  /** After `add`: the nodes that the task follows. */
  predecessors: Float64Array = new Float64Array(64);
  predecessorCount = 0;
  /** After `add`: the handles that the task commutes on, ascending. */
  locks: Int32Array = new Int32Array(16);
  lockCount = 0;
  /** Nodes from 0 up to this one have finished, and need no edge. */
  finishedBelow: real = 0;
  /** After `add`: its joins, which are nodes that do nothing. Join k follows `joined` up to `joinEnds[k]`, from the end before. */
  readonly joined: Reals = new Reals();
  readonly joinEnds: Integers = new Integers();
  /** The number of the next join. */
  nextJoin: real = 0;

  private records: Int32Array = new Int32Array(64 * Field.Length);
  /** For each handle, the one node that its current group follows. A writer is the gate of an empty group. */
  private gate: Float64Array = new Float64Array(64);
  // The members of all current groups, as linked lists.
  private memberNode: Float64Array = new Float64Array(64);
  private memberNext: Int32Array = new Int32Array(64);
  private membersUsed = 0;
  private freeMember: number = NONE;

  /** A group that reaches `groupLimit` members is folded into a join, which bounds the memory a handle takes. */
  constructor(
    private readonly joinStep: number,
    private readonly groupLimit: number,
  ) {}

  /** Starts a handle that no task has touched. Its number may be that of a closed one. */
  open(handle: number): void {
    this.records = integersWithRoom(this.records, (handle + 1) * Field.Length);
    this.gate = realsWithRoom(this.gate, handle + 1);
    this.gate[handle] = NONE;
    this.predecessorCount = 0;
    this.empty(handle, this.followGroup(handle));
  }

  /** Starts a handle as if the tasks of `original` so far had used it too. */
  copy(handle: number, original: number): void {
    this.open(handle);
    const at = original * Field.Length;
    for (let left = this.records[at + Field.Size], member = this.records[at + Field.Newest]; left > 0; left--) {
      this.enlist(handle, this.memberNode[member]);
      member = this.memberNext[member];
    }
    this.records[handle * Field.Length + Field.Mode] = this.records[at + Field.Mode];
    this.gate[handle] = this.gate[original];
  }

  /** Finds the `predecessors` that a task with these accesses would have without joins, and changes no handle. */
  preview(accesses: Int32Array, count: number): void {
    this.predecessorCount = 0;
    for (let k = 0; k < count; k++) {
      const handle = handleOf(accesses[k]);
      const mode = modeOf(accesses[k]);
      if (mode === this.records[handle * Field.Length + Field.Mode]) this.follow(this.gate[handle]);
      else this.followGroup(handle);
    }
  }

  /** Adds a task. Repeats among its accesses are merged in place, and it returns how many are left. */
  add(accesses: Int32Array, given: number, node: real): number {
    const count = given > FEW || hasRepeats(accesses, given) ? this.mergeRepeats(accesses, given) : given;
    this.predecessorCount = 0;
    this.joinEnds.count = 0;
    this.lockCount = 0;
    const { records, gate } = this;
    for (let k = 0; k < count; k++) {
      const handle = handleOf(accesses[k]);
      const mode = modeOf(accesses[k]);
      const at = handle * Field.Length;
      if (mode === WRITE) {
        this.empty(handle, this.followGroup(handle));
        gate[handle] = node;
        continue;
      }
      const size = records[at + Field.Size];
      if (size > 0 && (mode !== records[at + Field.Mode] || size >= this.groupLimit)) this.closeGroup(handle, mode);
      this.follow(gate[handle]);
      if (mode === COMMUTE) this.locks[this.lockCount++] = handle;
      records[at + Field.Mode] = mode;
      this.enlist(handle, node);
    }
    if (this.lockCount > 1) sortStart(this.locks, this.lockCount);
    return count;
  }

  /** Gives the last task another number, for a caller that numbers its joins before it. */
  renumber(accesses: Int32Array, count: number, node: real): void {
    for (let k = 0; k < count; k++) {
      const handle = handleOf(accesses[k]);
      if (modeOf(accesses[k]) === WRITE) this.gate[handle] = node;
      else this.memberNode[this.records[handle * Field.Length + Field.Newest]] = node;
    }
  }

  private mergeRepeats(accesses: Int32Array, count: number): number {
    this.locks = integersWithRoom(this.locks, count);
    const { records } = this;
    let found = 0;
    for (let k = 0; k < count; k++) {
      const access = accesses[k];
      const at = handleOf(access) * Field.Length + Field.Place;
      const place = records[at];
      if (place < found && handleOf(accesses[place]) === handleOf(access)) {
        accesses[place] = merged(accesses[place], access);
      } else {
        records[at] = found;
        accesses[found++] = access;
      }
    }
    return found;
  }

  /** For a task of another mode, the group becomes the gate. A full one of the same mode becomes one member. */
  private closeGroup(handle: number, mode: number): void {
    const node = this.fold(handle);
    if (mode === this.records[handle * Field.Length + Field.Mode]) this.enlist(handle, node);
    else this.gate[handle] = node;
  }

  private isPending(node: real): boolean {
    return node >= this.finishedBelow || node < NONE;
  }

  private follow(node: real): void {
    if (!this.isPending(node)) return;
    const count = this.predecessorCount;
    for (let k = Math.max(0, count - REPEAT_SEARCH); k < count; k++) if (this.predecessors[k] === node) return;
    if (count === this.predecessors.length) this.predecessors = realsWithRoom(this.predecessors, count + 1);
    this.predecessors[this.predecessorCount++] = node;
  }

  /** Follows the handle's group, or its gate if that is empty. Returns the oldest member, or NONE. */
  private followGroup(handle: number): number {
    const at = handle * Field.Length;
    let oldest = NONE;
    for (let left = this.records[at + Field.Size], member = this.records[at + Field.Newest]; left > 0; left--) {
      this.follow(this.memberNode[member]);
      oldest = member;
      member = this.memberNext[member];
    }
    if (oldest === NONE) this.follow(this.gate[handle]);
    return oldest;
  }

  /** Empties the handle's group, and returns one node that stands for it. */
  private fold(handle: number): real {
    const { joined, records } = this;
    const at = handle * Field.Length;
    const start = this.joinEnds.count > 0 ? this.joinEnds.at[this.joinEnds.count - 1] : 0;
    joined.count = start;
    let oldest = NONE;
    for (let left = records[at + Field.Size], member = records[at + Field.Newest]; left > 0; left--) {
      if (this.isPending(this.memberNode[member])) joined.push(this.memberNode[member]);
      oldest = member;
      member = this.memberNext[member];
    }
    this.empty(handle, oldest);
    if (joined.count === start) return NONE;
    if (joined.count === start + 1) return joined.at[--joined.count];
    this.joinEnds.push(joined.count);
    this.nextJoin += this.joinStep;
    return this.nextJoin - this.joinStep;
  }

  private enlist(handle: number, node: real): void {
    let member = this.freeMember;
    if (member === NONE) {
      member = this.membersUsed++;
      this.growMembers();
    } else this.freeMember = this.memberNext[member];
    const at = handle * Field.Length;
    this.memberNode[member] = node;
    this.memberNext[member] = this.records[at + Field.Newest];
    this.records[at + Field.Newest] = member;
    this.records[at + Field.Size]++;
  }

  private growMembers(): void {
    this.memberNode = realsWithRoom(this.memberNode, this.membersUsed);
    this.memberNext = integersWithRoom(this.memberNext, this.membersUsed);
  }

  /** Frees the group's members, which end in `oldest`. */
  private empty(handle: number, oldest: number): void {
    if (oldest === NONE) return;
    this.memberNext[oldest] = this.freeMember;
    this.freeMember = this.records[handle * Field.Length + Field.Newest];
    this.records[handle * Field.Length + Field.Size] = 0;
  }
}

function hasRepeats(accesses: Int32Array, count: number): boolean {
  for (let k = 1; k < count; k++) {
    for (let q = 0; q < k; q++) if (handleOf(accesses[k] ^ accesses[q]) === 0) return true;
  }
  return false;
}

/** Shell's sort, which for a few is plain insertion. */
function sortStart(values: Int32Array, count: number): void {
  let gap = 1;
  while (9 * gap < count) gap = 3 * gap + 1;
  for (; gap > 0; gap = Math.floor(gap / 3)) {
    for (let k = gap; k < count; k++) {
      const value = values[k];
      let place = k;
      for (; place >= gap && values[place - gap] > value; place -= gap) values[place] = values[place - gap];
      values[place] = value;
    }
  }
}
