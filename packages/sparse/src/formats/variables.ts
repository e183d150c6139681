// Which of a file's named arrays is meant.
import type { ByteStream } from './input/byte-stream';
import { quote, quoteSome } from './input/text-scanner';
import type { Request } from './request';

export interface Variable {
  /** A struct's field is named as in "Problem.A". */
  name: string;
  rows: number;
  cols: number;
}

/** The struct in which the SuiteSparse collection keeps a matrix A and its right-hand sides b. */
const COLLECTION = 'Problem';

const SAY_WHICH = 'Name one with the option variable (--variable or --rhs-variable for the command).';

/** Structs within structs are followed this deep. */
export const MAX_DEPTH = 8;

/** A small file could otherwise fill the JavaScript heap with names. */
const MAX_VARIABLES = 1 << 16;

export function checkVariableCount(count: number, file: ByteStream): void {
  if (count <= MAX_VARIABLES) return;
  throw file.error(`it holds over ${MAX_VARIABLES} arrays. Save the one that is needed by itself.`, 'TOO_LARGE');
}

const fieldFor = ({ wanted }: Request): string => (wanted === 'matrix' ? 'A' : 'b');

/** False if `chooseVariable` cannot give the one of this name, whatever else the file holds. */
export function mayBeChosen(name: string, request: Request): boolean {
  const { variable } = request;
  return variable === undefined || name === variable || name === `${variable}.${fieldFor(request)}`;
}

/** The one that is named; or else the collection's; or else the only one, or the only one of the wanted shape. */
export function chooseVariable<V extends Variable>(variables: V[], request: Request, file: ByteStream): V {
  const { variable, wanted } = request;
  const find = (name: string) => variables.find((found) => found.name === name);
  const field = fieldFor(request);
  const list = (some: V[]) => quoteSome(some, ({ name, rows, cols }) => `${quote(name)} (${rows} × ${cols})`);
  if (variables.length === 0) throw file.error('it holds no array of numbers with one or two axes.');
  if (variable !== undefined) {
    const named = find(variable) ?? find(`${variable}.${field}`);
    if (named !== undefined) return named;
    throw file.error(`it has no matrix or vector named ${quote(variable)}, only ${list(variables)}.`, 'INVALID_INPUT');
  }
  if (find(`${COLLECTION}.A`) !== undefined) {
    const standard = find(`${COLLECTION}.${field}`);
    if (standard !== undefined) return standard;
    throw file.error(`it has no right-hand side ${COLLECTION}.b, only ${list(variables)}. ${SAY_WHICH}`);
  }
  const fitting = variables.filter(({ rows, cols }) =>
    wanted === 'matrix' ? rows > 1 && cols > 1 : Math.min(rows, cols) === 1 && rows !== cols,
  );
  const candidates = fitting.length > 0 ? fitting : variables;
  if (candidates.length === 1) return candidates[0];
  throw file.error(`it holds several arrays that may be meant: ${list(candidates)}. ${SAY_WHICH}`);
}
