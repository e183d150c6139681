// Random tasks on slices of a few arrays, and what they give when they run one by one.
import { SparseMatrix } from 'taskfront';
import { commute, read, readWrite, reduce } from 'taskfront/runtime';
import { add, mix, mixMatrix, partsOf, raise } from './codelets.js';

const LENGTH = 12;
const maximum = (handle) => reduce(handle, { start: 'lowest', combine: 'larger' });

/** Each kind's codelet, and its mode on what it changes. Only `mix` may read the array that it changes. */
const KINDS = {
  mix: ['mix', readWrite],
  add: ['add', commute],
  sum: ['add', reduce],
  maximum: ['raise', maximum],
  split: ['split', readWrite],
  splitSum: ['split', reduce],
  matrix: ['mixMatrix', readWrite],
  temporary: ['mix', readWrite],
};

function runInOrder(name, views, numbers) {
  ({ add, mix, mixMatrix, raise, split: add })[name](views, numbers);
  if (name !== 'split') return;
  for (const [nested, accesses, own] of partsOf(views, numbers))
    runInOrder(
      nested,
      accesses.map(([, view]) => view),
      own,
    );
}

export const overlap = (a, b) => a.array === b.array && Math.max(a.from, b.from) < Math.min(a.to, b.to);

export class FlowModel {
  recorded = [];

  constructor(runtime, random) {
    this.runtime = runtime;
    this.random = random;
    this.handles = Array.from({ length: random.between(2, 6) }, () => runtime.vector(LENGTH, Int32Array));
    this.arrays = this.handles.map(() => new Int32Array(LENGTH));
    this.matrix = runtime.register(
      SparseMatrix.fromDense([
        [1, random.between(2, 9)],
        [0, 3],
      ]).toShared(),
    );
    // Long groups of one kind, or of whole arrays, come only with a bias.
    this.favourite = random.pick(...Object.keys(KINDS));
    [this.bias, this.wholeShare] = [random.pick(0, 0.5, 0.9), random.pick(0.1, 0.5, 1)];
  }

  part(array = this.random.between(0, this.handles.length - 1)) {
    const { random } = this;
    if (random.chance(this.wholeShare)) return { array, from: 0, to: LENGTH, isWhole: true };
    const from = random.between(0, LENGTH - 1);
    return { array, from, to: Math.min(LENGTH, from + random.between(1, 6)) };
  }

  tasks(kinds = Object.keys(KINDS)) {
    const { random, handles } = this;
    return Array.from({ length: random.between(1, random.pick(3, 30, 200)) }, () => {
      const kind = kinds.includes(this.favourite) && random.chance(this.bias) ? this.favourite : random.pick(...kinds);
      const source = this.part();
      const target = this.part(
        (source.array + random.between(kind === 'mix' ? 0 : 1, handles.length - 1)) % handles.length,
      );
      return { kind, source, target, numbers: [random.between(0, 9999), 3, Number(kind === 'splitSum')] };
    });
  }

  handleOf({ array, from, to, isWhole }) {
    return isWhole ? this.handles[array] : this.runtime.slice(this.handles[array], from, to);
  }

  /** Whether the graph needs its handle. */
  isRecorded({ array, from, to }) {
    const isSame = (other) => other.array === array && other.from === from && other.to === to;
    return this.recorded.some(({ source, target }) => isSame(source) || isSame(target));
  }

  expected({ array, from, to }) {
    return this.arrays[array].subarray(from, to);
  }

  /** `to` is the runtime or a graph. If the task took a temporary, returns the promise of its end. */
  submit(to, { kind, source, target, numbers }) {
    const [name, mode] = KINDS[kind];
    const from = kind === 'matrix' ? this.matrix : this.handleOf(source);
    if (kind === 'temporary') {
      const temporary = this.runtime.temporary(this.random.pick(4, 2 ** 20), Int32Array);
      to.submit('mix', [read(from), readWrite(this.runtime.slice(temporary, 1, 3))], numbers);
      to.submit('mix', [read(this.runtime.slice(temporary, 0, 4)), readWrite(this.handleOf(target))], numbers);
      return this.runtime.unregister(temporary);
    }
    to.submit(name, [read(from), mode(this.handleOf(target))], numbers);
  }

  follow({ kind, source, target, numbers }) {
    let from = kind === 'matrix' ? this.matrix.view : this.expected(source);
    if (kind === 'temporary') {
      const temporary = new Int32Array(4);
      mix([from, temporary.subarray(1, 3)], numbers);
      from = temporary;
    }
    runInOrder(KINDS[kind][0], [from, this.expected(target)], numbers);
  }
}
