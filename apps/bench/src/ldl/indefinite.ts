import { inC, taskfront, threadsOf } from '../contest/contenders';
import { Contest, contestRules } from '../contest/contest';
import { PHASES } from '../contest/outcome';
import { type Entry, phaseTable } from '../contest/phase-table';
import { chooseProblems, filesIn } from '../problems';
import type { BenchOptions, Cell } from '../suite';
import { type Findings, ratio, type Target } from '../targets';

const COMPARED = ['analysis', 'first', 'refactorization', 'solve', 'total', 'firstWarm', 'totalWarm'] as const;
const QUICK = ['c-24', 'sqd_qpcboei1_3x3_iter10'];

/** LDLᵀ with pivoting against MUMPS. */
export async function indefinite(options: BenchOptions): Promise<Findings> {
  const problems = chooseProblems(
    options,
    options.quick ? QUICK : [...filesIn(options, 'indefinite').keys()],
    'indefinite',
  );
  if (problems.length === 0) {
    const notes = options.only
      ? []
      : ['The comparison with MUMPS was skipped: it needs indefinite/ of --data, or your own files.'];
    return { tables: [], targets: [], notes };
  }
  const notes: string[] = [];
  const entries: Entry[] = [];
  const rows: Cell[][] = [];
  const speeds = COMPARED.map((phase): Target => {
    const mean = ['first', 'refactorization', 'total'].includes(phase) ? 1 : undefined;
    return { measure: `${PHASES[phase]}, × MUMPS's speed`, results: [], sense: '≥', mean };
  });
  const errors: Target = { measure: 'Backward error', results: [], sense: '≤', each: 1e-13 };
  for (const { name, load } of problems) {
    const contenders = [taskfront(threadsOf(options), { kind: 'ldl' }), ...inC('mumps', '2', options, notes)];
    const contest = new Contest(name, await load(), options.quick).run(
      contenders.map((one) => ({ ...one, narrow: true })),
    );
    const [ours, theirs] = [contest.best('Taskfront'), contest.best('MUMPS')];
    const ratios = COMPARED.map((phase) => ratio(theirs?.[phase], ours?.[phase]));
    for (const [k, figure] of ratios.entries()) speeds[k].results.push([name, figure]);
    errors.results.push([name, ours?.backwardError ?? null]);
    entries.push([name, 'Taskfront', ours], [name, 'MUMPS', theirs]);
    rows.push([name, ...ratios, ours?.negative ?? null, theirs?.negative ?? null]);
    notes.push(...contest.failures);
  }
  const method = [
    ...contestRules(options.quick),
    "MUMPS has sym=2 and METIS's permutation. Its attempts with too little workspace are not counted.",
    'Taskfront checks each solution and refines it if need be, within its time; MUMPS does not.',
  ];
  const values = [PHASES.first, PHASES.refactorization, PHASES.total];
  return {
    tables: [
      phaseTable('Indefinite matrices by phase, ms', entries, method),
      {
        title: 'Indefinite matrices: speed-up over MUMPS',
        notes: [],
        columns: ['Matrix', ...COMPARED.map((phase) => PHASES[phase]), 'Negative eigenvalues', "MUMPS's count"],
        rows,
        chart: { kind: 'bars', label: 'Matrix', values, unit: "× MUMPS's speed", reference: 1 },
      },
    ],
    targets: [...speeds, errors],
    notes,
  };
}
