// The fields of one line of plain or CSV text.
import type { DecimalMark } from '../request';

/** How a number starts, well written or not. A line with no such field, above the first number, is a heading. */
const NUMERIC = /^#|^[^\p{L}\d]{0,3}\d|^[+-]?(nan|inf|infinity|na|n\/a|null)$/iu;

export const looksNumeric = (field: string): boolean => NUMERIC.test(field);

export const isText = (field: string): boolean => !looksNumeric(field) && /\p{L}/u.test(field);

export function delimiterOf(line: string, decimal?: DecimalMark): string {
  const bare = withoutQuoted(line);
  const candidates = decimal === ',' && !line.includes('"') ? [';', '\t'] : [';', '\t', ','];
  const found = candidates.find((mark) => bare.trim().includes(mark)) ?? ' ';
  // Tabs that come in runs, or indent, only line the columns up.
  return found === '\t' && /^\t|\t\t/.test(bare.trimEnd()) ? ' ' : found;
}

const withoutQuoted = (line: string): string => line.replace(/"[^"]*"/g, '""');

/** The fields without their quotes, and without the empty ones that spreadsheets leave at the end. */
export function split(line: string, delimiter: string): string[] {
  const text = delimiter === ' ' ? line.trim().replace(/[ \t]{2,}|\t/g, ' ') : line;
  const fields = text.includes('"') ? splitOutsideQuotes(text, delimiter) : text.split(delimiter);
  for (let k = 0; k < fields.length; k++) {
    const field = fields[k].trim();
    fields[k] = field.length > 1 && field[0] === '"' && field.endsWith('"') ? field.slice(1, -1).trim() : field;
  }
  while (fields.at(-1) === '') fields.pop();
  return fields;
}

function splitOutsideQuotes(text: string, delimiter: string): string[] {
  const fields: string[] = [];
  for (let k = 0, start = 0, quoted = false; k <= text.length; k++) {
    if (text[k] === '"') quoted = !quoted;
    if (k < text.length && (quoted || text[k] !== delimiter)) continue;
    fields.push(text.slice(start, k));
    start = k + 1;
  }
  return fields;
}
