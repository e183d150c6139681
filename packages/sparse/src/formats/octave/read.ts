// The text that Octave's `save` writes by default: each variable under a "# name" and a "# type" line.
import type { Contents } from '../dense-array';
import type { TextScanner } from '../input/text-scanner';
import { NO_COMPLEX, type Request } from '../request';
import { chooseVariable } from '../variables';
import { keywordOf } from './lines';
import { isOctaveType, listVariables, plainType } from './variables';

/** `lines` are the first that are not blank. A table may have comments named so too, but not as Octave goes on. */
export function isOctave(lines: string[]): boolean {
  const first = lines.findIndex((line) => keywordOf(line)?.key === 'name' || /^\s*[+-]?\.?\d/.test(line));
  const [name, type, size] = first < 0 ? [] : lines.slice(first, first + 3).map(keywordOf);
  if (name === undefined) return false;
  if (lines.slice(0, first).some((line) => /^\s*[#%] Created by Octave/i.test(line))) return true;
  const word = type?.key === 'type' ? plainType(type.value) : '';
  return isOctaveType(word) && (size !== undefined || !word.endsWith('matrix'));
}

export async function parseOctave(text: TextScanner, request: Request): Promise<Contents> {
  const chosen = chooseVariable(await listVariables(text, request), request, text.input);
  if (chosen.isComplex && !request.takesComplex) throw text.error(NO_COMPLEX, 'PARSE_ERROR', chosen.line);
  if (text.unterminated) {
    request.warn(`${text.input.origin.name}: its last line has no ending, though Octave writes one. Is it cut short?`);
  }
  request.uses(chosen.isTable && !chosen.isComplex ? ['variable', 'layout', 'indexBase'] : ['variable']);
  return chosen.build(request);
}
