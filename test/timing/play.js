// `node test/timing/play.js FIRST COUNT` plays the sequences of those seeds, and prints each seed as it begins. A seed
// fixes the calls and the delays. The system's scheduler adds its own, so a failure may take a few tries to repeat.
import assert from 'node:assert/strict';
import { setTimeout as pause } from 'node:timers/promises';
import { Piscina } from 'piscina';
import { factorize } from 'taskfront';
import { createRuntime } from 'taskfront/runtime';
import { admitThread, chooseDelays } from './delays.js';
import { factorLife } from './factors.js';
import { CODELETS, Flow } from './flow.js';
import { Grid } from './problems.js';
import { Random } from './random.cjs';
import * as solvers from './solvers.js';

const { complexSweep, eigenpairs, interiorPoint, leastSquares, longSolve, oneSolve, weightedEquations } = solvers;
const OTHERS = [oneSolve, complexSweep, leastSquares, eigenpairs, interiorPoint, weightedEquations];

function randomUser(random) {
  if (random.chance(0.012)) return longSolve;
  return random.chance(0.65) ? factorLife : random.pick(...OTHERS);
}

async function warmUp(random, place) {
  (await factorize(new Grid([12, 12, 12]).matrix(random, 'definite'), { ...place, blockSize: 16 })).dispose();
  while (await admitThread(0));
}

/** What the application does with its Piscina meanwhile. */
async function ownJobs(pool, random) {
  for (let k = 0; k < 10; k++, await pause(random.between(0, 10)))
    assert.equal(await pool.run([[k]], { filename: CODELETS.href, name: 'digest' }), k);
}

async function playSequence(seed) {
  const random = new Random(seed);
  const { standIn } = chooseDelays(random.fork());
  const threads = random.pick(1, 2, 2, 2, 3, 3, 4, 8);
  const kind = random.pick('default', 'runtime', 'runtime', 'codelets');
  // A stream of its own, so that each seed's calls of the solver are the same on any pool.
  const own = new Random(2 ** 20 + seed);
  const codelets = kind === 'codelets' || (kind === 'runtime' && own.chance(0.5)) ? CODELETS : undefined;
  const pool =
    kind !== 'default' && own.chance(0.3) ? new Piscina({ minThreads: threads, maxThreads: threads }) : undefined;
  const options = { threads, codelets, pool, window: own.pick(2, 16, 16_384), trace: own.chance(0.3) };
  const runtime = kind === 'default' ? undefined : await createRuntime(options);
  const flow = codelets && new Flow(runtime, !pool);
  await flow?.count();
  if (standIn === 'never') await warmUp(random, { runtime, threads });
  // Left to itself, the solver keeps a small problem off the threads.
  const place = () => ({ runtime, threads: random.chance(0.85) ? threads : undefined });
  const users = Array.from({ length: random.pick(1, 1, 2, 3) }, () => randomUser(random)(random.fork(), place()));
  await Promise.all([
    ...users,
    flow?.play(kind === 'codelets' ? random.fork() : own.fork()),
    pool && ownJobs(pool, own),
  ]);
  await flow?.count();
  if (!runtime) return;
  const last = random.pick(oneSolve, eigenpairs, interiorPoint, undefined)?.(random.fork(), place());
  await Promise.all([last, pause(random.pick(0, 0, 5)).then(() => runtime.close())]);
  await pool?.destroy();
}

const [first, count] = process.argv.slice(2).map(Number);
for (let seed = first; seed < first + count; seed++) {
  console.log(seed);
  await playSequence(seed);
}
