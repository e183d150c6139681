// The call of a nested task. Threads cannot send each other views, so each is a part of a view of the task's ancestor.
import { invalid } from '@taskfront/errors';
import { accessTo, COMMUTE, handleOf, modeOf, READ, SHARED_WRITE, WRITE } from '../graph/access.js';
import type { Range } from '../graph/ranges.js';
import { arrayType, isTypedArray, type TypedArray, viewOf } from '../memory/shared-array.js';
import { type Data, elementsOf, isSparse } from '../protocol/operands.js';
import type { Operand, Views } from './views.js';

/** The words of a view. */
enum Word {
  /** The ancestor's handle, and the mode in which this task has the part. */
  Access,
  /** A place in TYPES, or WHOLE. */
  Type,
  /** In bytes from the start of the ancestor's view. */
  Offset,
  Length,
  Count,
}
export const VIEW_WORDS: number = Word.Count;

/** In place of a type, for a sparse matrix. */
const WHOLE = -1;
const TYPES = 'Float64 Float32 Float16 Int32 Uint32 Int16 Uint16 Int8 Uint8 Uint8Clamped BigInt64 BigUint64'
  .split(' ')
  .map((name) => `${name}Array`);

/** The parent's own view is the only place that a reduction into it could go, so there it takes turns. */
const MODES: Record<string, number> = { read: READ, readWrite: WRITE, commute: COMMUTE, reduce: COMMUTE };

export interface Bytes extends Range {
  buffer: ArrayBufferLike;
}

/** What a running task may pass on: one of its views, the access to the handle that holds it, and where that handle starts. */
export interface Grant extends Bytes {
  access: number;
  origin: number;
  isMatrix: boolean;
}

function bytesOf(data: Data): Bytes {
  const { buffer, byteOffset, byteLength } = elementsOf(data);
  return { buffer, from: byteOffset, to: byteOffset + byteLength };
}

export function nestedViews(views: Views, data: Float64Array, at: number, worker: number): Operand[] {
  const list: Operand[] = [];
  for (let k = at + 2, end = k + data[at]; k < end; k += Word.Count) {
    const whole = views.get(data[k + Word.Access] | 0, worker);
    if (data[k + Word.Type] === WHOLE) list.push(whole);
    else {
      const { buffer, from } = bytesOf(whole as Data);
      list.push(
        viewOf(arrayType(TYPES[data[k + Word.Type]]), buffer, from + data[k + Word.Offset], data[k + Word.Length]),
      );
    }
  }
  return list;
}

/** Of the task whose call is at `data[at]`. */
export function grantsOf(views: Views, data: Float64Array, at: number, isNested: boolean, worker: number): Grant[] {
  const grants: Grant[] = [];
  for (let k = at + 2, end = k + data[at]; k < end; k += isNested ? Word.Count : 1) {
    const access = data[k + Word.Access] | 0;
    const whole = views.get(access, worker);
    if (!isTypedArray(whole) && !isSparse(whole)) continue;
    const { buffer, from: origin, to: last } = bytesOf(whole);
    const isPart = isNested && data[k + Word.Type] !== WHOLE;
    const from = isPart ? origin + data[k + Word.Offset] : origin;
    const to = isPart ? from + data[k + Word.Length] * arrayType(TYPES[data[k + Word.Type]]).BYTES_PER_ELEMENT : last;
    grants.push({ buffer, from, to, access, origin, isMatrix: !isPart && isSparse(whole) });
  }
  return grants;
}

/** The bytes that a nested task uses, and how. */
export interface Use extends Bytes {
  mode: number;
}

/** Checks access `k` of a nested task, and writes it to the call. */
export function writeView(name: string, call: Float64Array, k: number, given: unknown, grants: Grant[]): Use {
  const {
    handle,
    mode: word,
    options,
  } = (given ?? {}) as { handle?: { view?: unknown }; mode?: string; options?: object };
  const view = handle?.view;
  const refuse = (why: string): Error => invalid(`Access ${k} of nested task "${name}" ${why}.`);
  if (!(Object.hasOwn(MODES, String(word)) && (isTypedArray(view) || isSparse(view))))
    throw refuse('must be read(view), readWrite(view), commute(view) or reduce(view)');
  if (options) throw refuse("cannot name codelets for its reduction: it has those of its parent's");
  const { buffer, from, to } = bytesOf(view);
  const isMatrix = !isTypedArray(view);
  const holds = (grant: Grant): boolean =>
    grant.buffer === buffer && grant.from <= from && to <= grant.to && (grant.isMatrix || !isMatrix);
  const allows = ({ access }: Grant): boolean =>
    modeOf(access) === SHARED_WRITE ? word === 'reduce' : word === 'read' || modeOf(access) !== READ;
  const grant = grants.find((some) => holds(some) && allows(some));
  if (!grant) {
    const held = grants.find(holds);
    if (!held) throw refuse('is no part of a view of the task that submits it. Other threads could not reach it');
    if (modeOf(held.access) === READ) throw refuse('would change a view that the task which submits it only reads');
    throw refuse("is to a worker's copy in a reduction, which can be passed on only as reduce(view)");
  }
  const mode = modeOf(grant.access) === SHARED_WRITE ? SHARED_WRITE : MODES[word as string];
  const at = 2 + k * Word.Count;
  call[at + Word.Access] = accessTo(handleOf(grant.access), mode);
  call[at + Word.Type] = isMatrix ? WHOLE : TYPES.indexOf((view as TypedArray)[Symbol.toStringTag]);
  call[at + Word.Offset] = from - grant.origin;
  call[at + Word.Length] = isMatrix ? 0 : (view as TypedArray).length;
  return { buffer, from, to, mode };
}
