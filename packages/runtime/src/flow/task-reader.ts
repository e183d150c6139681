import { invalid, TaskfrontError, warnOfUnknownFields } from '@taskfront/errors';
import { withRoom } from '../memory/growable.js';
import { MAX_OPERANDS } from '../schedule/window.js';
import type { Submission } from '../stream/stream.js';
import { DataAccess, type HandleTable } from './handles.js';
import type { TaskOptions } from './types.js';

const NO_NUMBERS: readonly number[] = [];
/** One function may submit to a runtime and to a graph, so a cost passes in both. */
const OPTIONS = ['priority', 'cost'];

/** Checks the arguments of `submit` and holds them in the form that the runtime works on, one task at a time. */
export class TaskReader implements Submission {
  codelet = 0;
  priority = 0;
  accesses = new Int32Array(16);
  accessCount = 0;
  call = new Float64Array(32);
  callLength = 0;
  private readonly codelets: Map<string, number>;

  constructor(
    names: string[],
    private readonly table: HandleTable,
  ) {
    this.codelets = new Map(names.map((name, codelet) => [name, codelet]));
  }

  /** Returns the accesses, now known to be good. */
  read(name: string, accesses: unknown, numbers: unknown = NO_NUMBERS, options?: TaskOptions): DataAccess[] {
    this.codelet = this.codelets.get(name) ?? this.refuseCodelet(name);
    if (!Array.isArray(accesses)) throw invalid(`The accesses of task "${name}" must be an array, such as [read(x)].`);
    if (!isList(numbers)) throw invalid(`The numbers of task "${name}" must be an array; options come after them.`);
    if (options) warnOfUnknownFields('The options of submit', options, OPTIONS);
    this.priority = options?.priority ?? 0;
    if (!Number.isFinite(this.priority)) throw invalid(`The priority of task "${name}" must be a finite number.`);
    this.accessCount = accesses.length;
    this.callLength = 2 + accesses.length + numbers.length;
    if (this.callLength > this.accesses.length) this.makeRoom(name);

    const { call } = this;
    call[0] = accesses.length;
    call[1] = numbers.length;
    for (let k = 0; k < accesses.length; k++) {
      const access: unknown = accesses[k];
      if (!(access instanceof DataAccess)) {
        throw invalid(`Access ${k} of task "${name}" must be read(handle), readWrite(handle) or commute(handle).`);
      }
      this.accesses[k] = access.code;
      call[2 + k] = this.table.own(access.handle).id;
    }
    for (let k = 0; k < numbers.length; k++) {
      const number = numbers[k];
      if (typeof number !== 'number') {
        throw invalid(`Number ${k} of task "${name}" is of type ${typeof number}. Put other data in a handle.`);
      }
      call[2 + accesses.length + k] = number;
    }
    return accesses;
  }

  private makeRoom(name: string): void {
    if (this.callLength - 2 > MAX_OPERANDS) {
      const message = `Task "${name}" has more than ${MAX_OPERANDS} accesses and numbers. Split it, or use a handle.`;
      throw new TaskfrontError('TOO_LARGE', message, { task: name });
    }
    this.accesses = new Int32Array(this.callLength);
    this.call = withRoom(this.call, this.callLength);
  }

  private refuseCodelet(name: string): never {
    const known = [...this.codelets.keys()].join(', ');
    const way = known ? `The module exports ${known}.` : 'Give createRuntime a codelets module that exports it.';
    throw new TaskfrontError('INVALID_INPUT', `There is no codelet "${String(name)}". ${way}`, { task: String(name) });
  }
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && !(value instanceof DataView));
}
