// Lists the arrays of numbers in a MAT-file. Only structs are decompressed in full for that.
import { viewOf } from '../input/binary';
import { ByteStream } from '../input/byte-stream';
import { expand } from '../input/decompress';
import { checkVariableCount, MAX_DEPTH, type Variable } from '../variables';
import { ArrayClass, DAMAGED, type Elements, ElementType, TAG_BYTES } from './elements';

export interface MatlabVariable extends Variable {
  flags: number;
  /** The elements that follow its name. */
  open(): Promise<Elements>;
}

/** Enough for an array's flags, dimensions and name. */
const HEAD_BYTES = 1 << 12;

const textOf = (bytes: Uint8Array): string => new TextDecoder().decode(bytes.subarray(0, HEAD_BYTES)).split('\0', 1)[0];

/** Undefined for text, cells, objects, arrays of structs, and arrays of more than two axes. */
function readHead(array: Elements): Omit<MatlabVariable, 'open'> | undefined {
  if (array.atEnd) return undefined;
  const [flags] = array.numbers();
  const kind = flags & 0xff;
  const isStruct = kind === ArrayClass.Struct;
  if (!isStruct && !(kind >= ArrayClass.Sparse && kind <= ArrayClass.Uint64)) return undefined;
  const sizes = array.numbers();
  if (sizes.length < 2 || !sizes.every((size) => Number.isInteger(size) && size >= 0)) throw array.file.error(DAMAGED);
  const name = textOf(array.next().data);
  if (sizes.subarray(isStruct ? 0 : 2).some((size) => size !== 1)) return undefined;
  return { name, rows: sizes[0], cols: sizes[1], flags };
}

export async function listVariables(top: Elements): Promise<MatlabVariable[]> {
  const { file } = top;
  const variables: MatlabVariable[] = [];

  async function visit(head: Uint8Array, readAll: () => Promise<Uint8Array>, depth: number, path?: string) {
    const found = readHead(top.within(head));
    const name = path ?? found?.name;
    // MATLAB keeps the data of its objects in a variable without a name.
    if (found === undefined || !name) return;
    async function open(): Promise<Elements> {
      const array = top.within(await readAll());
      readHead(array);
      return array;
    }
    if ((found.flags & 0xff) !== ArrayClass.Struct) {
      return checkVariableCount(variables.push({ ...found, name, open }), file);
    }
    if (depth === MAX_DEPTH) return;
    const struct = await open();
    const [nameBytes] = struct.numbers();
    const names = struct.next().data;
    for (let start = 0; start < names.length; start += nameBytes) {
      const { type, data } = struct.next();
      if (type !== ElementType.Array || !(nameBytes >= 1)) throw file.error(DAMAGED);
      await visit(data, async () => data, depth + 1, `${name}.${textOf(names.subarray(start, start + nameBytes))}`);
    }
  }

  while (!top.atEnd) {
    await file.origin.pause();
    const { type, data } = top.next();
    if (type === ElementType.Array) await visit(data, async () => data, 0);
    else if (type !== ElementType.Compressed) throw file.error(DAMAGED);
    else await visit(await inflateArray(data, top, HEAD_BYTES), () => inflateArray(data, top), 0);
  }
  return variables;
}

/** The data of the array in a compressed element: all of it, or at most `limit` bytes. */
async function inflateArray(packed: Uint8Array, { file, little }: Elements, limit = Infinity): Promise<Uint8Array> {
  const stream = expand(ByteStream.of(packed, file.origin), 'zlib');
  try {
    const tag = viewOf(await stream.collect(TAG_BYTES));
    if (tag.getUint32(0, little) !== ElementType.Array) throw file.error(DAMAGED);
    const data = await stream.collect(Math.min(tag.getUint32(4, little), limit));
    if (limit === Infinity) await stream.skip();
    return data;
  } finally {
    await stream.close();
  }
}
