// A real matrix is marked by `symmetric` and a complex one by `symmetry`, and each obeys the other's word too. That word
// has always been let pass, so where it cannot be obeyed, it is ignored with a warning.

import { TaskfrontError, warnOfIgnored } from '@taskfront/errors';
import { describe } from './arguments';
import type { ComplexSymmetry } from './storage/complex-columns';

export interface Marks {
  symmetric?: unknown;
  symmetry?: unknown;
  im?: unknown;
}

type Word = 'symmetric' | 'symmetry';

const AS_REAL = new Map<unknown, boolean>([
  ['general', false],
  ['symmetric', true],
  ['hermitian', true],
]);
const AS_COMPLEX = new Map<unknown, ComplexSymmetry>([
  [false, 'general'],
  [true, 'symmetric'],
]);

/** What the other kind's word means, if it is to be obeyed. The matrix's `own` mark comes first. */
function borrowed<Mark>(
  call: string,
  word: Word,
  given: unknown,
  own: unknown,
  meanings: Map<unknown, Mark>,
): Mark | undefined {
  if (given === undefined || given === null) return undefined;
  const meant = meanings.get(given);
  const ownWord = word === 'symmetry' ? 'symmetric' : 'symmetry';
  if (meant === undefined) warnOfIgnored(call, `${word}: ${describe(given)}`, `this matrix is marked by '${ownWord}'`);
  else if (own === undefined) return meant;
  else if (own !== meant) warnOfIgnored(call, `'${word}'`, `'${ownWord}' says otherwise`);
  return undefined;
}

/** Throws any error but that the entries lack the symmetry which a borrowed word claims. */
export function dropMark(call: string, word: Word, error: unknown): void {
  if (!(error instanceof TaskfrontError) || error.code !== 'NOT_SYMMETRIC') throw error;
  warnOfIgnored(call, `'${word}'`, 'the entries do not have it', error.message);
}

function markedBy<Mark, Matrix>(
  call: string,
  word: Word,
  [meant, own]: [Mark | undefined, Mark],
  build: (mark: Mark) => Matrix,
): Matrix {
  try {
    if (meant !== undefined) return build(meant);
  } catch (error) {
    dropMark(call, word, error);
  }
  return build(own);
}

/** Whether `symmetry` marks a real matrix in place of `symmetric`. */
export function borrowedByReal(call: string, marks: Marks | undefined): boolean | undefined {
  const own = marks?.symmetric ?? undefined;
  // Beside `im`, the word is that of a complex matrix whose arrays were spread, and says nothing sure of one part.
  const meanings = marks?.im === undefined || own !== undefined ? AS_REAL : new Map([['general', false]]);
  return borrowed(call, 'symmetry', marks?.symmetry, own === undefined ? own : Boolean(own), meanings);
}

export function markedReal<Matrix>(
  call: string,
  marks: Marks | undefined,
  build: (symmetric: boolean) => Matrix,
): Matrix {
  return markedBy(call, 'symmetry', [borrowedByReal(call, marks), Boolean(marks?.symmetric)], build);
}

/** `otherwise` serves where neither word does. */
export function markedComplex<Matrix>(
  call: string,
  marks: (Marks & { symmetry?: ComplexSymmetry }) | undefined,
  otherwise: ComplexSymmetry,
  build: (symmetry: ComplexSymmetry) => Matrix,
): Matrix {
  const own = marks?.symmetry ?? undefined;
  const meant = borrowed(call, 'symmetric', marks?.symmetric, own, AS_COMPLEX);
  return markedBy(call, 'symmetric', [meant, own ?? otherwise], build);
}
