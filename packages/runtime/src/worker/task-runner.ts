import { invalid } from '@taskfront/errors';
import { numbersOf, OWN_CODELETS } from '../protocol/operands.js';
import {
  CodeletNames,
  checkAccesses,
  checkNumbers,
  NO_NUMBERS,
  priorityOf,
  writeNumbers,
} from '../protocol/task-form.js';
import type { NestedTask } from './brood.js';
import type { Context, UserCodelets } from './codelets.js';
import { type Grant, grantsOf, nestedViews, VIEW_WORDS, writeView } from './nested-call.js';
import { isRunningCodelets } from './thread-state.js';

/** Calls a user's codelets as one worker of one run, and collects the tasks that they submit. */
export class TaskRunner {
  /** Those of the last task. Whoever takes them leaves undefined. */
  submitted: NestedTask[] | undefined;
  readonly context: Context;
  private names?: CodeletNames;
  // The call of the task that is running.
  private data: Float64Array = new Float64Array(0);
  private at = 0;
  private isNested = false;
  private grants: Grant[] = [];

  constructor(
    readonly user: UserCodelets,
    private readonly worker: number,
  ) {
    this.context = {
      worker,
      scratch: (Type, length, slot) => user.scratchOf(Type, length, slot),
      submit: (name, accesses, numbers, options) => this.submit(name, accesses, numbers, options),
    };
  }

  /** Calls a codelet on the call at `data[at]`. A result that `deliver` cannot send is a failure of the task. */
  run(codelet: number, data: Float64Array, at: number, isNested: boolean, deliver?: (result: unknown) => void): void {
    const { user, worker } = this;
    this.data = data;
    this.at = at;
    this.isNested = isNested;
    try {
      const views = isNested
        ? nestedViews(user.views, data, at, worker)
        : user.views.list(data, at + 2, data[at] | 0, worker);
      const result = user.invoke(codelet, views, numbersOf(data, at));
      deliver?.(user.views.lasting(result));
    } catch (thrown) {
      this.submitted = undefined;
      throw user.explain(codelet, data, at, thrown);
    }
  }

  private submit(
    name: string,
    accesses: unknown,
    numbers: unknown = NO_NUMBERS,
    options?: { priority?: number },
  ): void {
    const { user } = this;
    if (!isRunningCodelets() || user.context !== this.context)
      throw invalid('context.submit works only while its codelet runs.');
    this.names ??= new CodeletNames(user.names.slice(0, -OWN_CODELETS.length));
    const codelet = this.names.numberOf(name);
    checkAccesses(name, accesses);
    checkNumbers(name, numbers, accesses.length);
    const priority = priorityOf(name, options);
    if (!this.submitted) this.grants = grantsOf(user.views, this.data, this.at, this.isNested, this.worker);
    const words = VIEW_WORDS * accesses.length;
    const call = new Float64Array(2 + words + numbers.length);
    const uses = Array.from(accesses, (access, k) => writeView(name, call, k, access, this.grants));
    writeNumbers(name, call, words, numbers);
    this.submitted ??= [];
    this.submitted.push({ codelet, priority, call, uses });
  }
}
