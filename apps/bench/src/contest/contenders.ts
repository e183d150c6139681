import { fileURLToPath } from 'node:url';
import type { FactorOptions } from '@taskfront/multifrontal';
import { defaultThreads } from '@taskfront/runtime';
import { buildPeer, type NativePeer } from '../native-peer';
import type { BenchOptions } from '../suite';
import type { Repeats } from '../timing';
import type { Setting } from './solvers';

/** A solver with one setting, as a process to start. */
export interface Contender {
  name: string;
  command: string[];
  setting: string;
  threads: number;
  /** The right-hand sides of the solve with many. With 1 it is left out. */
  width?: number;
  /** With no `runs`, it times no refactorization; with no `milliseconds`, no warm start. */
  repeats?: Partial<Repeats>;
  /** Makes it run in the first round alone, and for at most this many milliseconds. */
  patience?: number;
  /** Milliseconds after which it is stopped, where it cannot be the best. */
  timeout?: number;
}

export const PEER_NAMES = ['pardiso', 'cholmod', 'mumps', 'umfpack', 'klu', 'spqr', 'scipy', 'mathjs'] as const;
export type PeerName = (typeof PEER_NAMES)[number];

const MKL = process.env.MKLROOT ?? process.env.CONDA_PREFIX ?? '/usr';

const DRIVERS: Record<Exclude<PeerName, 'mathjs' | 'scipy'> | 'umfpack complex', NativePeer> = {
  pardiso: {
    name: 'PARDISO',
    source: 'pardiso-solve.c',
    // biome-ignore format: a list
    flags: [
      `-I${MKL}/include`, `-L${MKL}/lib`, `-Wl,-rpath,${MKL}/lib`, '-rdynamic', '-Wl,--no-as-needed', '-lmkl_intel_lp64',
      '-lmkl_intel_thread', '-lmkl_core', '-liomp5', '-lm',
    ],
    packages: { command: 'micromamba create -p ~/mkl -c conda-forge mkl-devel mkl-include && export MKLROOT=~/mkl' },
  },
  cholmod: {
    name: 'CHOLMOD',
    source: 'cholmod-solve.c',
    flags: ['-I/usr/include/suitesparse', '-rdynamic', '-lcholmod'],
    packages: 'libsuitesparse-dev libopenblas-dev',
  },
  umfpack: {
    name: 'UMFPACK',
    source: 'umfpack-solve.c',
    flags: ['-I/usr/include/suitesparse', '-lumfpack'],
    packages: 'libsuitesparse-dev libopenblas-dev',
  },
  'umfpack complex': {
    name: 'UMFPACK',
    source: 'umfpack-complex.c',
    flags: ['-I/usr/include/suitesparse', '-lumfpack'],
    packages: 'libsuitesparse-dev libopenblas-dev',
  },
  spqr: {
    name: 'SPQR',
    source: 'spqr-solve.c',
    flags: ['-I/usr/include/suitesparse', '-rdynamic', '-lspqr', '-lcholmod'],
    packages: 'libsuitesparse-dev libopenblas-dev',
  },
  klu: {
    name: 'KLU',
    source: 'klu-solve.c',
    flags: ['-I/usr/include/suitesparse', '-lklu'],
    packages: 'libsuitesparse-dev',
  },
  mumps: {
    name: 'MUMPS',
    source: 'mumps-solve.c',
    flags: ['-ldmumps_seq', '-lmetis'],
    packages: 'libmumps-seq-dev libmetis-dev libopenblas-dev',
  },
};

export const threadsOf = ({ threads }: BenchOptions): number => threads[threads.length - 1];
export const wants = ({ peers }: BenchOptions, peer: PeerName): boolean => peers?.includes(peer) ?? true;

/** On all the host's cores, the option is left out as users leave it. */
export function onThreads(threads: number): { threads?: number } {
  return threads === defaultThreads() ? {} : { threads };
}

export function inJavaScript(name: string, setting: Setting, threads = 1): Contender {
  const script = fileURLToPath(new URL('bench-contender.js', DIST_URL));
  return { name, command: [process.execPath, '--expose-gc', script], setting: JSON.stringify(setting), threads };
}

export function taskfront(threads: number, options: FactorOptions = {}): Contender {
  return inJavaScript('Taskfront', { solver: 'taskfront', options: { ...onThreads(threads), ...options } }, threads);
}

/** The peer on one BLAS thread and on all. One that is not installed leaves a note in their place. */
export function inC(peer: keyof typeof DRIVERS, setting: string, options: BenchOptions, notes: string[]): Contender[] {
  if (!wants(options, peer.split(' ')[0] as PeerName)) return [];
  const built = buildPeer(DRIVERS[peer]);
  if ('skipped' in built) {
    if (!notes.includes(built.skipped)) notes.push(built.skipped);
    return [];
  }
  const { name } = DRIVERS[peer];
  return [...new Set([1, threadsOf(options)])].map((threads) => ({ name, command: [built.path], setting, threads }));
}
