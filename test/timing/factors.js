// The life of one factor of any kind: new values, solves, results, aborts and its disposal.
import assert from 'node:assert/strict';
import { analyze, factorize, factorizeSync, loadFactor } from 'taskfront';
import { ABORTED, assertNear, linger, mayAbort } from './checks.js';
import { admitThread } from './delays.js';
import { Grid, randomSides } from './problems.js';

const FORMS = { cholesky: 'definite', signed: 'indefinite', ldl: 'indefinite', lu: 'unsymmetric' };
const ACTIONS = ['refactorize', 'refactorize', 'refactorize', 'solve', 'solve', 'queue', 'invert', 'reload', 'share'];
const UNREFINED = { refine: false };

/** New values, each with the factor that one thread finds for them afresh. */
function versionsOf(random, grid, method, options, drifts) {
  const forms = method === 'auto' ? ['definite', 'indefinite', random.pick('indefinite', 'unsymmetric')] : [];
  return [0, 1, 2].map((k) => {
    const form = FORMS[method] ?? forms[k];
    const drift = drifts && k > 0 && form !== 'definite' ? random.pick(0, 0.01, 0.1, 0.5) : 0;
    const A = grid.matrix(random, form, drift);
    const call = method === 'signed' ? { regularization: { static: random.pick(0, 1e-3, 1e-2) } } : {};
    return { A, call, reference: factorizeSync(A, { ...options, ...call }) };
  });
}

/** Cholesky and the quasi-definite LDLᵀ have no pivots to remember, so under `deterministic` they repeat every bit. */
function toleranceFor(method, { deterministic }) {
  return deterministic && (method === 'cholesky' || method === 'signed') ? 0 : undefined;
}

class Life {
  constructor(random, factor, versions, { tolerance, schur, isTight, means }) {
    Object.assign(this, { random, factor, versions, tolerance, schur, isTight, means });
    this.version = versions[0];
  }

  near(what, found, expected) {
    assertNear(what, found, expected, this.tolerance);
  }

  changeValues() {
    this.version = this.random.pick(...this.versions);
    return this.version;
  }

  checkPivots() {
    const { factor } = this;
    const { reference } = this.version;
    this.near('the determinant', factor.logDeterminant(), reference.logDeterminant());
    assert.equal(factor.determinantSign(), reference.determinantSign());
    if (factor.stats.kind !== 'lu') assert.deepEqual(factor.inertia(), reference.inertia());
    if (this.schur) this.near('the Schur complement', factor.schurComplement(), reference.schurComplement());
  }

  async refactorize() {
    const { random, factor } = this;
    const { A, call } = this.changeValues();
    if (random.chance(0.15)) factor.refactorizeSync(A, call);
    else if ((await mayAbort(random, (signal) => factor.refactorize(A, { ...call, signal }))) === ABORTED) {
      assert.throws(() => factor.logDeterminant(), { code: 'NOT_FACTORIZED' });
      await factor.refactorize(A, call);
    }
    this.checkPivots();
  }

  /** Calls at once, and checks against the values that are current now. */
  async solve({ isQueued = false } = {}) {
    const { random, factor } = this;
    const { A, reference } = this.version;
    const sides = Array.from({ length: random.pick(1, 1, 3, 20) }, () => random.vector(A.cols));
    if (this.schur) return await this.solveInParts(sides[0], reference);
    const options = { ...UNREFINED, transpose: random.chance(0.2) };
    const isRefined = random.chance(0.25);
    const call = { ...options, refine: isRefined };
    // Calls that wait behind one another share it.
    this.out ??= [new Float64Array(A.cols)];
    const into = { ...call, out: sides.length === 1 && random.chance(0.5) ? this.out : undefined };
    const found =
      !isQueued && random.chance(0.2)
        ? factor.solveSync(sides, into)
        : await mayAbort(random, (signal) => factor.solve(sides, { ...into, signal }));
    if (found === ABORTED) return;
    const expected = reference.solveSync(sides, call);
    for (const [c, x] of found.entries())
      assertNear('a solution', x, expected[c], isRefined ? undefined : this.tolerance);
  }

  async solveInParts(b, reference) {
    const y = this.random.vector(this.schur.length);
    const [c, x] = await Promise.all([this.factor.reduce(b), this.factor.expand(b, y)]);
    this.near('a reduced right-hand side', c, reference.reduceSync(b));
    this.near('an expanded solution', x, reference.expandSync(b, y));
  }

  async invert() {
    const { factor } = this;
    const { reference } = this.version;
    if (this.schur) return;
    assert((await factor.conditionEstimate()) < 100);
    if (factor.stats.kind === 'lu' || this.isTight) return;
    // Its error grows with the multipliers, so after delays one thread must invert the very same pivots.
    const alone = factor.stats.delayed > 0 ? factor : reference;
    const inverses = [await factor.selectedInverse(), alone.selectedInverseSync()];
    assertNear('the selected inverse', inverses[0].diagonal, inverses[1].diagonal);
    for (const inverse of inverses) inverse.dispose();
  }

  /** Several calls that are made before any is awaited. */
  async queue() {
    const calls = [this.solve({ isQueued: true })];
    for (let left = this.random.between(1, 3); left > 0; left--) {
      const { A, call } = this.changeValues();
      calls.push(this.factor.refactorize(A, call), this.solve({ isQueued: true }));
    }
    await Promise.all(calls);
    this.checkPivots();
  }

  /** Goes on with the factor that a file gives back. */
  async reload() {
    const { random, means } = this;
    if (this.isTight) return;
    const pieces = [];
    const file = () => new WritableStream({ start: () => pieces.splice(0), write: (piece) => pieces.push(piece) });
    if ((await mayAbort(random, (signal) => this.factor.save(file(), { signal }))) === ABORTED) return;
    const outOfCore = random.chance(0.3);
    const loaded = await mayAbort(random, (signal) => loadFactor(new Blob(pieces), { ...means, outOfCore, signal }));
    if (loaded === ABORTED) return;
    this.factor.dispose();
    Object.assign(this, { factor: loaded, outOfCore });
    this.checkPivots();
  }

  /** A reader keeps the numbers that it was given, while their owner takes others. */
  async share() {
    if (this.isTight || this.outOfCore) return;
    const reader = await loadFactor(structuredClone(this.factor.share()));
    const life = Object.assign(new Life(this.random, reader, this.versions, this), { version: this.version });
    await Promise.all([life.solve({ isQueued: true }), this.refactorize()]);
    await life.solve();
    life.checkPivots();
    reader.dispose();
  }

  /** The call in flight finishes, and the one behind it is refused. */
  async dispose() {
    const { factor, random } = this;
    if (random.chance(0.5)) return factor.dispose();
    const [solving, behind] = [this.solve({ isQueued: true }), factor.refactorize(this.version.A)];
    factor.dispose();
    // With a Schur complement a solve is two calls, of which the second waits too.
    const finished = this.schur ? assert.rejects(solving, { code: 'DISPOSED' }) : solving;
    await Promise.all([finished, assert.rejects(behind, { code: 'DISPOSED' })]);
  }
}

export async function factorLife(random, place) {
  const grid = new Grid(randomSides(random));
  const method = random.pick('cholesky', 'signed', 'ldl', 'ldl', 'lu', 'lu', 'auto');
  const hasSchur = (method === 'cholesky' || method === 'ldl') && random.chance(0.15);
  const isTight = method !== 'auto' && random.chance(0.15);
  const options = {
    ...(method === 'signed' ? { kind: 'ldl', signs: grid.signs } : { kind: method }),
    ordering: random.pick('auto', 'amd', 'nd'),
    blockSize: random.pick(undefined, undefined, 16, 32),
    backend: random.pick('auto', 'auto', 'auto', 'wasm'),
    deterministic: random.chance(0.3),
    schur: hasSchur ? [0, grid.n - 1] : undefined,
  };
  const drifts = !isTight && !hasSchur && method !== 'signed';
  const versions = versionsOf(random, grid, method, options, drifts);
  const [{ A, call }] = versions;
  const { blockSize, backend, deterministic } = options;
  const means = { blockSize, backend, deterministic, ...place };
  const given = { ...options, ...means, ...call, outOfCore: random.chance(0.2) };
  if (isTight || random.chance(0.2)) given.analysis = await analyze(A, given);
  if (isTight) given.maxMemory = given.analysis.stats.peakBytes;
  const factor = await mayAbort(random, (signal) => factorize(A, { ...given, signal }));
  if (factor !== ABORTED) {
    const tolerance = toleranceFor(method, options);
    const life = new Life(random, factor, versions, { ...options, tolerance, isTight, means });
    life.outOfCore = given.outOfCore;
    life.checkPivots();
    for (let left = random.between(3, 24); left > 0; left--) {
      await life[random.pick(...ACTIONS)]();
      await linger(random);
      if (random.chance(0.25)) await admitThread(random.pick(0, 0, 1, 3));
    }
    await life.dispose();
  }
  for (const { reference } of versions) reference.dispose();
}
