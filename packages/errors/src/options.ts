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
  for (const name of Object.keys(fields)) {
    const value: unknown = fields[name as keyof T];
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
export function warnOfUnknownFields(
  owner: string,
  fields: object | undefined,
  known: readonly string[],
  unlisted?: readonly string[],
): void {
  for (const name in fields) {
    if (known.includes(name) || unlisted?.includes(name) || fields[name as keyof object] === undefined) continue;
    warn(`${noSuchField(owner, name, known)} It is ignored.`);
  }
}

/** Whether these are what `map`, `forEach`, `reduce` or `Array.from` hands to a callback. */
function isFromIteration(given: ArrayLike<unknown>): boolean {
  const count = given.length;
  if (count < 3) return typeof given[1] === 'number';
  const [element, key, collection] = [given[count - 3], given[count - 2], given[count - 1]];
  if (collection instanceof Map || collection instanceof Set) return collection.has(key);
  return typeof key === 'number' && ARRAY[1](collection) && Object.is((collection as unknown[])[key], element);
}

/** An object literal, from any realm. */
const isLiteral = (value: object): boolean => Object.getPrototypeOf(Object.getPrototypeOf(value) ?? value) === null;

/**
 * For a call that has always let more than its `taken` arguments pass. With `known`, the next one may be options with
 * those fields.
 */
export function warnOfExtraArguments(
  call: string,
  given: ArrayLike<unknown>,
  taken: number,
  known?: readonly string[],
  unlisted?: readonly string[],
): void {
  if (given.length <= taken || isFromIteration(given)) return;
  for (let k = taken; k < given.length; k++) {
    const value = given[k];
    if (value === undefined || value === null) continue;
    const isObject = typeof value === 'object' && !ARRAY[1](value);
    if (isObject && known && k === taken) warnOfUnknownFields(`The options of ${call}`, value, known, unlisted);
    else if (isObject && isLiteral(value)) warnOfUnknownFields(`Argument ${k + 1} of ${call}`, value, []);
    else if (known && k === taken) warnOfIgnored(call, `argument ${k + 1}`, `it must be { ${known.join(', ')} }`);
    else warnOfIgnored(call, `argument ${k + 1}`, 'the call does not take it');
  }
}

/** For an argument or an option that this call cannot obey. What differs from call to call belongs in `detail`. */
export function warnOfIgnored(call: string, what: string, reason: string, detail?: string): void {
  warn(`${call}: ${what} is ignored, since ${reason}.`, detail);
}

function noSuchField(owner: string, name: string, known: readonly string[]): string {
  const instead = known.length > 0 ? `The fields are ${known.join(', ')}` : 'The call takes no options there';
  return `${owner}: there is no field '${name}'. ${instead}.`;
}
