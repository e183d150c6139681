// Parsers for the values of options. Each refuses what it cannot read in full.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { warn } from './report';

export function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`Give a whole number, ${least} or more.`);
  };
}

export function positiveNumber(text: string): number {
  if (Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('Give a number above 0.');
}

export function finiteNumber(text: string): number {
  if (text.trim() !== '' && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError('Give a number.');
}

export function byteSize(text: string): number {
  const match = /^(\d+(?:\.\d+)?) ?(?:([kmgt])i?)?b?$/i.exec(text);
  if (match === null) throw new InvalidArgumentError('Give a size, such as 800M or 1.5G.');
  return Math.floor(Number(match[1]) * 1024 ** ' kmgt'.indexOf(match[2]?.toLowerCase() ?? ' '));
}

export function gridSize(text: string): [number, number, number] {
  if (!/^[1-9]\d*(x[1-9]\d*){0,2}$/i.test(text)) throw new InvalidArgumentError('Give a size, such as 40x40x40.');
  const [nx, ny = 1, nz = 1] = text.split(/x/i).map(Number);
  return [nx, ny, nz];
}

export function indexBase(text: string): 0 | 1 {
  if (text === '0' || text === '1') return text === '0' ? 0 : 1;
  throw new InvalidArgumentError('Give 0 or 1.');
}

/** Headings and numbers, parted by commas. A heading that has a comma, or is a number, goes in double quotes. */
export function columnList(text: string, earlier: (string | number)[] = []): (string | number)[] {
  const items = (text.match(/(?:"[^"]*"|[^,])+/g) ?? []).map((item) => item.trim());
  const columns = items.map((item) => (/^\d+$/.test(item) ? Number(item) : item.replace(/^"(.*)"$/, '$1')));
  if (columns.length > 0 && !columns.includes(0)) return [...earlier, ...columns];
  throw new InvalidArgumentError('Give headings, or numbers that count from 1, such as load,3.');
}

/** Commander lets a flag's last value replace the others in silence. Only a list of columns adds up. */
export function warnOfRepeatedFlags(command: Command): void {
  for (const option of command.options.filter(({ parseArg }) => parseArg !== columnList)) {
    let last: string | undefined;
    command.on(`option:${option.name()}`, (value?: string) => {
      if (last !== undefined && last !== value)
        warn(`${option.long} ${last} is ignored: ${option.long} is given again.`);
      last = value;
    });
  }
}

export const threadsOption = (): Option =>
  new Option('-t, --threads <n>', "threads to use (default: the host's cores)").argParser(wholeNumber(1));

export const jsonOption = (): Option => new Option('--json', 'print the report as JSON');
