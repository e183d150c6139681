// A row for each measurement and for each failure, with the names and units of the JSON.
import type { Measurement, Scaling } from '@taskfront/measure';
import { asText } from '../spreadsheet';

// biome-ignore format: a list
const FIELDS: (keyof Measurement)[] = [
  'phase', 'threads', 'threadsUsed', 'aboveCores', 'runs', 'median', 'min', 'max', 'deviation', 'speedUp', 'efficiency',
  'gflops', 'idleShare', 'backwardError', 'forwardError', 'kind', 'ordering', 'nnzL', 'backend',
];

const quoted = (text: string): string => `"${asText(text).replaceAll('"', '""')}"`;

function line(matrix: string, figures: Partial<Measurement>, failure?: string): string {
  return [quoted(matrix), ...FIELDS.map((field) => figures[field] ?? ''), failure ? quoted(failure) : ''].join(',');
}

export function csvLines(matrices: Scaling[]): string[] {
  const rows = matrices.flatMap(({ matrix, measurements, failures }) => [
    ...measurements.map((one) => line(matrix, one)),
    ...failures.map(({ threads, message }) => line(matrix, { threads }, message)),
  ]);
  return [['matrix', ...FIELDS, 'failure'].join(','), ...rows];
}
