// The two sorts of line in Octave's text: keywords such as "# rows: 3", and values.
import type { TaskfrontError } from '@taskfront/errors';
import { Byte } from '../input/byte';
import { quote, type TextScanner } from '../input/text-scanner';

const KEYWORD = /^\s*[#%]+\s*(name|type|rows|columns|ndims|nnz|size|orient|elements|length|base)\s*[:,](.*)$/is;

export interface Keyword {
  key: string;
  value: string;
}

export function keywordOf(line: string): Keyword | undefined {
  const match = KEYWORD.exec(line);
  return match === null ? undefined : { key: match[1].toLowerCase(), value: match[2].trim() };
}

export class Lines {
  /** The variable that is being read, for messages. */
  variable = '';

  constructor(readonly text: TextScanner) {}

  /** The next keyword, past blank lines and comments. A line of values is passed over too, or else refused. */
  async keyword(values: 'skip' | 'refuse' = 'refuse'): Promise<Keyword | undefined> {
    const { text } = this;
    while (await text.fill()) {
      while (text.nextLine()) {
        if (text.atLineEnd()) continue;
        if (this.atComment()) {
          const keyword = keywordOf(text.lineText());
          if (keyword !== undefined) return keyword;
        } else if (values === 'refuse') {
          throw this.error(`${quote(text.lineText().trim())} is more than its heading declares.`);
        }
      }
    }
    return undefined;
  }

  /** The next keyword, which must be one of `keys`. */
  async expect(...keys: string[]): Promise<Keyword> {
    const keyword = await this.keyword();
    if (keyword !== undefined && keys.includes(keyword.key)) return keyword;
    const wanted = keys.map((key) => `"# ${key}"`).join(' or ');
    if (keyword === undefined) throw this.error(`the file ends before ${wanted}. It is cut short.`);
    throw this.error(`expected ${wanted}, but found ${quote(this.text.lineText().trim())}.`);
  }

  async count(key: string): Promise<number> {
    return this.countOf(await this.expect(key));
  }

  countOf({ key, value }: Keyword): number {
    if (/^\d{1,19}$/.test(value)) return Number(value);
    throw this.error(`"# ${key}" must be a whole number, not ${quote(value)}.`);
  }

  /** The length of each axis, from "# rows" and "# columns", or from "# ndims" and the line under it. */
  async sizes(first: Keyword): Promise<number[]> {
    const count = this.countOf(first);
    if (first.key === 'rows') return [count, await this.count('columns')];
    const sizes: number[] = [];
    await this.values(1, () => {
      for (let size = this.text.digits(); size >= 0; size = this.text.digits()) sizes.push(size);
      if (count < 2 || sizes.length !== count) throw this.error('expected a length for each of two or more axes.');
    });
    return sizes;
  }

  /** Calls `read` on each of the next `count` lines of values, which it must use up. Without it they are passed over. */
  async values(count: number, read?: (k: number) => void): Promise<void> {
    const { text } = this;
    let k = 0;
    const cutShort = () => this.error(`its values end after ${k} of ${count} lines. Is the file cut short?`);
    while (k < count) {
      if (!(await text.fill())) throw cutShort();
      while (k < count && text.nextLine()) {
        if (text.atLineEnd()) continue;
        if (this.atComment()) {
          if (keywordOf(text.lineText()) !== undefined) throw cutShort();
          continue;
        }
        read?.(k);
        k++;
        if (read === undefined || text.atLineEnd() || this.atComment()) continue;
        throw this.error(`${quote(text.word())} is more than its heading declares.`);
      }
    }
  }

  /** Passes over the characters of a string, whose lines may look like anything. */
  async skipCharacters(count: number): Promise<void> {
    const { text } = this;
    const lineFeed = () => text.bytes.indexOf(Byte.LineFeed, text.position);
    // If the heading's line ends in CRLF, each line feed of the string has gained a byte too.
    const gained = Number(text.bytes[lineFeed() - 1] === Byte.Return);
    for (let left = count; left > 0; left -= lineFeed() - text.position + (text.unterminated ? 0 : 1 - gained)) {
      if (!(await text.readLine())) throw this.error('the file ends inside its text. It is cut short.');
    }
  }

  error(cause: string): TaskfrontError {
    return this.text.error(`in ${quote(this.variable)}, ${cause}`);
  }

  private atComment(): boolean {
    const byte = this.text.peek();
    return byte === Byte.Hash || byte === Byte.Percent;
  }
}
