// Chromium gives a page about 125 WebAssembly memories, and a page may hold far more factors than that.
import { describe, expect, test } from 'vitest';
import { CHROMIUM } from '../apps/bench/src/tiles/chromium';
import { CUBE } from './main-job.fixture';
import { IS_FULL } from './project.fixture';
import { LIBRARY, Site } from './site.fixture';

/**
 * `make` gives factors of these cubes by each method in turn. No two have the same values, so one that another has
 * overwritten solves wrongly. `asked` lists the bytes of each shared memory of a fixed size, and `reserved` adds up those
 * that the page still has.
 */
const FACTORS = `
  ${CUBE}
  const asked = [];
  let reserved = 0;
  const dropped = new FinalizationRegistry((bytes) => (reserved -= bytes));
  WebAssembly.Memory = new Proxy(WebAssembly.Memory, {
    construct(Type, [limits]) {
      const memory = new Type(limits);
      if (!limits.shared || limits.initial < limits.maximum) return memory;
      asked.push(limits.maximum * 65536);
      reserved += asked.at(-1);
      dropped.register(memory, asked.at(-1));
      return memory;
    },
  });
  const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
  const problems = new Map();
  let made = 0;
  function next(sides, options) {
    const [side, kind] = [sides[Math.floor(made / 3) % sides.length], ['cholesky', 'ldl', 'lu'][made % 3]];
    if (!problems.has(side + kind)) {
      const { A, b } = cube(side);
      problems.set(side + kind, { A, b, values: A.values.slice(), analysis: taskfront.analyzeSync(A, { kind }) });
    }
    const { A, b, values, analysis } = problems.get(side + kind), scale = ++made;
    A.values.set(values.map((value) => scale * value));
    const isRight = async (factor) => isOnes(await factor.solve(b.map((value) => scale * value), { refine: false }));
    return [A, { kind, analysis, ...options }, isRight];
  }
  function makeSync(sides) {
    const [A, options, isRight] = next(sides);
    return { factor: taskfront.factorizeSync(A, options), isRight };
  }
  async function make(sides, given) {
    const [A, options, isRight] = next(sides, given);
    return { factor: await taskfront.factorize(A, options), isRight };
  }
  async function countRight(held) {
    let right = 0;
    for (const { factor, isRight } of held) right += await isRight(factor);
    return right;
  }
  async function collect() {
    for (let turn = 0; turn < 3; turn++) await gc({ type: 'major', execution: 'async' }), await new Promise((go) => setTimeout(go));
  }`;

describe.runIf(CHROMIUM)('in Chromium', () => {
  const site = new Site();

  /** Holds `count` factors, and then replaces half by disposal and the other half by forgetting them. */
  const holding = (count: number, call: string): string => `
    ${FACTORS}
    let held = [];
    const fill = async (sides) => { while (held.length < ${count}) held.push(${call}); };
    await fill([13, 14, 8, 13]);
    const outcome = { first: await countRight(held), threads: Math.max(...held.map(({ factor }) => factor.stats.threads)) };
    const leased = () => sum(held.map(({ factor }) => 8 * factor.solver.engine.store.lease.size));
    outcome.excess = [reserved / leased()];
    held.splice(0, ${count / 2}).forEach(({ factor }) => factor.dispose());
    await fill([6, 12, 15, 11]);
    held = held.slice(${count / 2});
    await collect();
    await fill([14, 10, 12]);
    await collect();
    outcome.excess.push(reserved / leased());
    return { ...outcome, last: await countRight(held) };`;

  test.runIf(IS_FULL).each([
    ['on threads', 'await make(sides, { threads: 2, blockSize: 64 })', {}, 2],
    ['with no turn of the event loop', 'makeSync(sides)', {}, 1],
    ['without isolation', 'await make(sides)', { plain: '' }, 1],
  ])(
    'a thousand factors solve, and leave their room to others: %s',
    { timeout: 280_000 },
    async (_, call, query, threads) => {
      const outcome = await site.run(holding(1000, call), query);
      expect(outcome).toMatchObject({ first: 1000, last: 1000, threads });
      expect(Math.max(...outcome.excess)).toBeLessThan(1.6);
    },
  );

  test('where others have taken most of the memories, there is room for more factors than are left', async () => {
    const body = `
      ${FACTORS}
      const others = Array.from({ length: 100 }, () => new WebAssembly.Memory({ initial: 1 }));
      const held = Array.from({ length: 33 }, () => makeSync([15]));
      return [await countRight(held), others.length];`;
    expect(await site.run(body)).toEqual([33, 100]);
  });

  test.runIf(IS_FULL)('factors that are forgotten with no turn of the event loop keep heaps of their own', async () => {
    const body = `
      ${FACTORS}
      for (let k = 0; k < 200; k++) makeSync([15]);
      return [asked.length, Math.max(...asked) === Math.max(...asked.slice(0, 3))];`;
    expect(await site.run(body)).toEqual([200, true]);
  });

  test.runIf(IS_FULL)('a thread lets go of memory that the page has dropped', async () => {
    site.project.write(
      'codelets.js',
      `let seen;
      export const see = ([x]) => void (seen = new WeakRef(x.buffer));
      export const tell = ([isGone]) => void (isGone[0] = Number(!seen.deref()));`,
    );
    const body = `
      ${FACTORS}
      const { createRuntime, read, readWrite } = await import('${LIBRARY}/runtime.js');
      const runtime = await createRuntime({ threads: 1, codelets: '/codelets.js' });
      async function show() {
        const x = runtime.vector(2 ** 23);
        runtime.submit('see', [read(x)]);
        await runtime.unregister(x);
      }
      await show();
      const isGone = runtime.vector(1);
      for (let tries = 0; tries < 30 && !isGone.view[0]; tries++) {
        await collect();
        runtime.submit('tell', [readWrite(isGone)]);
        await runtime.waitForAll();
        await new Promise((go) => setTimeout(go, 100));
      }
      return isGone.view[0];`;
    expect(await site.run(body)).toBe(1);
  });

  test.runIf(IS_FULL)('factors that are all made at once, analyses included, find room', async () => {
    const body = `
      ${FACTORS}
      const held = await Promise.all(Array.from({ length: 200 }, () => make([15], { threads: 2, analysis: undefined })));
      return await countRight(held);`;
    expect(await site.run(body)).toBe(200);
  });
});
