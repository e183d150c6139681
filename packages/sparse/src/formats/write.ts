import { invalid, TaskfrontError } from '@taskfront/errors';
import { transcode, writeChunks } from '#host';
import { checkArray, copyValues, describe } from '../matrix/arguments';
import { checkFinite, checkStructure } from '../matrix/checks';
import type { SparseMatrix } from '../matrix/sparse-matrix';
import { pacer } from './input/source';

/** A path or file URL (in Node.js), or a web stream, which is closed at the end. A path that ends in .gz is gzipped. */
export type Destination = string | URL | WritableStream<Uint8Array>;

export interface WriteOptions {
  signal?: AbortSignal;
}

/** Characters gathered for each write. More saves calls; fewer lets the event loop turn sooner. */
const CHUNK_CHARACTERS = 1 << 16;

/** Writes Matrix Market that reads back to the same bits. A file is replaced whole, or left as it was. */
export async function writeMatrix(destination: Destination, A: SparseMatrix, options?: WriteOptions): Promise<void> {
  checkStructure(A);
  checkFinite(A);
  const { rows, cols, colPtr, rowIdx, symmetric } = A;
  const values = copyValues(A.values, 'values');
  function* lines(): Generator<string> {
    yield `%%MatrixMarket matrix coordinate real ${symmetric ? 'symmetric' : 'general'}`;
    yield `${rows} ${cols} ${colPtr[cols]}`;
    for (let j = 0; j < cols; j++) {
      for (let p = colPtr[j]; p < colPtr[j + 1]; p++) yield `${rowIdx[p] + 1} ${j + 1} ${exact(values[p])}`;
    }
  }
  await writeLines(destination, lines(), options);
}

/** Writes one vector or several: as columns to a path that ends in .csv or .txt, otherwise as a Matrix Market array. */
export async function writeVectors(
  destination: Destination,
  vectors: ArrayLike<number> | readonly ArrayLike<number>[],
  options?: WriteOptions,
): Promise<void> {
  checkArray(vectors, 'vectors');
  const given = (typeof vectors[0] === 'object' ? vectors : [vectors]) as ArrayLike<number>[];
  const columns = Array.from(given, (vector, j) => {
    const copy = copyValues(vector, `vectors[${j}]`, j === 0 ? undefined : given[0].length);
    const bad = copy.findIndex((value) => !Number.isFinite(value));
    if (bad >= 0) throw invalid(`vectors[${j}][${bad}] is ${copy[bad]}. Every value must be finite.`, bad);
    return copy;
  });
  const table = /\.(csv|txt)(\.gz)?$/i.exec(String(destination))?.[1].toLowerCase();
  await writeLines(destination, table ? tableLines(columns, table === 'csv') : arrayLines(columns), options);
}

function* arrayLines(columns: Float64Array[]): Generator<string> {
  yield '%%MatrixMarket matrix array real general';
  yield `${columns[0].length} ${columns.length}`;
  for (const column of columns) for (const value of column) yield exact(value);
}

function* tableLines(columns: Float64Array[], csv: boolean): Generator<string> {
  // The heading tells "1,5" from one and a half.
  if (csv && columns.length > 1) yield columns.map((_, j) => `x${j + 1}`).join(',');
  for (let i = 0; i < columns[0].length; i++) yield columns.map((column) => exact(column[i])).join(csv ? ',' : ' ');
}

function exact(value: number): string {
  return Object.is(value, -0) ? '-0' : String(value);
}

export async function writeLines(
  destination: Destination,
  lines: Iterable<string>,
  options?: WriteOptions,
): Promise<void> {
  const signal = options?.signal;
  signal?.throwIfAborted();
  const chunks = encoded(lines, pacer(signal));
  try {
    if (destination instanceof WritableStream) return await pour(chunks, destination);
    if (typeof destination !== 'string' && !(destination instanceof URL)) {
      throw invalid(
        `Expected a path or a WritableStream to write to, but got ${describe(destination)}. Wrap a Node.js stream in Writable.toWeb().`,
      );
    }
    await writeChunks(destination, /\.gz$/i.test(String(destination)) ? transcode(chunks, 'gzip') : chunks);
  } catch (error) {
    signal?.throwIfAborted();
    throw error;
  }
}

async function* encoded(lines: Iterable<string>, pause: () => Promise<void>): AsyncGenerator<Uint8Array> {
  const encoder = new TextEncoder();
  let text = '';
  for (const line of lines) {
    text += `${line}\n`;
    if (text.length < CHUNK_CHARACTERS) continue;
    yield encoder.encode(text);
    text = '';
    await pause();
  }
  yield encoder.encode(text);
}

async function pour(chunks: AsyncIterable<Uint8Array>, stream: WritableStream<Uint8Array>): Promise<void> {
  let writer: WritableStreamDefaultWriter<Uint8Array> | undefined;
  try {
    writer = stream.getWriter();
    for await (const chunk of chunks) await writer.write(chunk);
    await writer.close();
  } catch (cause) {
    await writer?.abort(cause).catch(() => {});
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw new TaskfrontError('IO_ERROR', `Cannot write to the stream: ${reason}`, { cause });
  }
}
