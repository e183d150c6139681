// The peers of problems that the contest's checks do not fit. They run in processes of their own, and Taskfront in this one.
import { spawnSync } from 'node:child_process';
import type { SparseMatrix } from '@taskfront/sparse';
import { type Contender, threadsOf, wants } from '../contest/contenders';
import { fileOf } from '../contest/contest';
import { bestOf, type Outcome } from '../contest/outcome';
import { readBuffer, writeSystem } from '../contest/system-file';
import { peerFile, runPeer } from '../native-peer';
import type { BenchOptions } from '../suite';
import type { Repeats } from '../timing';

/** The best times of the contenders on the system in `fileOf('problem')`, and the last one's solution. */
export function bestInC(
  contenders: Contender[],
  { runs, milliseconds, enough }: Repeats,
): (Outcome & { x: Float64Array }) | undefined {
  const outcomes = contenders.map(({ command, setting, threads }) => {
    const args = [fileOf('problem'), fileOf('solution'), 1, runs, milliseconds, enough, setting];
    return runPeer<Outcome>(command[0], args, { OPENBLAS_NUM_THREADS: String(threads) });
  });
  const best = bestOf(outcomes);
  return best && { ...best, x: new Float64Array(readBuffer(fileOf('solution'))) };
}

export interface FromScipy {
  milliseconds: number;
  values: number[];
}

export type Scipy = (job: string, count: number, matrices: SparseMatrix[], threads?: number) => FromScipy;

/** If SciPy is missing, it leaves a note. */
export function findScipy(options: BenchOptions, notes: string[]): Scipy | undefined {
  if (!wants(options, 'scipy')) return undefined;
  const python = ['python3', '/usr/bin/python3'].find((name) => spawnSync(name, ['-c', 'import scipy']).status === 0);
  if (python === undefined) notes.push('SciPy skipped: apt-get install python3-scipy libopenblas-dev');
  if (python === undefined) return undefined;
  return (job, count, matrices, threads = threadsOf(options)) => {
    const files = matrices.map((A, k) => {
      writeSystem(fileOf(`matrix${k}`), { A, b: new Float64Array(A.rows) });
      return fileOf(`matrix${k}`);
    });
    return runPeer(python, [peerFile('scipy-peer.py'), job, count, ...files], {
      OPENBLAS_NUM_THREADS: String(threads),
    });
  };
}

export const lesser = (figures: (number | undefined)[]): number | null =>
  figures.reduce<number | null>(
    (least, figure) => (figure === undefined ? least : Math.min(least ?? figure, figure)),
    null,
  );
