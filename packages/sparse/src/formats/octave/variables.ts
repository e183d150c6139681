// Lists the arrays of numbers in Octave's text. The members of a struct or a cell follow it as variables of their own.
import { quote, type TextScanner } from '../input/text-scanner';
import type { Request } from '../request';
import { checkVariableCount, MAX_DEPTH, mayBeChosen, type Variable } from '../variables';
import { formOf, type OctaveArray, product } from './arrays';
import { Lines } from './lines';
import { Numbers } from './numbers';

export interface OctaveVariable extends Variable, OctaveArray {
  isComplex: boolean;
  /** Of its "# type". */
  line: number;
}

/** A variable whose members are still to come. */
interface Container {
  type: string;
  /** Undefined if its members have no name to be chosen by. */
  path?: string;
  left: number;
}

const STRING = /^(null_)?(sq_)?string$/;
const OTHER = /^(cell|(scalar )?struct|class|function handle|inline function|lazy_index)$/;

export const isOctaveType = (type: string): boolean =>
  formOf(type) !== undefined || STRING.test(type) || OTHER.test(type);

export const plainType = (type: string): string => type.toLowerCase().replace(/^global /, '');

export async function listVariables(text: TextScanner, request: Request): Promise<OctaveVariable[]> {
  const lines = new Lines(text);
  /** By the name at the top. As for Octave's `load`, what `save -append` adds replaces its namesake. */
  const listed = new Map<string, OctaveVariable[]>();
  let siblings: OctaveVariable[] = [];
  let count = 0;
  const open: Container[] = [];
  for (let next = await lines.keyword('skip'); next !== undefined; next = await lines.keyword()) {
    if (next.key !== 'name') throw text.error(`expected "# name", but found ${quote(text.lineText().trim())}.`);
    const parent = open.at(-1);
    const path = parent === undefined ? next.value : memberPath(parent, next.value, open.length);
    if (parent === undefined) {
      siblings = [];
      listed.set(next.value, siblings);
    } else parent.left--;
    lines.variable = path ?? lines.variable;
    const type = plainType((await lines.expect('type')).value);
    const { line } = text;
    const form = formOf(type);
    if (form !== undefined) {
      const isNeeded = path !== undefined && mayBeChosen(path, request);
      const array = await form(lines, isNeeded ? new Numbers(text, type) : undefined);
      if (array !== undefined && path !== undefined) {
        siblings.push({ ...array, name: path, isComplex: type.includes('complex'), line });
        count++;
      }
    } else if (STRING.test(type)) await skipString(lines);
    else {
      if (!OTHER.test(type)) {
        if (text.unterminated) throw lines.error('the file ends inside "# type". It is cut short.');
        request.warn(`${text.input.origin.name}, line ${line}: a variable of unknown type ${quote(type)} is skipped.`);
      }
      open.push({ type, path, left: type === 'lazy_index' ? 1 : await skipToMembers(lines, type) });
    }
    while (open.at(-1)?.left === 0) open.pop();
    checkVariableCount(Math.max(count, listed.size, open.length), text.input);
  }
  if (open.length > 0) throw lines.error('the file ends before the last member. It is cut short.');
  return [...listed.values()].flat();
}

function memberPath({ type, path }: Container, name: string, depth: number): string | undefined {
  // What `find` returns is a matrix in a wrapper.
  if (type === 'lazy_index') return path;
  return type === 'scalar struct' && path !== undefined && depth <= MAX_DEPTH ? `${path}.${name}` : undefined;
}

async function skipString(lines: Lines): Promise<void> {
  const first = await lines.expect('elements', 'ndims');
  if (first.key === 'ndims') return lines.skipCharacters(product(await lines.sizes(first)));
  for (let rows = lines.countOf(first); rows > 0; rows--) await lines.skipCharacters(await lines.count('length'));
}

/** Passes over what is not numbers or text, and returns how many members follow: fields, cells or captured variables. */
async function skipToMembers(lines: Lines, type: string): Promise<number> {
  if (type === 'cell') return product(await lines.sizes(await lines.expect('rows', 'ndims')));
  if (type.endsWith('struct')) {
    await lines.sizes(await lines.expect('ndims'));
    return lines.count('length');
  }
  for (let next = await lines.keyword('skip'); next !== undefined; next = await lines.keyword('skip')) {
    if (next.key === 'length') return lines.countOf(next);
    // The handle of a subfunction lists its parents in a cell.
    if (next.key === 'rows') return product(await lines.sizes(next));
    if (next.key !== 'name') continue;
    lines.text.unreadLine();
    break;
  }
  return 0;
}
