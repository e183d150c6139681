// What `lp --out` writes.
import type { LpResult, MpsProblem } from '@taskfront/lp';
import { printable } from './report';

/** A spreadsheet takes such a cell for a formula, or for quoted text that may hold one. The apostrophe is the mark itself. */
const NOT_PLAIN = /^\s*[=+\-@"']/;
/** It may split a line at commas and semicolons too. A subscript, as in x[1,-2], cannot become a formula. */
const INNER_FORMULA = /(?<=[,;])(?=[\s"]*(?:[=@]|[+-](?![\d.]+(?:[,;]|[\])]*$))))/g;

function asText(name: string): string {
  const text = printable(name).replace(INNER_FORMULA, "'");
  return NOT_PLAIN.test(text) ? `'${text}` : text;
}

/** Tabs part the fields, since names may hold spaces. */
export function* solutionLines({ colNames, rowNames }: MpsProblem, result: LpResult): Generator<string> {
  const { objective, x, reducedCosts, rowActivity, duals } = result;
  yield 'kind\tname\tvalue\tdual';
  yield `objective\t\t${objective}\t`;
  for (const [j, name] of colNames.entries()) yield `column\t${asText(name)}\t${x[j]}\t${reducedCosts[j]}`;
  for (const [i, name] of rowNames.entries()) yield `row\t${asText(name)}\t${rowActivity[i]}\t${duals[i]}`;
}
