// The first calls of a process, when its threads are late or never come, and where the compiled loops cannot run.
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { Project } from './project.fixture';

const project = new Project().link();

beforeAll(() =>
  project.write(
    'problems.js',
    `import { SparseMatrix } from 'taskfront';

    /** A mesh whose couplings are unequal if 'drift' is set, and where every 'gap'-th diagonal entry is zero. */
    export function mesh(side, { drift = 0, gap = 0 } = {}) {
      const [n, i, j, values] = [side * side, [], [], []];
      const add = (row, col, value) => i.push(row) + j.push(col) + values.push(value);
      for (let v = 0; v < n; v++) {
        add(v, v, gap && v % gap === 0 ? 0 : 4.5 + Math.sin(v) / 4);
        for (const u of [v % side > 0 ? v - 1 : -1, v - side].filter((u) => u >= 0)) {
          add(v, u, -1 + drift);
          add(u, v, -1 - drift);
        }
      }
      const A = SparseMatrix.fromTriplets({ rows: n, cols: n, i, j, values });
      return { A, b: Float64Array.from({ length: n }, (_, k) => 1 + Math.cos(k)) };
    }`,
  ),
);
afterAll(() => project.remove());

async function outcomeOf(name, source, { flags = [], shell = '' } = {}) {
  project.write(name, `import * as taskfront from 'taskfront'; import { mesh } from './problems.js'; ${source}`);
  const command = [process.execPath, ...flags, name];
  const [program, ...args] = shell ? ['sh', '-c', `${shell}; exec "$@"`, 'sh', ...command] : command;
  return JSON.parse(await project.run(program, args));
}

test('a small solve starts no thread, and many of them do', async () => {
  const [once, often] = await outcomeOf(
    'small.js',
    `let started = 0;
    process.on('worker', () => started++);
    const { A, b } = mesh(100);
    const count = async (solves, options) => {
      for (let k = 0; k < solves; k++) await taskfront.solve(A, b, options);
      await new Promise(setImmediate);
      return started;
    };
    console.log(JSON.stringify([await count(1), await count(30, { threads: 2 })]));`,
  );
  expect(once).toBe(0);
  expect(often).toBe(2);
});

describe.each([
  ['never get ready', 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)', undefined],
  ['die as they start', 'process.exit(7)', expect.stringMatching(/exited with code: 7/)],
])('with threads that %s', (name, fate, note) => {
  test('the calling thread solves, and its event loop turns', async () => {
    const file = name.replaceAll(' ', '-');
    project.write(`${file}.cjs`, `if (!require('node:worker_threads').isMainThread) ${fate};`);
    const outcome = await outcomeOf(
      `${file}.js`,
      `let [started, ended, turns] = [0, 0, 0];
      process.on('worker', (worker) => worker.on('exit', () => ended++, started++));
      const timer = setInterval(() => turns++, 1);
      const { A, b } = mesh(250);
      const factor = await taskfront.factorize(A, { threads: 4, ordering: 'amd' });
      const turnsMeanwhile = turns;
      const error = taskfront.backwardError(A, await factor.solve(b), b);
      while (${Boolean(note)} && ended < started) await new Promise((resolve) => setTimeout(resolve, 5));
      await factor.refactorize(A);
      clearInterval(timer);
      console.log(JSON.stringify({ started, turnsMeanwhile, error, note: factor.stats.threadsNote }));`,
      { flags: ['--require', `./${file}.cjs`] },
    );
    expect(outcome.started).toBeGreaterThan(0);
    expect(outcome.turnsMeanwhile).toBeGreaterThan(0);
    expect(outcome.error).toBeLessThan(1e-15);
    expect(outcome.note).toEqual(note);
  });
});

describe('the source of the loops gives the bits that their compiled form does', () => {
  const program = (prelude, backend = 'auto') => `
    import { createHash } from 'node:crypto';
    let instances = 0;
    WebAssembly.Instance = new Proxy(WebAssembly.Instance, { construct: (Type, given) => (instances++, new Type(...given)) });
    ${prelude}
    const solutions = [];
    for (const { A, b } of [mesh(150), mesh(90, { gap: 3 }), mesh(90, { drift: 0.01, gap: 3 }), mesh(7, { drift: 0.5 })]) {
      const factor = await taskfront.factorize(A, { kind: 'auto', ordering: 'nd', deterministic: true, threads: 3, backend: '${backend}' });
      const x = [await factor.solve(b, { refine: true }), ...(await factor.solve([b, b], { transpose: true }))];
      const digest = x.reduce((hash, vector) => hash.update(vector), createHash('sha1')).digest('hex');
      solutions.push([factor.stats.kind, taskfront.backwardError(A, x[0], b) < 1e-15, digest]);
      factor.dispose();
    }
    console.log(JSON.stringify({ instances, solutions }));`;
  const compiled = {};

  beforeAll(async () => {
    Object.assign(compiled, await outcomeOf('compiled.js', program('')));
  });

  test('which solves by each method', () => {
    expect(compiled.solutions.map(([kind, isRight]) => isRight && kind)).toEqual(['cholesky', 'ldl', 'lu', 'lu']);
  });

  test('in the addon as in WebAssembly', async () => {
    const [mixed, portable] = await Promise.all([
      outcomeOf('mixed.js', program('', 'wasm')),
      outcomeOf('portable.js', program('', 'wasm'), { flags: ['--no-addons'] }),
    ]);
    expect(portable.instances).toBeGreaterThan(mixed.instances);
    expect(portable.solutions).toEqual(mixed.solutions);
  });

  test.runIf(process.platform === 'linux')('under ulimit -v', async () => {
    const limited = await outcomeOf('limited.js', program(''), { shell: 'ulimit -v 6000000' });
    expect(limited).toEqual({ instances: 0, solutions: compiled.solutions });
  });

  test('when their memory runs out on the way', async () => {
    const prelude = `
      const { grow } = WebAssembly.Memory.prototype;
      let refusals = 0;
      WebAssembly.Memory.prototype.grow = function (pages) {
        if (pages > 0 && this.buffer.byteLength > 2 ** 20) throw new RangeError('refusal ' + ++refusals);
        return grow.call(this, pages);
      };
      const large = mesh(300);
      const x = taskfront.solveSync(large.A, large.b);
      if (refusals === 0 || !(taskfront.backwardError(large.A, x, large.b) < 1e-15)) throw new Error('not solved without');`;
    expect((await outcomeOf('exhausted.js', program(prelude))).solutions).toEqual(compiled.solutions);
  });
});

test('a thousand solves at once share a few workspaces', async () => {
  const [memories, worst] = await outcomeOf(
    'crowd.js',
    `let memories = 0;
    WebAssembly.Memory = new Proxy(WebAssembly.Memory, { construct: (Type, given) => (memories++, new Type(...given)) });
    const { A, b } = mesh(8);
    const solutions = await Promise.all(Array.from({ length: 1000 }, () => taskfront.solve(A, b)));
    console.log(JSON.stringify([memories, Math.max(...solutions.map((x) => taskfront.backwardError(A, x, b)))]));`,
  );
  expect(memories).toBeLessThan(50);
  expect(worst).toBeLessThan(1e-15);
});
