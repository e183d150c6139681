// An example's dense factorization on the built package, against LAPACK's in OpenBLAS.
import { buildPeer, runPeer } from '../native-peer';
import type { Table } from '../suite';
import { bestTime } from './timing';

/** The contenders take turns, so that the host's drift falls on all alike. */
const ROUNDS = 5;

const OPENBLAS = { name: 'OpenBLAS', source: 'lapack-factor.c', flags: ['-lopenblas'], packages: 'libopenblas-dev' };

interface Contender {
  name: string;
  /** Not timed. */
  prepare(): void | Promise<void>;
  run(): Promise<unknown>;
}

interface Race {
  title: string;
  note: string;
  routine: 'dpotrf' | 'dgetrf';
  flops: number;
  /** They run from the last to the first, whose result is checked. */
  contenders: Contender[];
  /** The numbers that peers/lapack-factor.c prints of its own result. */
  checks(): number[];
  tolerance: number;
}

interface Outcome {
  milliseconds: number;
  checks: number[];
}

export const orderOf = (quick: boolean): number => (quick ? 400 : 4000);

function compare({ routine, checks, tolerance }: Race, theirs: number[]): void {
  checks().forEach((ours, k) => {
    if (Math.abs(ours - theirs[k]) < tolerance) return;
    throw new Error(`Check ${k} of the factor is ${ours}, and OpenBLAS's ${routine} has ${theirs[k]}.`);
  });
}

export async function againstLapack(race: Race, threads: number, quick: boolean): Promise<Table> {
  const { contenders, routine } = race;
  const [n, rounds, repeats] = [orderOf(quick), quick ? 1 : ROUNDS, quick ? 1 : 4];
  const peer = buildPeer(OPENBLAS);
  const best = contenders.map(() => Number.POSITIVE_INFINITY);
  let theirs: number | undefined;
  for (let round = 0; round < rounds; round++) {
    for (const [k, { run, prepare }] of [...contenders.entries()].reverse()) {
      best[k] = Math.min(best[k], await bestTime(run, repeats, prepare));
    }
    if (!('path' in peer)) continue;
    const outcome = runPeer<Outcome>(peer.path, [routine, n, repeats], { OPENBLAS_NUM_THREADS: String(threads) });
    compare(race, outcome.checks);
    theirs = Math.min(outcome.milliseconds, theirs ?? Number.POSITIVE_INFINITY);
  }
  const row = (name: string, time: number) => [name, time, race.flops / 1e6 / time, theirs ? theirs / time : null];
  return {
    title: `${race.title} of order ${n}, on ${threads} threads`,
    notes: [race.note, ...('skipped' in peer ? [peer.skipped] : [])],
    columns: ['Code', 'ms', 'GFLOP/s', '× as fast as OpenBLAS'],
    rows: [
      ...contenders.map(({ name }, k) => row(name, best[k])),
      ...(theirs ? [row(`OpenBLAS ${routine}`, theirs)] : []),
    ],
    chart: { kind: 'bars', label: 'Code', values: ['GFLOP/s'], unit: 'GFLOP/s' },
  };
}
