import { TaskfrontError } from '@taskfront/errors';

/** What an option must be: the words for a message, and the test. */
export type Rule = readonly [expected: string, test: (value: unknown) => boolean];

export function numberRule(expected: string, test: (value: number) => boolean): Rule {
  return [expected, (value) => typeof value === 'number' && test(value)];
}

export function oneOf(...choices: string[]): Rule {
  return [choices.map((choice) => `'${choice}'`).join(' or '), (value) => choices.includes(value as string)];
}

export const BOOLEAN: Rule = ['true or false', (value) => typeof value === 'boolean'];
export const NOT_NEGATIVE: Rule = numberRule('a number that is not negative', (value) => value >= 0);
export const STRING: Rule = ['a string', (value) => typeof value === 'string'];
export const SIGNAL: Rule = [
  'an AbortSignal',
  (value) => typeof (value as AbortSignal | null)?.throwIfAborted === 'function',
];
export const OBJECT: Rule = ['an object', (value) => typeof value === 'object' && value !== null];

/** Refuses a field that is misspelt or breaks its rule. A field that is undefined counts as absent. */
export function checkFields<T extends object>(owner: string, fields: T, rules: Record<keyof T, Rule>): void {
  if (typeof fields !== 'object' || fields === null) {
    throw new TaskfrontError('INVALID_INPUT', `${owner} must be an object, not ${String(fields)}.`);
  }
  for (const [name, value] of Object.entries(fields)) {
    if (value === undefined) continue;
    if (!Object.hasOwn(rules, name)) {
      const known = Object.keys(rules).join(', ');
      throw new TaskfrontError('INVALID_INPUT', `${owner}: there is no field '${name}'. The fields are ${known}.`);
    }
    const [expected, test] = rules[name as keyof T];
    if (!test(value)) {
      const got = typeof value === 'object' && value !== null ? 'this object' : String(value);
      throw new TaskfrontError('INVALID_INPUT', `${owner}: '${name}' must be ${expected}, not ${got}.`);
    }
  }
}
