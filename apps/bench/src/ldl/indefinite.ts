import { inC, taskfront, threadsOf } from '../contest/contenders';
import { Contest, contestRules } from '../contest/contest';
import { PHASES } from '../contest/outcome';
import { type Entry, phaseTable } from '../contest/phase-table';
import { problemsIn } from '../problems';
import type { BenchOptions, Cell } from '../suite';
import { type Findings, ratio, type Target } from '../targets';

const COMPARED = ['analysis', 'first', 'refactorization', 'solve', 'total', 'firstWarm', 'totalWarm'] as const;
const QUICK = ['c-24', 'sqd_qpcboei1_3x3_iter10'];

const mebibytes = (bytes: number | undefined): number | null => ratio(bytes, 2 ** 20);

/** LDLᵀ with pivoting against MUMPS. */
export async function indefinite(options: BenchOptions): Promise<Findings> {
  const problems = problemsIn(options, ['kkt', 'indefinite'], QUICK);
  if (problems.length === 0) {
    const notes = options.only
      ? []
      : ['The comparison with MUMPS was skipped: it needs kkt/ or indefinite/ of --data, or your own files.'];
    return { tables: [], targets: [], notes };
  }
  const notes: string[] = [];
  const entries: Entry[] = [];
  const rows: Cell[][] = [];
  const speeds = COMPARED.map((phase): Target => {
    const goals =
      phase === 'firstWarm' ? { mean: 3, each: 1.2 } : { mean: phase === 'refactorization' ? 1 : undefined };
    return { measure: `${PHASES[phase]}, × MUMPS's speed`, results: [], sense: '≥', ...goals };
  });
  const memory: Target = { measure: "Predicted memory, × MUMPS's measured", results: [], sense: '≤', each: 1.5 };
  const resident: Target = {
    measure: "Resident memory with Node's compiler and threads, × MUMPS's",
    results: [],
    sense: '≤',
  };
  const errors: Target = { measure: 'Backward error', results: [], sense: '≤', each: 1e-14 };
  for (const { name, load } of problems) {
    const contenders = [taskfront(threadsOf(options), { kind: 'ldl' }), ...inC('mumps', '2', options, notes)];
    const contest = new Contest(name, await load(), options.quick).run(contenders.map((one) => ({ ...one, width: 1 })));
    const [ours, theirs] = [contest.best('Taskfront'), contest.best('MUMPS')];
    const ratios = COMPARED.map((phase) => ratio(theirs?.[phase], ours?.[phase]));
    for (const [k, figure] of ratios.entries()) speeds[k].results.push([name, figure]);
    memory.results.push([name, ratio(ours?.predictedBytes, theirs?.growth)]);
    resident.results.push([name, ratio(ours?.growth, theirs?.growth)]);
    errors.results.push([name, ours?.backwardError ?? null]);
    entries.push([name, 'Taskfront', ours], [name, 'MUMPS', theirs]);
    rows.push([
      name,
      ...ratios,
      mebibytes(ours?.predictedBytes),
      mebibytes(ours?.growth),
      mebibytes(theirs?.growth),
      ours?.negative ?? null,
      theirs?.negative ?? null,
    ]);
    notes.push(...contest.failures);
  }
  const method = [
    ...contestRules(options.quick),
    "MUMPS has sym=2 and METIS's permutation. Its attempts with too little workspace are not counted.",
    'Taskfront checks each solution and refines it if need be, within its time; MUMPS does not.',
  ];
  const values = [PHASES.firstWarm, PHASES.refactorization, PHASES.totalWarm];
  return {
    tables: [
      phaseTable('Indefinite matrices by phase, ms', entries, method),
      {
        title: 'Indefinite matrices: speed-up over MUMPS',
        notes: [],
        columns: [
          'Matrix',
          ...COMPARED.map((phase) => PHASES[phase]),
          'peakBytes, MiB',
          'Resident MiB',
          "MUMPS's MiB",
          'Negative eigenvalues',
          "MUMPS's count",
        ],
        rows,
        chart: { kind: 'bars', label: 'Matrix', values, unit: "× MUMPS's speed", reference: 1 },
      },
    ],
    targets: [...speeds, memory, resident, errors],
    notes,
  };
}
