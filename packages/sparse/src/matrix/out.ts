// The option `out` of the calls that have always let any option pass. One that does not fit is ignored with a warning.

import { TaskfrontError, warnOfExtraArguments, warnOfIgnored } from '@taskfront/errors';
import { refill } from './algebra/refill';
import type { Scalable } from './storage/columns';
import type { ComplexVector } from './storage/complex-columns';

/** The arguments of a call. Its options follow the `taken` ones. */
type Given = ArrayLike<unknown>;

const FIELDS = ['out'];

function outOf(call: string, given: Given, taken: number): unknown {
  if (given.length <= taken) return undefined;
  warnOfExtraArguments(call, given, taken, FIELDS);
  return (given[taken] as { out?: unknown } | undefined)?.out ?? undefined;
}

const fits = (out: unknown, length: number): out is Float64Array =>
  out instanceof Float64Array && out.length === length;

/** The array that is to take a result of this length, if there is one. */
export function vectorOut(call: string, given: Given, taken: number, length: number): Float64Array | undefined {
  const out = outOf(call, given, taken);
  if (out === undefined || fits(out, length)) return out;
  warnOfIgnored(call, "'out'", `it is not a Float64Array of length ${length}`);
  return undefined;
}

export function complexOut(
  call: string,
  given: Given,
  taken: number,
  length: number,
): ComplexVector<Float64Array> | undefined {
  const out = outOf(call, given, taken) as Partial<ComplexVector<unknown>> | undefined;
  if (out === undefined) return undefined;
  if (fits(out.re, length) && fits(out.im, length) && out.re !== out.im) return out as ComplexVector<Float64Array>;
  warnOfIgnored(call, "'out'", `it is not { re, im }, two Float64Arrays of length ${length}`);
  return undefined;
}

/** Zeros to sum a product in: `out` itself, unless it may share memory with what the product reads. */
export function zerosFor(
  out: Float64Array | undefined,
  length: number,
  x: ArrayLike<number>,
  values: Float64Array,
): Float64Array {
  if (!out || out.buffer === values.buffer || out.buffer === (x as Float64Array).buffer)
    return new Float64Array(length);
  return out.fill(0);
}

/** `out`, with the result in it. */
export function filled(out: Float64Array | undefined, result: Float64Array): Float64Array {
  if (out !== result) out?.set(result);
  return out ?? result;
}

/** `out`, refilled with the result, if it is there and fits. */
export function refilledOut<Matrix extends Scalable>(
  call: string,
  given: Given,
  taken: number,
  result: Matrix,
): Matrix | undefined {
  const out = outOf(call, given, taken);
  if (out === undefined) return undefined;
  let detail: string | undefined;
  try {
    if (out instanceof result.constructor) {
      refill(out as Matrix, result);
      return out as Matrix;
    }
  } catch (error) {
    if (!(error instanceof TaskfrontError) || error.code === 'TOO_LARGE') throw error;
    detail = error.message;
  }
  warnOfIgnored(call, "'out'", 'it is not a SparseMatrix whose pattern holds the result', detail);
  return undefined;
}
