// What `lp --out` writes.
import type { LpResult, MpsProblem } from '@taskfront/lp';
import { asText } from './spreadsheet';

/** Tabs part the fields, since names may hold spaces. */
export function* solutionLines({ colNames, rowNames }: MpsProblem, result: LpResult): Generator<string> {
  const { objective, x, reducedCosts, rowActivity, duals } = result;
  yield 'kind\tname\tvalue\tdual';
  yield `objective\t\t${objective}\t`;
  for (const [j, name] of colNames.entries()) yield `column\t${asText(name)}\t${x[j]}\t${reducedCosts[j]}`;
  for (const [i, name] of rowNames.entries()) yield `row\t${asText(name)}\t${rowActivity[i]}\t${duals[i]}`;
}
