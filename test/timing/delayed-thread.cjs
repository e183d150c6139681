// Runs in place of a pool's thread: it slows what the thread does to meet the others, and then loads the thread's code.
const { getEnvironmentData, workerData: port } = require('node:worker_threads');
const { Random } = require('./random.cjs');

const [script, seed, startsAfter] = process.argv.slice(2);
const random = new Random(Number(seed));
const { message, wakeUp, steal } = getEnvironmentData('delays');
const { wait } = Atomics;
const never = new Int32Array(new SharedArrayBuffer(4));
const sleep = (milliseconds) => milliseconds > 0 && wait(never, 0, 0, milliseconds);
/** Most delays are far shorter than the longest, so that they reorder much and cost little. */
const sleepUpTo = ([longest]) => sleep(longest * random.next() ** 4);

function surround(name, delay) {
  const plain = Atomics[name];
  Atomics[name] = (array, index, a, b) => {
    delay();
    const result = plain(array, index, a, b);
    delay();
    return result;
  };
}

for (const name of ['wait', 'notify']) surround(name, () => sleepUpTo(wakeUp));
// These take a queue's lock, release a task and mark a worker idle. A pause there is a thread that lost its core.
for (const name of ['or', 'and', 'add', 'sub', 'exchange', 'compareExchange', 'store'])
  surround(name, () => random.chance(steal[0]) && sleepUpTo([2]));
// A Piscina's thread has no port of ours yet.
port?.on('message', () => sleepUpTo(message));

sleep(Number(startsAfter));
require(script);
