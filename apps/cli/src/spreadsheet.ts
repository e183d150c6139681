// Keeps a user's text from running as a formula, in a file that a spreadsheet may open.
import { printable } from './report';

/** A spreadsheet takes such a cell for a formula, or for quoted text that may hold one. The apostrophe is the mark itself. */
const NOT_PLAIN = /^\s*[=+\-@"']/;
/** It may split a line at commas and semicolons too. A subscript, as in x[1,-2], cannot become a formula. */
const INNER_FORMULA = /(?<=[,;])(?=[\s"]*(?:[=@]|[+-](?![\d.]+(?:[,;]|[\])]*$))))/g;

export function asText(name: string): string {
  const text = printable(name).replace(INNER_FORMULA, "'");
  return NOT_PLAIN.test(text) ? `'${text}` : text;
}
