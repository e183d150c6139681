// The checks that `submit` makes of all but its accesses, on the calling thread and in a codelet alike.
import { invalid, TaskfrontError, warnOfUnknownFields } from '@taskfront/errors';
import { isTypedArray } from '../memory/shared-array.js';
import { MAX_OPERANDS } from '../schedule/window.js';

export const NO_NUMBERS: readonly number[] = [];
/** One function may submit to a runtime and to a graph, so a cost passes in both. */
const OPTIONS = ['priority', 'cost'];

/** A codelet's number by its name. */
export class CodeletNames {
  private readonly numbers: Map<string, number>;
  /** Tasks come in runs of one codelet. */
  private lastName: unknown = Symbol();
  private lastNumber = 0;

  constructor(readonly names: string[]) {
    this.numbers = new Map(names.map((name, codelet) => [name, codelet]));
  }

  numberOf(name: string): number {
    if (name !== this.lastName) {
      this.lastNumber = this.numbers.get(name) ?? this.refuse(name);
      this.lastName = name;
    }
    return this.lastNumber;
  }

  private refuse(name: string): never {
    const known = this.names.join(', ');
    const way = known ? `The module exports ${known}.` : 'Give createRuntime a codelets module that exports it.';
    throw new TaskfrontError('INVALID_INPUT', `There is no codelet "${String(name)}". ${way}`, { task: String(name) });
  }
}

export function checkAccesses(name: string, accesses: unknown): asserts accesses is unknown[] {
  if (!Array.isArray(accesses)) throw invalid(`The accesses of task "${name}" must be an array, such as [read(x)].`);
}

export function checkNumbers(name: string, numbers: unknown, accesses: number): asserts numbers is ArrayLike<unknown> {
  if (!(Array.isArray(numbers) || isTypedArray(numbers)))
    throw invalid(`The numbers of task "${name}" must be an array; options come after them.`);
  if (accesses + numbers.length <= MAX_OPERANDS) return;
  const message = `Task "${name}" has more than ${MAX_OPERANDS} accesses and numbers. Split it, or use a handle.`;
  throw new TaskfrontError('TOO_LARGE', message, { task: name });
}

/** Ends a call whose views take `words`. */
export function writeNumbers(name: string, call: Float64Array, words: number, numbers: ArrayLike<unknown>): void {
  call[0] = words;
  call[1] = numbers.length;
  for (let k = 0; k < numbers.length; k++) {
    const number = numbers[k];
    if (typeof number !== 'number')
      throw invalid(`Number ${k} of task "${name}" is of type ${typeof number}. Put other data in a handle.`);
    call[2 + words + k] = number;
  }
}

export function priorityOf(name: string, options: { priority?: number } | undefined): number {
  if (!options) return 0;
  warnOfUnknownFields('The options of submit', options, OPTIONS);
  const priority = options.priority ?? 0;
  if (Number.isFinite(priority)) return priority;
  throw invalid(`The priority of task "${name}" must be a finite number.`);
}
