// A blocked wavefront: the loops go row by row, and the runtime finds the anti-diagonals.
import assert from 'node:assert';
import { createRuntime, read, readWrite } from 'taskfront/runtime';

const [blocks, size] = [12, 250];
const n = blocks * size;
const strand = (seed) => Uint8Array.from({ length: n }, (_, k) => Math.abs(Math.sin(seed * k) * 1e4) % 4);
const [a, b] = [strand(1), strand(2)];

const runtime = await createRuntime({ codelets: new URL('./codelets.js', import.meta.url) });
/** A handle for each block, holding `length` values from the block's start on. */
const split = (length, Type, valueAt) =>
  Array.from({ length: blocks }, (_, block) => {
    const handle = runtime.vector(length, Type);
    for (let k = 0; k < length; k++) handle.view[k] = valueAt(block * size + k);
    return handle;
  });
const [partsOfA, partsOfB] = [a, b].map((text) => split(size, Uint8Array, (k) => text[k]));
const rows = split(size + 1, Int32Array, (j) => j);
const columns = split(size, Int32Array, (i) => i + 1);

for (let i = 0; i < blocks; i++) {
  for (let j = 0; j < blocks; j++) {
    runtime.submit('block', [read(partsOfA[i]), read(partsOfB[j]), readWrite(rows[j]), readWrite(columns[i])]);
  }
}
const distance = (await runtime.waitFor(rows.at(-1))).at(-1);
await runtime.close();

let above = Array.from({ length: n + 1 }, (_, j) => j);
for (let i = 0; i < n; i++) {
  const row = [i + 1];
  for (let j = 0; j < n; j++) row.push(Math.min(above[j] + (a[i] === b[j] ? 0 : 1), above[j + 1] + 1, row[j] + 1));
  above = row;
}
assert.equal(distance, above[n]);
console.log(`Edit distance ${distance}: equal to the sequential result`);
