import { BlockMatrix } from '@taskfront/sparse';
import { inC, inJavaScript } from '../contest/contenders';
import { Contest } from '../contest/contest';
import { stepTime } from '../contest/outcome';
import { type Entry, phaseTable } from '../contest/phase-table';
import type { BenchOptions } from '../suite';
import { type Findings, ratio, type Target } from '../targets';

/** Slightly soft joints make the matrix quasi-definite, so that a solver without pivoting may reorder it. */
const COMPLIANCE = 1e-4;

const block = (rows: number, cols: number, entry: (r: number, c: number) => number): number[][] =>
  Array.from({ length: rows }, (_, r) => Array.from({ length: cols }, (_, c) => entry(r, c)));

/** Bodies of 6 unknowns; each but the first is followed by its joint, of 1 to 5 rows, to the one before. */
function chainMatrix(bodies: number): BlockMatrix {
  const K = new BlockMatrix();
  for (let k = 0, previous = -1; k < bodies; k++) {
    const body = K.addColumn(6);
    K.set(
      body,
      body,
      block(6, 6, (r, c) => (r === c ? 2 : 0) + Math.cos(k + r + c) / 4),
    );
    if (previous >= 0) {
      const rows = 1 + (k % 5);
      const joint = K.addColumn(rows);
      K.set(
        joint,
        joint,
        block(rows, rows, (r, c) => (r === c ? -COMPLIANCE : 0)),
      );
      K.set(
        joint,
        previous,
        block(rows, 6, (r, c) => (r === c ? 1 : 0) + Math.sin(k + 7 * r + c) / 4),
      );
      K.set(
        joint,
        body,
        block(rows, 6, (r, c) => (r === c ? -1 : 0) + Math.sin(k + r + 5 * c) / 4),
      );
    }
    previous = body;
  }
  return K;
}

/** A time step of a multibody simulation against CHOLMOD's simplicial LDLᵀ. */
export function chain(options: BenchOptions): Findings {
  if (options.files.length > 0 || options.only?.includes('chain') === false)
    return { tables: [], targets: [], notes: [] };
  const bodies = options.quick ? 50 : 1000;
  const notes: string[] = [];
  const setting = { solver: 'taskfront', sync: true } as const;
  const ours = [
    inJavaScript('Taskfront, pivoting', { ...setting, options: { kind: 'ldl' } }),
    inJavaScript('Taskfront, signs', { ...setting, options: { kind: 'ldl' }, signed: true }),
  ];
  const serial = { ...options, threads: [1] };
  const peers = ['ldl', 'ldl-natural'].flatMap((method) => inC('cholmod', method, serial, notes));
  const contest = new Contest('chain', chainMatrix(bodies).toSparse(), options.quick);
  contest.run([...ours, ...peers].map((one) => ({ ...one, width: 1 })));
  const entries = [...ours.map(({ name }) => name), 'CHOLMOD'].map(
    (name): Entry => ['chain', name, contest.best(name)],
  );
  const targets = ours.map(({ name }): Target => {
    const slowdown = ratio(stepTime(contest.best(name)), stepTime(contest.best('CHOLMOD')));
    return { measure: `Chain step (${name}), × CHOLMOD's time`, results: [['chain', slowdown]], sense: '≤', each: 2 };
  });
  const method = [
    'A step is a refactorization and a solve, on the calling thread. Taskfront keeps each block together and checks each solution.',
    "CHOLMOD's simplicial LDLᵀ neither pivots nor checks. It gets the better of its own ordering and the given one.",
  ];
  const table = phaseTable(`A chain of ${bodies} rigid bodies, ms`, entries, method);
  return { tables: [table], targets, notes: [...notes, ...contest.failures] };
}
