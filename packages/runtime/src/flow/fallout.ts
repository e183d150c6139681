import { handleOf, modeOf, READ, SHARED_WRITE } from '../graph/access.js';
import type { Calls } from '../stream/calls.js';
import type { Pending, Stream } from '../stream/stream.js';
import type { Failed } from '../stream/waits.js';
import type { DataHandle } from './handle.js';
import type { HandleTable } from './table.js';

/** A wait for the tasks on one handle before some node, or without a handle for all. It ends with its `cause`, if it gets one. */
interface Concern {
  handle?: DataHandle;
  before: number;
  cause?: Failed;
}

/** Why a handle does not hold what it should, and from which node on. */
interface Damage {
  failure: Failed;
  since: number;
}

/**
 * What a failed call takes with it: each later task that uses data which the call, or another such task, was to change.
 * A call among them is rejected. For the others, the next wait that concerns them is.
 */
export class Fallout {
  private readonly concerns = new Set<Concern>();
  /** The failures that have dropped tasks unknown to the caller, and the handles which those were to change. */
  private readonly unreported = new Map<Failed, Set<DataHandle>>();

  /** `userCodelets` is how many there are. The runtime's own tasks always run. */
  constructor(
    private readonly stream: Stream,
    private readonly table: HandleTable,
    private readonly userCodelets: number,
  ) {}

  /** Runs a wait, and rejects after it if it concerns a task that was dropped or a call that failed meanwhile. */
  async guard<Result>(handle: DataHandle | undefined, wait: Promise<Result>): Promise<Result> {
    const concern: Concern = { handle, before: this.stream.nodes };
    for (const [failure, handles] of this.unreported) {
      if (handle && (concern.cause || !handles.has(handle))) continue;
      concern.cause ??= failure;
      this.unreported.delete(failure);
    }
    this.concerns.add(concern);
    const result = await wait.finally(() => this.concerns.delete(concern));
    if (concern.cause) throw concern.cause.reason;
    return result;
  }

  spread(failures: Map<number, Failed>, calls: Calls): void {
    const damaged = new Map<DataHandle, Damage>();
    const dropped = new Map<Failed, Set<DataHandle>>();
    for (const task of this.stream.pending()) {
      const { node, codelet } = task;
      if (!failures.has(node) && (codelet < 0 || damaged.size === 0)) continue;
      const operands = operandsOf(task, this.table);
      const failure = failures.get(node) ?? causeAmong(operands, damaged);
      if (!failure) continue;
      const changed = operands.flatMap(({ handle, mode }) => (mode === READ ? [] : handle.overlapping));
      for (const handle of changed) if (!damaged.has(handle)) damaged.set(handle, { failure, since: node });
      if (!failures.has(node) && codelet < this.userCodelets) this.stream.skip(node);
      const isKnown = calls.reject(node, failure) || failures.has(node);
      if (isKnown || (codelet >= this.userCodelets && !dropped.has(failure))) continue;
      const handles = dropped.get(failure) ?? new Set();
      dropped.set(failure, handles);
      for (const handle of changed) handles.add(handle);
    }
    const [first] = dropped.keys();
    for (const concern of this.concerns) {
      const damage = concern.handle && damaged.get(concern.handle);
      if (!concern.handle) concern.cause ??= first;
      else if (damage && damage.since < concern.before) concern.cause ??= damage.failure;
    }
    for (const { handle, cause } of this.concerns) {
      if (!handle) dropped.clear();
      else if (cause) dropped.delete(cause);
    }
    for (const [failure, handles] of dropped) this.unreported.set(failure, handles);
  }
}

interface Operand {
  handle: DataHandle;
  mode: number;
}

export function operandsOf({ data, at }: Pending, table: HandleTable): Operand[] {
  return Array.from(data.subarray(at + 2, at + 2 + data[at]), (code) => ({
    handle: table.get(handleOf(code)),
    mode: modeOf(code),
  }));
}

/** A reducing task reads nothing of the total. */
function causeAmong(operands: Operand[], damaged: Map<DataHandle, Damage>): Failed | undefined {
  const operand = operands.find(({ handle, mode }) => mode !== SHARED_WRITE && damaged.has(handle));
  return operand && damaged.get(operand.handle)?.failure;
}
