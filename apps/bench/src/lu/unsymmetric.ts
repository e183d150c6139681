import { expandSymmetric } from '@taskfront/sparse';
import { type Contender, inC, taskfront, threadsOf } from '../contest/contenders';
import { Contest, contestRules } from '../contest/contest';
import { bestOf, PHASES } from '../contest/outcome';
import { type Entry, phaseTable } from '../contest/phase-table';
import { problemsIn } from '../problems';
import type { BenchOptions, Cell } from '../suite';
import { type Findings, ratio, type Target } from '../targets';

const QUICK = ['west0479', 'orsirr_1'];
const PEERS = ['UMFPACK', 'MUMPS', 'KLU'];
/** A contender's process factorizes several times. KLU can be the best only where it is quick. */
const TIMEOUT = { KLU: 6000, UMFPACK: 20_000, MUMPS: 40_000 };

export function unsymmetricPeers(options: BenchOptions, notes: string[]): Contender[] {
  const serial = { ...options, threads: [1] };
  const peers = [
    ...inC('umfpack', 'default', options, notes),
    ...inC('mumps', '0 own', options, notes),
    ...inC('mumps', '0', options, notes),
    ...inC('klu', 'default', serial, notes),
  ];
  return peers.map((peer) => ({ ...peer, timeout: TIMEOUT[peer.name as keyof typeof TIMEOUT] }));
}

/** LU against the best of UMFPACK, MUMPS and KLU on each matrix. */
export async function unsymmetric(options: BenchOptions): Promise<Findings> {
  const notes: string[] = [];
  const entries: Entry[] = [];
  const rows: Cell[][] = [];
  const target = (measure: string, sense: Target['sense'], goals: object = {}): Target => ({
    measure,
    results: [],
    sense,
    ...goals,
  });
  const warm = target("Warm matrix to solution, × the best peer's speed", '≥', { mean: 1.2, each: 0.5 });
  const first = target("Matrix to solution, × the best peer's speed", '≥');
  const meshes = target("Refactorization on fronts, × the best peer's speed", '≥', { mean: 2 });
  const circuits = target("Refactorization by columns, × KLU's time", '≤', { each: 2 });
  const errors = target('Backward error', '≤', { each: 1e-14 });
  for (const { name, load } of problemsIn(options, ['general', 'unsymmetric'], QUICK, expandSymmetric)) {
    const ours = [1, undefined].map((expectedFactorizations) =>
      taskfront(threadsOf(options), { kind: 'lu', expectedFactorizations }),
    );
    const contest = new Contest(name, await load(), options.quick);
    contest.run([...ours, ...unsymmetricPeers(options, notes)].map((one) => ({ ...one, width: 1 })));
    notes.push(...contest.failures);
    const [own, best] = [contest.best('Taskfront'), bestOf(PEERS.map((peer) => contest.best(peer)))];
    // No solver has figures for a singular matrix.
    if (!own && !best) continue;
    const ratios = (['totalWarm', 'total', 'refactorization'] as const).map((phase) =>
      ratio(best?.[phase], own?.[phase]),
    );
    warm.results.push([name, ratios[0]]);
    first.results.push([name, ratios[1]]);
    if (own?.method === 'columns')
      circuits.results.push([name, ratio(own.refactorization, contest.best('KLU')?.refactorization)]);
    else meshes.results.push([name, ratios[2]]);
    errors.results.push([name, own?.backwardError ?? null]);
    for (const solver of ['Taskfront', ...PEERS]) entries.push([name, solver, contest.best(solver)]);
    const winner = PEERS.find((peer) => contest.best(peer)?.totalWarm === best?.totalWarm);
    rows.push([name, own?.method ?? null, (best && winner) ?? null, ...ratios]);
  }
  if (rows.length === 0) return { tables: [], targets: [], notes };
  const method = [
    ...contestRules(options.quick),
    'nnz(L) counts L and U. Each solver has its better setting in each phase: Taskfront expects one factorization or the',
    "default number; MUMPS has METIS's permutation, or its own matching and ordering. KLU refactorizes without checks.",
  ];
  const values = [PHASES.totalWarm, PHASES.total, PHASES.refactorization];
  const speedUps = {
    title: 'Unsymmetric matrices: speed-up over the best peer',
    notes: [],
    columns: ['Matrix', 'Taskfront by', 'Best peer', ...values],
    rows,
    chart: { kind: 'bars' as const, label: 'Matrix', values, unit: "× the best peer's speed", reference: 1 },
  };
  const tables = [phaseTable('Unsymmetric matrices by phase, ms', entries, method), speedUps];
  return { tables, targets: [warm, first, meshes, circuits, errors], notes };
}
