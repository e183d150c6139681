// Quicksort, by tasks that submit tasks.   node examples/quicksort/main.js
import assert from 'node:assert';
import { createRuntime, readWrite } from 'taskfront/runtime';

const runtime = await createRuntime({ codelets: new URL('./codelets.js', import.meta.url) });
const x = runtime.vector(500_000);
x.view.set(x.view.map((_, k) => Math.sin(k)));
const expected = x.view.slice().sort();
runtime.submit('sort', [readWrite(x)]);
const { workers } = await runtime.waitForAll();
await runtime.close();

assert(x.view.every((value, k) => value === expected[k]));
const tasks = workers.reduce((sum, worker) => sum + worker.tasks, 0);
console.log(`${x.view.length} numbers sorted by ${tasks} tasks: the sequential result`);
