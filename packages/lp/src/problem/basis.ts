import { TaskfrontError } from '@taskfront/errors';
import type { Columns } from '../columns';
import { BASIC } from './model';

/** For a row, 'lower' and 'upper' say where its activity is. 'free' is nonbasic at zero. */
export type BasisStatus = 'basic' | 'lower' | 'upper' | 'free';

/** As many entries are 'basic' as there are rows. */
export interface LpBasis {
  columns: BasisStatus[];
  rows: BasisStatus[];
}

/** In the order of the codes in model.ts. */
const STATUSES: BasisStatus[] = ['basic', 'lower', 'upper', 'free'];

export function describeBasis(codes: Uint8Array, cols: number): LpBasis {
  const statuses: BasisStatus[] = [];
  for (let k = 0; k < codes.length; k++) statuses.push(STATUSES[codes[k]]);
  return { columns: statuses.slice(0, cols), rows: statuses.slice(cols) };
}

export function encodeBasis({ columns, rows }: LpBasis, A: Columns): Uint8Array {
  if (columns?.length !== A.cols || rows?.length !== A.rows) {
    throw new TaskfrontError(
      'INVALID_INPUT',
      `The basis has ${columns?.length} columns and ${rows?.length} rows, but the problem has ${A.cols} and ${A.rows}. ` +
        "Append 'lower' for a new column and 'basic' for a new row.",
    );
  }
  const codes = Uint8Array.from([...columns, ...rows], (status) => {
    if (STATUSES.includes(status)) return STATUSES.indexOf(status);
    throw new TaskfrontError(
      'INVALID_INPUT',
      `The basis holds '${status}'; a status is one of ${STATUSES.join(', ')}.`,
    );
  });
  const basic = codes.filter((code) => code === BASIC).length;
  if (basic !== A.rows) {
    const message = `The basis has ${basic} basic entries, and needs one for each of the ${A.rows} rows.`;
    throw new TaskfrontError('INVALID_INPUT', message);
  }
  return codes;
}
