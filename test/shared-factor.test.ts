// Factors that worker threads share, on the built package in new processes.
import { afterAll, describe, expect, test } from 'vitest';
import { forEach, NAMES, nodeProgram, SYSTEMS } from './known-systems.fixture';
import { BACKEND } from './main-job.fixture';
import { IS_FULL, Project } from './project.fixture';

/** Opens each value that it is sent, and solves until `control[0]` is set. `control[1]` counts its solves. */
const READER = `
  import { parentPort } from 'node:worker_threads';
  import * as taskfront from 'taskfront';
  ${SYSTEMS}
  let factor;
  parentPort.on('message', async ({ shared, cases, control }) => {
    factor?.dispose();
    factor = await taskfront.loadFactor(shared);
    const ways = [
      () => solvesSync(factor, cases[0]),
      () => solves(factor, cases[1]),
      () => factor.solveSync(cases.map(({ b }) => b)).every((x, k) => isNear(x, cases[k].x)),
    ];
    let right = true;
    for (let turn = 0; turn < ways.length || !Atomics.load(control, 0); turn++) {
      if (!(await ways[turn % ways.length]())) right = false;
      Atomics.add(control, 1, 1);
    }
    parentPort.postMessage(right);
  });`;

const READERS = `
  const { once } = await import('node:events');
  const { availableParallelism } = await import('node:os');
  const { setTimeout: sleep } = await import('node:timers/promises');
  const { Worker } = await import('node:worker_threads');
  let seed = 0;
  const workers = [];
  const hire = (count) => Array.from({ length: count }, () => workers[workers.push(new Worker('./reader.js')) - 1]);
  function read(worker, shared, A) {
    const control = new Int32Array(new SharedArrayBuffer(8));
    worker.postMessage({ shared, cases: [caseOf(A, ++seed), caseOf(A, ++seed)], control });
    const answer = once(worker, 'message');
    return { control, stop: async () => (Atomics.store(control, 0, 1), (await answer)[0]) };
  }
  /** Until each has done a whole solve from now on. */
  async function letSolve(readings) {
    const counts = readings.map(({ control }) => Atomics.load(control, 1));
    while (readings.some(({ control }, k) => Atomics.load(control, 1) < counts[k] + 2)) await sleep(1);
  }
  const stopAll = async (readings) => (await Promise.all(readings.map(({ stop }) => stop()))).every(Boolean);`;

const project = new Project().link();
project.write('reader.js', READER);
afterAll(() => project.remove());

async function run(body: string) {
  const ending = 'finally { await Promise.all(workers.map((worker) => worker.terminate())); }';
  project.write('main.js', nodeProgram(`${READERS} try { ${body} } ${ending}`));
  return JSON.parse(await project.run(process.execPath, ['--expose-gc', 'main.js']));
}

describe.each(IS_FULL ? [...new Set([BACKEND, 'wasm'])] : [BACKEND])('on the %s back end', (backend) => {
  const OPTIONS = `{ backend: '${backend}', threads: 2 }`;

  // Small factors lie side by side in one heap, and large ones have their own.
  test.each(IS_FULL ? [8, 18] : [8])(
    'more readers than cores outlast all that the owner does: side %i',
    async (side) => {
      const outcome = await run(`
      const crew = hire(availableParallelism() + 1), outcome = {};
      for (const name of ${JSON.stringify(NAMES)}) {
        const [A, B, C] = [1, 2, 3].map((scale) => matrixOf(name, ${side}, scale));
        const owner = await factorOf(name, A, ${OPTIONS});
        const [shared, unopened] = [owner.share(), owner.share()];
        const readings = crew.map((worker) => read(worker, shared, A));
        await letSolve(readings);
        const right = { owner: await solves(owner, caseOf(A)) };
        await owner.refactorize(B);
        right.refactorized = await solves(owner, caseOf(B));
        const second = owner.share();
        await letSolve(readings);
        owner.dispose();
        gc();
        // Of the same size, so they would take any memory that had been given back.
        const others = [await factorOf(name, C, ${OPTIONS}), await factorOf(name, C, ${OPTIONS})];
        await letSolve(readings);
        right.readers = await stopAll(readings);
        right.lateReaders = await stopAll([read(crew[0], unopened, A), read(crew[1], second, B)]);
        right.others = others.every((other) => solvesSync(other, caseOf(C)));
        for (const other of others) other.dispose();
        outcome[name] = right;
      }
      return outcome;`);
      expect(outcome).toEqual(
        forEach(NAMES, forEach(['owner', 'refactorized', 'readers', 'lateReaders', 'others'], true)),
      );
    },
  );

  test.each(IS_FULL ? ['cholesky', 'ldl', 'lu on fronts'] : ['ldl'])(
    'a reader that is terminated in a solve harms no other: %s',
    async (name) => {
      const outcome = await run(`
        const A = matrixOf('${name}', 14), owner = await factorOf('${name}', A, ${OPTIONS}), shared = owner.share();
        // Only a seat that stays taken shows that the end came in a solve.
        const seatsIn = (value) => value?.taken instanceof Int32Array ? [value.taken]
          : typeof value === 'object' && value && !ArrayBuffer.isView(value) ? Object.values(value).flatMap(seatsIn) : [];
        const [seats] = seatsIn(shared), [survivor] = hire(1), right = { diedSeated: false, survivor: true };
        for (let attempt = 0; attempt < 30 && !right.diedSeated; attempt++) {
          const [victim] = hire(1), readings = [read(survivor, shared, A), read(victim, shared, A)];
          await letSolve(readings);
          // Each attempt meets another moment of its loop.
          await sleep(10 + 3 * attempt);
          await victim.terminate();
          await letSolve([readings[0]]);
          if (!(await readings[0].stop())) right.survivor = false;
          right.diedSeated = seats.includes(1);
        }
        right.newReaders = await stopAll([read(hire(1)[0], shared, A), read(survivor, owner.share(), A)]);
        right.owner = await solves(owner, caseOf(A));
        return right;`);
      expect(outcome).toEqual(forEach(['diedSeated', 'survivor', 'newReaders', 'owner'], true));
    },
  );

  test.runIf(IS_FULL).each(['exits', 'is terminated'])('a factor outlives an owner that %s', async (end) => {
    project.write(
      'owner.js',
      `import { parentPort } from 'node:worker_threads';
      import * as taskfront from 'taskfront';
      ${SYSTEMS}
      const values = [];
      for (const side of [8, 18]) {
        for (const name in SYSTEMS) values.push([name, side, (await factorOf(name, matrixOf(name, side), ${OPTIONS})).share()]);
      }
      parentPort.postMessage(values);
      ${end === 'exits' ? '' : 'setInterval(() => {}, 1000);'}`,
    );
    const outcome = await run(`
      const owner = new Worker('./owner.js'), exited = once(owner, 'exit');
      const [values] = await once(owner, 'message');
      await ${end === 'exits' ? 'exited' : 'owner.terminate()'};
      gc();
      const crew = hire(2), outcome = {};
      for (const [name, side, shared] of values) {
        (await factorOf(name, matrixOf(name, side, 2), ${OPTIONS})).dispose();
        const A = matrixOf(name, side), readings = crew.map((worker) => read(worker, shared, A));
        (outcome[name] ??= []).push(await solves(await taskfront.loadFactor(shared), caseOf(A)), await stopAll(readings));
      }
      return outcome;`);
    expect(outcome).toEqual(forEach(NAMES, [true, true, true, true]));
  });

  test.runIf(IS_FULL).each([
    ['cholesky', 38],
    ['ldl', 30],
  ])('a reader adds no copy of L to the resident set: %s', async (name, side) => {
    const { bytes, added, right } = await run(`
      const crew = hire(4);
      async function residentAfterReading(side) {
        const A = matrixOf('${name}', side), owner = await factorOf('${name}', A, ${OPTIONS});
        await owner.solve(caseOf(A).b);
        gc();
        const before = process.memoryUsage.rss(), shared = owner.share();
        const right = await stopAll(crew.map((worker) => read(worker, shared, A)));
        return { right, added: (process.memoryUsage.rss() - before) / crew.length, bytes: 8 * owner.stats.nnzL };
      }
      // The first round pays for the threads and their code.
      await residentAfterReading(14);
      return await residentAfterReading(${side});`);
    expect(right).toBe(true);
    expect(bytes).toBeGreaterThan(8e7);
    expect(added).toBeLessThan(bytes / 3);
  });
});
