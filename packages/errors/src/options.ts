import { invalid } from './error';
import { warn } from './warning';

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
export const ARRAY: Rule = ['an array', (value) => OBJECT[1](value) && Number.isInteger((value as unknown[]).length)];
export const FUNCTION: Rule = ['a function', (value) => typeof value === 'function'];
/** For an option whose user checks it, with more to say. */
export const CHECKED_LATER: Rule = ['', () => true];

/**
 * Refuses a field that breaks its rule, or is misspelt and would silently have no effect. One that is undefined counts
 * as absent. The `unlisted` ones are accepted, and kept out of the message.
 */
export function checkFields<T extends object>(
  owner: string,
  fields: T,
  rules: Record<keyof T, Rule>,
  unlisted?: Record<string, Rule>,
): void {
  if (!OBJECT[1](fields)) throw invalid(`${owner} must be an object, not ${String(fields)}.`);
  for (const [name, value] of Object.entries(fields)) {
    if (value === undefined) continue;
    const rule = Object.hasOwn(rules, name)
      ? rules[name as keyof T]
      : unlisted && Object.hasOwn(unlisted, name) && unlisted[name];
    if (!rule) throw invalid(noSuchField(owner, name, Object.keys(rules)));
    const [expected, test] = rule;
    if (test(value)) continue;
    throw invalid(`${owner}: '${name}' must be ${expected}, not ${OBJECT[1](value) ? 'this object' : String(value)}.`);
  }
}

/** For options that have always let a misspelt field pass, so that refusing one would break programs. */
export function warnOfUnknownFields(owner: string, fields: object | undefined, known: readonly string[]): void {
  for (const name in fields) if (!known.includes(name)) warn(`${noSuchField(owner, name, known)} It is ignored.`);
}

function noSuchField(owner: string, name: string, known: readonly string[]): string {
  return `${owner}: there is no field '${name}'. The fields are ${known.join(', ')}.`;
}
