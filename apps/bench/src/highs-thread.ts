// Runs HiGHS in an isolate of its own. When its WebAssembly memory grows, a buffer is detached, and V8 then discards the
// optimized code of the whole isolate and checks every typed-array access from then on: our solver must not pay for that.
import { parentPort } from 'node:worker_threads';
import { type HighsPeer, highsPeer } from './highs-peer';

const highs = await highsPeer();
parentPort?.on('message', (call: Parameters<HighsPeer>) => parentPort?.postMessage(highs(...call)));
