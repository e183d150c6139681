import { parseNumber } from '@taskfront/sparse';

export type QuadraticSection = 'QUADOBJ' | 'QMATRIX' | 'QSECTION';
export type DataSection = 'ROWS' | 'COLUMNS' | 'RHS' | 'RANGES' | 'BOUNDS' | QuadraticSection;
export type MpsFormat = 'auto' | 'fixed' | 'free';

/** The six fields of a data line, '' where absent: a type, a name, and two pairs of a name and a number. */
export type Fields = [type: string, owner: string, name: string, value: string, name2: string, value2: string];

export const BOUNDS_WITHOUT_VALUE = new Set(['FR', 'MI', 'PL', 'BV']);

export const isQuadratic = (section: string): section is QuadraticSection =>
  section === 'QUADOBJ' || section === 'QMATRIX' || section === 'QSECTION';

const isNumber = (field: string): boolean => !Number.isNaN(parseNumber(field));

/** The fields start in columns 2, 5, 15, 25, 40 and 50. A number may run a little over; 73 to 80 may number the card. */
const FIXED_LINE = /^ ([^\t]{2}) ([^\t]{8}) {2}([^\t]{8}) {2}([^\t]{14}) ([^\t]{8}) {2}([^\t]{22}) (?:[^\t]{0,8}) *$/;
const FIXED_WIDTH = 72;

/** What the file has declared so far. A `$` starts a comment only where it starts no such name. */
export interface Names {
  isRow(name: string): boolean;
  isColumn(name: string): boolean;
  /** Whether an earlier bound has named its set. */
  hasBoundSet(): boolean;
}

/**
 * Splits data lines. A file does not say which format it has, and most lines read the same in both. One that does not
 * is read by columns, unless earlier lines have shown the file to be free.
 */
export class FieldSplitter {
  private sawFreeLine = false;
  private sawBlankInName = false;

  constructor(
    private readonly format: MpsFormat,
    private readonly names: Names,
  ) {}

  /** Undefined if the line has the wrong fields for its section. */
  split(section: DataSection, line: string): Fields | undefined {
    if (this.format === 'free') return this.byBlanks(section, line);
    if (this.format === 'fixed') return this.byColumns(section, line);
    if (this.sawFreeLine && !this.sawBlankInName) return this.byBlanks(section, line) ?? this.byColumns(section, line);
    const fields = this.byColumns(section, line);
    if (!fields) this.sawFreeLine = true;
    else if (fields[1].includes(' ')) this.sawBlankInName = true;
    return fields ?? this.byBlanks(section, line);
  }

  private byColumns(section: DataSection, line: string): Fields | undefined {
    const match = FIXED_LINE.exec(this.withoutComment(section, line).padEnd(FIXED_WIDTH));
    if (!match) return undefined;
    const fields = match.slice(1).map((field) => field.trim()) as Fields;
    const [type, owner, name, value, name2, value2] = fields;
    let fits: boolean;
    if (section === 'ROWS') fits = type !== '' && owner !== '' && name + value + name2 + value2 === '';
    else if (section === 'BOUNDS') {
      const hasValue = value === '' ? BOUNDS_WITHOUT_VALUE.has(type.toUpperCase()) : isNumber(value);
      const hasColumn = this.names.isColumn(name) || this.isNewColumn(owner, name);
      fits = type !== '' && hasColumn && hasValue && name2 + value2 === '';
    } else {
      const hasSecond = name2 === '' ? value2 === '' : isNumber(value2);
      fits = type === '' && name !== '' && isNumber(value) && hasSecond;
    }
    return fits ? fields : undefined;
  }

  /** Whether a bound in the fixed columns names a new column, and is not a free line that happens to fit them. */
  private isNewColumn(set: string, name: string): boolean {
    if (name === '') return false;
    if (this.format === 'fixed') return true;
    if (!this.sawBlankInName && (set + name).includes(' ')) return false;
    return !set.split(' ').some((word) => this.names.isColumn(word));
  }

  /** Whether `name` is declared as what the pairs of `section` name. */
  private isDeclared(section: DataSection, name: string): boolean {
    return isQuadratic(section) ? this.names.isColumn(name) : this.names.isRow(name);
  }

  private withoutComment(section: DataSection, line: string): string {
    for (const start of [14, 39]) {
      if (line[start] !== '$' || line[start - 1] !== ' ') continue;
      const name = line.slice(start, start + 8).trim();
      const isName = section === 'BOUNDS' ? start === 14 && this.names.isColumn(name) : this.isDeclared(section, name);
      if (!isName) return line.slice(0, start);
    }
    return line;
  }

  private byBlanks(section: DataSection, line: string): Fields | undefined {
    const { names } = this;
    const words = line.trim().split(/\s+/);
    const firstComment = section === 'ROWS' ? 2 : 1;
    const comment = words.findIndex(
      (word, k) =>
        k >= firstComment &&
        word.startsWith('$') &&
        !(section === 'BOUNDS'
          ? k === 1 || names.isColumn(word)
          : section !== 'ROWS' && this.isDeclared(section, word)),
    );
    if (comment >= 0) words.length = comment;
    const count = words.length;
    if (section === 'ROWS') return count === 2 ? [words[0], words[1], '', '', '', ''] : undefined;
    if (section === 'BOUNDS') return this.boundFields(words);
    if (count < 2 || count > 5) return undefined;
    // Only the name of a set of right-hand sides or ranges may be left out.
    if (count % 2 === 0 && (section === 'COLUMNS' || isQuadratic(section))) return undefined;
    if (count % 2 === 0) words.unshift('');
    return ['', words[0], words[1], words[2], words[3] ?? '', words[4] ?? ''];
  }

  private boundFields([type, ...rest]: string[]): Fields | undefined {
    const needsValue = !BOUNDS_WITHOUT_VALUE.has(type.toUpperCase());
    const { names } = this;
    if (rest.length === 3) return [type, rest[0], rest[1], rest[2], '', ''];
    if (rest.length === 1 && !needsValue) return [type, '', rest[0], '', '', ''];
    if (rest.length !== 2) return undefined;
    const lacksSet = names.isColumn(rest[0])
      ? needsValue || !names.isColumn(rest[1])
      : needsValue && !names.hasBoundSet() && isNumber(rest[1]) && !names.isColumn(rest[1]);
    return lacksSet ? [type, '', rest[0], rest[1], '', ''] : [type, rest[0], rest[1], '', '', ''];
  }
}
