// A sweep as tables, for the terminal and the page.
import { defaultThreads } from '@taskfront/runtime';
import type { Cell, Table } from '../report/table';
import { formatCell } from '../report/text';
import { WRONG, WRONG_X } from './known-system';
import { type Measurement, PHASES, type Scaling } from './measurement';
import { type Effort, SHORTEST_FOR_IDLE } from './timer';

const percent = (share: number | null): Cell => (share === null ? null : Math.round(100 * share));

const COLUMNS: Record<string, (one: Measurement) => Cell> = {
  Phase: ({ phase }) => PHASES[phase],
  Threads: ({ threads }) => threads,
  Runs: ({ runs }) => runs,
  ms: ({ median }) => 1000 * median,
  '± %': ({ deviation, median }) => percent(deviation === null ? null : deviation / median),
  'Speed-up': ({ speedUp }) => speedUp,
  'Efficiency, %': ({ efficiency }) => percent(efficiency),
  'GFLOP/s': ({ gflops }) => gflops,
  'Idle, %': ({ idleShare }) => percent(idleShare),
  'Backward error': ({ backwardError }) => backwardError,
  'Error of x': ({ forwardError }) => forwardError,
};

const remarksOn = ({ aboveCores, threads, threadsUsed, phase }: Measurement): string =>
  [aboveCores && 'above cores', phase !== 'analyze' && threadsUsed < threads && `used ${threadsUsed}`]
    .filter(Boolean)
    .join(', ');

function describe({ size, measurements }: Scaling): string[] {
  if (!size) return [];
  const shape = `${formatCell(size.rows)} × ${formatCell(size.cols)}${size.complex ? ', complex' : ''}`;
  const counts = new Map<string, Set<number>>();
  for (const { kind, ordering, nnzL, backend, threads } of measurements) {
    const factor = `${kind}, ordering ${ordering}, nnz(L) ${formatCell(nnzL)}, ${backend} back end`;
    counts.set(factor, (counts.get(factor) ?? new Set<number>()).add(threads));
  }
  const factors = [...counts].map(
    ([factor, on]) => `Factor${counts.size > 1 ? ` on ${[...on].join(', ')}` : ''}: ${factor}.`,
  );
  if (new Set(measurements.map(({ ordering }) => ordering)).size > 1)
    factors.push('The speed-ups include that change of ordering. To measure the threads alone, name one ordering.');
  return [`${shape}, ${formatCell(size.nnz)} stored ${size.nnz === 1 ? 'entry' : 'entries'}.`, ...factors];
}

export function scalingTable(scaling: Scaling): Table {
  const { matrix, measurements, failures } = scaling;
  const sorted = Object.keys(PHASES).flatMap((name) => measurements.filter(({ phase }) => phase === name));
  const columns = sorted.some(remarksOn) ? { ...COLUMNS, Note: remarksOn } : COLUMNS;
  const failed = failures.map(({ threads, message }) => `Failed${threads ? ` at count ${threads}` : ''}: ${message}`);
  return {
    title: `${matrix} by thread count, measured`,
    notes: [...describe(scaling), ...failed],
    columns: Object.keys(columns),
    rows: sorted.map((one) => Object.values(columns).map((cell) => cell(one))),
    chart: { kind: 'lines', x: 'Threads', y: 'Speed-up', series: 'Phase', ideal: true, cores: defaultThreads() },
  };
}

export function methodTable({ runs, seconds }: Effort): Table {
  const notes = [
    `ms is the median of at least ${runs} ${runs === 1 ? 'run' : 'runs'} and ${seconds} s, and ± % their standard deviation. The threads have started before.`,
    'Speed-up and efficiency are over the least count. GFLOP/s counts the flops of the factor, or of its triangular solves.',
    "Idle is 1 − the process's CPU time / (threads × elapsed time). Spinning counts as work, and waiting for a core as idle.",
    `Each count solves for a known x. A backward error over ${WRONG.square} fails it (${WRONG.rectangular.toExponential()} if A is not square), as does an error of x over ${WRONG_X.toExponential()} in a model.`,
    `– is not measured: flops of an analysis, spread of one run, idle share of under ${SHORTEST_FOR_IDLE} ms, error of an x that is not unique.`,
  ];
  return { title: 'How it was measured', notes, columns: [], rows: [] };
}
