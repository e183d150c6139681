// A process of the suite `saving`, which plays one role and prints its figures; or the thread that reads a shared factor.
import '../../../../entries/accelerate';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { type MessagePort, parentPort, Worker } from 'node:worker_threads';
import { loadFactor } from '@taskfront/linalg';
import { type Factor, type FactorOptions, factorize, type SharedFactor } from '@taskfront/multifrontal';
import { backwardError } from '@taskfront/sparse';
import { readSystem } from '../contest/system-file';
import { growthOver, settledOver, startWatchingMemory } from '../resident';
import { timeOf } from '../timing';
import { readPlainly, timeNewFile, writePlainly } from './plain';

export interface Job {
  role: 'owner' | 'load' | 'read';
  systemPath: string;
  factorPath: string;
  options: Pick<FactorOptions, 'kind' | 'threads'>;
  rounds: number;
}

/** Milliseconds, and the bytes by which the resident peak rose. */
export interface Cost {
  time: number;
  growth?: number;
}

async function costOf(call: () => unknown): Promise<Cost> {
  const baseline = startWatchingMemory();
  return { time: await timeOf(call), growth: growthOver(baseline) };
}

async function timeSolve(factor: Factor, b: Float64Array, out: Float64Array): Promise<number> {
  return await timeOf(() => factor.solveSync(b, { out, refine: false }));
}

/** Opens the factor, and then solves once for each message, until it is ended. */
async function serveAsReader(port: MessagePort): Promise<void> {
  port.postMessage('ready');
  const [{ shared, b, x }] = (await once(port, 'message')) as [
    { shared: SharedFactor; b: Float64Array; x: Float64Array },
  ];
  const factor = await loadFactor(shared);
  port.on('message', async () => port.postMessage(await timeSolve(factor, b, x)));
  port.postMessage('open');
}

async function share(factor: Factor, b: Float64Array, rounds: number) {
  const [own, x] = [0, 1].map(() => new Float64Array(new SharedArrayBuffer(b.byteLength)).fill(0));
  await timeSolve(factor, b, own);
  const bare = startWatchingMemory();
  const reader = new Worker(new URL(import.meta.url));
  const ask = async (message: unknown): Promise<number> => {
    reader.postMessage(message);
    return (await once(reader, 'message'))[0];
  };
  await once(reader, 'message');
  const threadGrowth = growthOver(bare);
  const baseline = startWatchingMemory();
  // A message takes along the whole buffer of a view, and that of b holds A too.
  const open = await timeOf(() => ask({ shared: factor.share(), b: b.slice(), x }));
  const [ownerSolves, readerSolves]: number[][] = [[], []];
  for (let round = 0; round < rounds; round++) {
    ownerSolves.push(await timeSolve(factor, b, own));
    readerSolves.push(await ask('solve'));
  }
  const readerGrowth = growthOver(baseline);
  await reader.terminate();
  return { sharing: { open, ownerSolves, readerSolves, threadGrowth, readerGrowth }, solutions: [own, x] };
}

const ROLES = {
  /** Leaves the file of its last save. */
  async owner({ systemPath, factorPath, options, rounds }: Job) {
    const { A, b } = readSystem(systemPath);
    const factor = await factorize(A, options);
    const save = async (): Promise<Cost> => {
      rmSync(factorPath, { force: true });
      return await costOf(() => factor.save(factorPath));
    };
    const firstSave = await save();
    const pieces = readPlainly(factorPath);
    const [writes, saves]: [number[], Cost[]] = [[], []];
    for (let round = 0; round < rounds; round++) {
      writes.push(await timeNewFile(factorPath, () => writePlainly(factorPath, pieces)));
      saves.push(await save());
    }
    const { sharing, solutions } = await share(factor, b, 2 * rounds);
    // The pieces are used here so that they are not freed while memory is watched.
    const bytes = pieces.reduce((sum, { length }) => sum + length, 0);
    return {
      bytes,
      firstSave,
      saves,
      writes,
      ...sharing,
      error: Math.max(...solutions.map((x) => backwardError(A, x, b))),
    };
  },

  async load({ systemPath, factorPath, options: { threads } }: Job) {
    const baseline = startWatchingMemory();
    const start = performance.now();
    const factor = await loadFactor(factorPath, { threads });
    const [time, growth] = [performance.now() - start, growthOver(baseline)];
    const held = await settledOver(baseline);
    const { A, b } = readSystem(systemPath);
    const x = new Float64Array(b.length);
    const firstSolve = await timeSolve(factor, b, x);
    return { time, growth, held, firstSolve, error: backwardError(A, x, b) };
  },

  read: ({ factorPath }: Job) => costOf(() => readPlainly(factorPath)),
};

export type Roles = typeof ROLES;

if (parentPort) await serveAsReader(parentPort);
else {
  const job = JSON.parse(process.argv[2]) as Job;
  console.log(JSON.stringify(await ROLES[job.role](job)));
}
