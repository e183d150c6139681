import { invalid } from '@taskfront/errors';
import { modeOf } from '../graph/access.js';
import { Integers } from '../graph/lists.js';
import { withRoom } from '../memory/growable.js';
import {
  type CodeletNames,
  checkAccesses,
  checkNumbers,
  NO_NUMBERS,
  priorityOf,
  writeNumbers,
} from '../protocol/task-form.js';
import { Kind } from '../schedule/window.js';
import type { Submission } from '../stream/stream.js';
import { DataAccess } from './handle.js';
import type { HandleTable } from './table.js';
import type { TaskOptions } from './types.js';

/** Checks the arguments of `submit` and holds them in the form that the runtime works on, one task at a time. */
export class TaskReader implements Submission {
  codelet = 0;
  priority = 0;
  kind = Kind.Plain;
  readonly accesses = new Integers();
  call = new Float64Array(32);
  callLength = 0;
  /** Whether the task is complete as it was read. If not, `order` must find its `accesses`. */
  isPlain = true;

  constructor(
    private readonly codelets: CodeletNames,
    private readonly table: HandleTable,
  ) {}

  /** Returns the accesses, now known to be good. */
  read(name: string, accesses: unknown, numbers: unknown = NO_NUMBERS, options?: TaskOptions): DataAccess[] {
    this.codelet = this.codelets.numberOf(name);
    checkAccesses(name, accesses);
    checkNumbers(name, numbers, accesses.length);
    this.priority = priorityOf(name, options);
    this.callLength = 2 + accesses.length + numbers.length;
    if (this.callLength > this.call.length) this.call = withRoom(this.call, this.callLength);
    if (accesses.length > this.accesses.at.length) this.accesses.reset(accesses.length);
    this.accesses.count = accesses.length;
    const { call } = this;
    const { at: order } = this.accesses;
    this.isPlain = true;
    for (let k = 0; k < accesses.length; k++) {
      const access = accesses[k] as DataAccess;
      if (access?.plainIn !== this.table) this.checkOther(name, k, access);
      order[k] = access.plainOrder;
      call[2 + k] = access.code;
    }
    writeNumbers(name, call, accesses.length, numbers);
    return accesses as DataAccess[];
  }

  /** Makes it one of the runtime's own tasks. These go first: they are brief, and others wait for them. */
  readOwn(codelet: number, operands: DataAccess[], numbers = NO_NUMBERS): void {
    this.codelet = this.codelets.names.length + codelet;
    this.priority = Number.POSITIVE_INFINITY;
    this.callLength = 2 + operands.length + numbers.length;
    writeNumbers('', this.call, operands.length, numbers);
    this.order(operands);
  }

  /** Gives the task these views, and the accesses that order it against all that overlaps them. */
  order(operands: DataAccess[]): void {
    this.accesses.count = 0;
    for (let k = 0; k < operands.length; k++) {
      const { handle, code } = operands[k];
      this.call[2 + k] = code;
      handle.order(modeOf(code), this.accesses);
    }
  }

  private checkOther(name: string, k: number, access: unknown): void {
    if (!(access instanceof DataAccess)) {
      throw invalid(
        `Access ${k} of task "${name}" must be read(handle), readWrite(handle), commute(handle) or reduce(handle).`,
      );
    }
    this.table.own(access.handle);
    this.isPlain = false;
  }
}
