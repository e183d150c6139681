// What a message to or from a thread holds, and how it gets there whole.
import { arrayType, isShared, type TypedArray } from '../memory/shared-array.js';

/**
 * The message with each part replaced, from the outside in. A part that `replace` returns as it is gets searched in
 * turn, unless it is one of the `holders` that it lies in. Whatever holds no replaced part is not copied.
 */
export function mapParts(message: unknown, replace: (part: unknown) => unknown, holders: object[] = []): unknown {
  const replaced = replace(message);
  if (!Object.is(replaced, message) || typeof message !== 'object' || !message) return replaced;
  if (ArrayBuffer.isView(message) || holders.includes(message)) return message;
  const within = [...holders, message];
  if (message instanceof Map) {
    let copy: Map<unknown, unknown> | undefined;
    for (const [key, part] of message) {
      const mapped = mapParts(part, replace, within);
      if (!Object.is(mapped, part)) copy = (copy ?? new Map(message)).set(key, mapped);
    }
    return copy ?? message;
  }
  let copy: object | undefined;
  for (const [key, part] of Object.entries(message)) {
    const mapped = mapParts(part, replace, within);
    if (Object.is(mapped, part)) continue;
    copy = Object.assign(copy ?? (Array.isArray(message) ? [...message] : { ...message }), { [key]: mapped });
  }
  return copy ?? message;
}

/** V8 cuts a cloned view's offset and length to 32 bits, and its buffer's length too. A view of a longer buffer goes as this. */
interface FarView {
  farView: string;
  buffer: ArrayBufferLike;
  byteOffset: number;
  length: number;
}

const isFar = (part: unknown): part is TypedArray => ArrayBuffer.isView(part) && part.buffer.byteLength >= 2 ** 32;

function describe(view: TypedArray): FarView {
  const { buffer, byteOffset, length } = view;
  return { farView: view[Symbol.toStringTag], buffer, byteOffset, length };
}

const encodeView = (part: unknown): unknown => (isFar(part) ? describe(part) : part);

/** Under Jest a reply's arrays are of another realm than the program's, and would fail its `instanceof`. */
const isForeign = (part: unknown): part is TypedArray =>
  ArrayBuffer.isView(part) && !Object.prototype.isPrototypeOf.call(Object.prototype, part);

function decodeView(part: unknown): unknown {
  const described = isForeign(part) ? describe(part) : (part as FarView | undefined);
  if (!described?.farView) return part;
  const { farView, buffer, byteOffset, length } = described;
  return new (arrayType(farView))(buffer, byteOffset, length);
}

/** Every message passes through these two. */
export const encode = <Message>(message: Message): Message => mapParts(message, encodeView) as Message;
export const decode = <Message>(message: Message): Message => mapParts(message, decodeView) as Message;

/** A copy in which nothing changes when the message does, but for what lies in shared memory. */
export function snapshot<Message>(message: Message): Message {
  if (ArrayBuffer.isView(message))
    return isShared(message.buffer) ? message : ((message as unknown as TypedArray).slice() as Message);
  if (Array.isArray(message)) return message.map(snapshot) as Message;
  if (message instanceof Map) return new Map(snapshot([...message])) as Message;
  // Numbers, shared buffers, and WebAssembly's memories and modules.
  if (Object.prototype.toString.call(message) !== '[object Object]') return message;
  return Object.fromEntries(snapshot(Object.entries(message as object))) as Message;
}

/**
 * A list that is the same, item for item, for two messages only if a thread that holds one has no need of the other.
 * An array that is not shared may have changed, so it matches nothing. Objects must keep all they hold in their fields.
 */
export function fingerprint(message: unknown): unknown[] {
  const items: unknown[] = [];
  mapParts(message, (part) => {
    if (ArrayBuffer.isView(part)) items.push(isShared(part.buffer) ? part : {});
    else if (typeof part !== 'object' || !part) items.push(part);
    else items.push(Object.keys(part).join() || part);
    return part;
  });
  return items;
}
