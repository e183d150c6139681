import { eigs } from '@taskfront/linalg';
import { gridMatrix, largestMagnitude } from '@taskfront/sparse';
import { onThreads, threadsOf } from '../contest/contenders';
import { announce, chooseProblems, type Problem } from '../problems';
import type { BenchOptions, Cell } from '../suite';
import { type Findings, ratio, type Target } from '../targets';
import { bestInTurn, timeOf } from '../timing';
import { FILLING } from './filling';
import { findScipy, lesser, type Scipy } from './peers';

const MODES = 20;
/** Of the extreme pairs. */
const COUNTS = [1, 6];

function problemsOf(options: BenchOptions): Problem[] {
  const side = options.quick ? 10 : 40;
  const cube = {
    name: 'cube',
    model: true,
    load: async () => gridMatrix({ size: [side, side, side], stencil: 'faces', unknowns: 1 }),
  };
  const hasCube = options.files.length === 0 && (options.only?.includes(cube.name) ?? true);
  return [...chooseProblems(options, ['shell']), ...(hasCube ? [cube] : [])];
}

async function modes(options: BenchOptions, scipy: Scipy | undefined): Promise<Findings> {
  const rows: Cell[][] = [];
  const time: Target = { measure: "Twenty modes, share of eigsh's time", results: [], sense: '≤', each: 1 / 3 };

  for (const { name, load } of problemsOf(options)) {
    announce(`${name}: eigenpairs`);
    const A = await load();
    let values = new Float64Array(0);
    const ours = await timeOf(async () => {
      ({ values } = await eigs(A, { k: MODES, sigma: 0, ...onThreads(threadsOf(options)) }));
    });
    const plain = scipy?.('eigs', MODES, [A]);
    const tuned = [...new Set([1, threadsOf(options)])].map(
      (threads) => scipy?.('eigs-tuned', MODES, [A], threads)?.milliseconds,
    );
    time.results.push([name, ratio(ours, lesser([plain?.milliseconds, ...tuned]))]);
    const apart = plain ? largestMagnitude(values.map((value, k) => value / plain.values[k] - 1)) : null;
    rows.push([name, A.cols, ours, plain?.milliseconds ?? null, lesser(tuned), apart]);
  }
  const table = {
    title: 'The twenty eigenpairs nearest zero',
    notes: [
      'One run each. Tuned, eigsh gets a SuperLU factor with a symmetric ordering and diagonal pivots, on one BLAS thread or all.',
      'eigsh starts from a random vector, and may miss a copy of a repeated eigenvalue. The difference is then large.',
    ],
    columns: ['Matrix', 'n', 'Taskfront ms', 'eigsh ms', 'Tuned eigsh ms', 'Largest relative difference'],
    rows,
  };
  return { tables: rows.length > 0 ? [table] : [], targets: [time], notes: [] };
}

async function extremes(options: BenchOptions, scipy: Scipy | undefined): Promise<Findings> {
  const rows: Cell[][] = [];
  const time: Target = {
    measure: "Extreme pairs by products, share of eigsh's time",
    results: [],
    sense: '≤',
    each: 1.5,
  };
  const threads = threadsOf(options);
  const chosen = FILLING.filter(({ name }) => options.files.length === 0 && (options.only?.includes(name) ?? true));
  for (const { name, which, make } of options.quick && !options.only ? chosen.slice(0, 1) : chosen) {
    const A = make(options.quick);
    for (const k of COUNTS) {
      announce(`${name}: the ${k} ${which}`);
      let [values, counted] = [new Float64Array(0), true];
      const call = async (): Promise<void> => {
        ({ values, counted } = await eigs(A, { k, which, count: false, ...onThreads(threads) }));
      };
      const first = await timeOf(call);
      const [again] = await bestInTurn([call], { runs: 2, milliseconds: 0, enough: 0 });
      const ours = Math.min(first, again);
      const peers = [...new Set([1, threads])].map((blas) => scipy?.(which, k, [A], blas));
      const [peer, theirs] = [peers[0], lesser(peers.map((run) => run?.milliseconds))];
      const apart = peer ? largestMagnitude(values.map((value, c) => value - peer.values[c])) : null;
      time.results.push([`${name}, k = ${k}`, ratio(ours, theirs)]);
      rows.push([name, A.cols, `${k} ${which}`, counted ? 'factor' : 'products', first, ours, theirs, apart]);
    }
  }
  const table = {
    title: 'Extreme eigenpairs of matrices that fill badly, under count: false',
    notes: [
      'The best of three runs each. eigsh multiplies by the matrix in compressed rows, on one BLAS thread or all.',
    ],
    columns: ['Matrix', 'n', 'Pairs', 'By', 'First run ms', 'Taskfront ms', 'eigsh ms', 'Largest difference'],
    rows,
  };
  return { tables: rows.length > 0 ? [table] : [], targets: [time], notes: [] };
}

export async function eigenpairs(options: BenchOptions): Promise<Findings> {
  const notes: string[] = [];
  const scipy = findScipy(options, notes);
  const parts = [await modes(options, scipy), await extremes(options, scipy)];
  return { tables: parts.flatMap(({ tables }) => tables), targets: parts.flatMap(({ targets }) => targets), notes };
}
