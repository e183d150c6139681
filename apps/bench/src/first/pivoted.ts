// `solve` on indefinite and unsymmetric matrices, against the best peer on each.
import { expandSymmetric } from '@taskfront/sparse';
import { type Contender, inC } from '../contest/contenders';
import { Contest } from '../contest/contest';
import { bestOf } from '../contest/outcome';
import { unsymmetricPeers } from '../lu/unsymmetric';
import { type Problem, problemsIn } from '../problems';
import type { BenchOptions, Cell } from '../suite';
import type { Findings, Target } from '../targets';
import { solveContender } from './definite';

/** A peer that takes longer than this is not the best on any of the public matrices. */
const TIMEOUT = 12_000;

export async function pivoted(options: BenchOptions): Promise<Findings> {
  if (options.files.length > 0) return { tables: [], targets: [], notes: [] };
  const notes: string[] = [];
  const rows: Cell[][] = [];
  const ours = solveContender(options);
  const compare = async (kind: string, problems: Problem[], peers: () => Contender[]): Promise<Target> => {
    const results: Target['results'] = [];
    for (const { name, load } of problems) {
      const others = peers().map((peer) => ({ ...peer, width: 1, repeats: ours.repeats, timeout: TIMEOUT }));
      const contest = new Contest(name, await load(), options.quick).run([ours, ...others]);
      notes.push(...contest.failures.filter((failure) => !failure.includes('was stopped')));
      const [own, best] = [contest.best('solve'), bestOf(others.map((peer) => contest.best(peer.name)))];
      // A singular matrix is refused.
      if (!own && contest.failures.some((failure) => /^solve .* singular/.test(failure))) continue;
      const winner = others.find((peer) => best && contest.best(peer.name)?.total === best.total)?.name;
      const cells = [winner, own?.total, best?.total, own?.totalWarm, best?.totalWarm];
      rows.push([name, kind, ...cells.map((cell) => cell ?? null)]);
      results.push([name, own && best ? own.total - best.total : null]);
    }
    return { measure: `Cold ${kind}, ms behind the best peer`, results, sense: '≤', each: 100, signed: true };
  };
  const mumps = (): Contender[] => ['2', '2 own'].flatMap((setting) => inC('mumps', setting, options, notes));
  const targets = [
    await compare('LDLᵀ', problemsIn(options, ['kkt'], ['kkt_DTOC3']), mumps),
    await compare('LU', problemsIn(options, ['general'], ['powersim'], expandSymmetric), () =>
      unsymmetricPeers(options, notes),
    ),
  ];
  const table = {
    title: 'Indefinite and unsymmetric matrices, from matrix to solution, ms',
    notes: ["The best of MUMPS with its own ordering or METIS's, and for an LU, of UMFPACK and KLU too."],
    columns: ['Matrix', 'Kind', 'Best peer', 'Cold', "The peer's cold", 'Warm', "The peers' warm"],
    rows,
  };
  return { tables: rows.length > 0 ? [table] : [], targets, notes };
}
