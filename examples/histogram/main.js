// A reduction: each part is added to the total as soon as it is counted, in whatever order, and never two at once.
import assert from 'node:assert';
import { commute, createRuntime, read, readWrite } from 'taskfront/runtime';

const samples = new Uint8Array(new SharedArrayBuffer(2 ** 22));
for (let k = 0; k < samples.length; k++) samples[k] = 128 + 127 * Math.sin(k);

const runtime = await createRuntime({ codelets: new URL('./codelets.js', import.meta.url) });
const total = runtime.vector(256, Uint32Array);
const parts = [];
for (let start = 0; start < samples.length; start += 2 ** 16) {
  parts.push([runtime.register(samples.subarray(start, start + 2 ** 16)), runtime.vector(256, Uint32Array)]);
}
for (const [part, counts] of parts) {
  runtime.submit('count', [read(part), readWrite(counts)]);
  runtime.submit('add', [read(counts), commute(total)]);
}
await runtime.waitForAll();
await runtime.close();

const expected = new Uint32Array(256);
for (const sample of samples) expected[sample]++;
assert.deepEqual(total.view, expected);
console.log(`Histogram of ${samples.length} samples: equal to the sequential result`);
