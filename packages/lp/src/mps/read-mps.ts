import { BOOLEAN, checkFields, oneOf, SIGNAL, STRING } from '@taskfront/errors';
import { quote, type ReadOptions, readText, type Source, type TextScanner } from '@taskfront/sparse';
import { Draft, type MpsProblem } from './draft';
import { type DataSection, FieldSplitter, type MpsFormat } from './fields';

export interface MpsOptions extends ReadOptions {
  /** 'auto', the default, tells the two apart by the lines. */
  format?: MpsFormat;
  /** Read a mixed-integer problem as its continuous relaxation. Default false: it is refused. */
  relaxIntegers?: boolean;
}

/** What a line of each section holds. */
const LAYOUTS: Record<DataSection, string> = {
  ROWS: 'a type and a name',
  COLUMNS: 'a column, then one or two pairs of a row and a value',
  RHS: 'a set name, then one or two pairs of a row and a value',
  RANGES: 'a set name, then one or two pairs of a row and a value',
  BOUNDS: 'a type, a set name, a column and a value',
};
const SECTIONS = ['NAME', 'OBJSENSE', 'OBJNAME', ...Object.keys(LAYOUTS), 'ENDATA'];
const SECTION = new RegExp(`^(${SECTIONS.join('|')}|OBJSENS)$`);
const UNSUPPORTED: [RegExp, string][] = [
  [/^(QUADOBJ|QMATRIX|QSECTION|QCMATRIX|QUADS|DMATRIX)$/, 'quadratic terms'],
  [/^CSECTION$/, 'cones'],
  [/^(SOS|SETS)$/, 'special ordered sets'],
  [/^(INDICATORS|GENCONS|PWLOBJ|LAZYCONS|USERCUTS)$/, 'constructs of integer programming'],
];
const MARKER = /\s'MARKER'\s+'?(\w*)|\sMARKER\s+'?(INTORG|INTEND)\b/i;

/** Reads a linear program in fixed or free MPS format, plain or gzipped. */
export async function readMps(source: Source, options: MpsOptions = {}): Promise<MpsProblem> {
  const rules = { signal: SIGNAL, name: STRING, format: oneOf('auto', 'fixed', 'free'), relaxIntegers: BOOLEAN };
  checkFields('The options of readMps', options, rules);
  return readText(source, (text) => new MpsParser(text, options).parse(), options);
}

/** Follows the sections, and passes their data lines on. */
class MpsParser {
  private readonly draft: Draft;
  private readonly splitter: FieldSplitter;
  private section = '';
  private readonly seen = new Set<string>();
  /** Whether OBJSENSE or OBJNAME still waits for its word. */
  private awaitsWord = false;

  constructor(
    private readonly text: TextScanner,
    { format = 'auto', relaxIntegers = false }: MpsOptions,
  ) {
    this.draft = new Draft(text, relaxIntegers);
    this.splitter = new FieldSplitter(format, this.draft);
  }

  async parse(): Promise<MpsProblem> {
    const { text } = this;
    while (await text.fill()) {
      while (text.nextLine()) {
        const line = text.lineText().trimEnd();
        if (line !== '' && line[0] !== '*') this.readLine(line);
      }
    }
    if (this.section === '') throw text.error('the file is empty. An MPS file has ROWS, COLUMNS and ENDATA.');
    if (this.section !== 'ENDATA') throw text.error('the file ends without ENDATA. Is it cut short?');
    return this.draft.finish();
  }

  private readLine(line: string): void {
    const [, indent, word, rest] = /^(\s*)(\S+)\s*(.*)$/s.exec(line) as RegExpExecArray;
    const keyword = word.toUpperCase();
    const { section } = this;
    // In free format a data line may start in column 1, with a name that is also a section's.
    const inData = Object.hasOwn(LAYOUTS, section);
    const mayBeHeader = rest === '' || (indent === '' && !(inData && /\s/.test(rest))) || section === '';
    if (mayBeHeader) this.refuseUnsupported(keyword);
    // Only a quadratic objective, which some writers append, makes what follows ENDATA matter.
    if (section === 'ENDATA') return;
    if (mayBeHeader && SECTION.test(keyword)) this.startSection(keyword === 'OBJSENS' ? 'OBJSENSE' : keyword, rest);
    else if (this.awaitsWord) this.readWord(line.trim());
    else if (inData && rest !== '') this.readData(section as DataSection, line);
    else if (section === '') {
      throw this.text.error(`an MPS file starts with NAME or ROWS, not ${quote(line)}. A comment starts with *.`);
    } else {
      throw this.text.error(`${quote(line.trim())} is not a section. The sections are ${SECTIONS.join(', ')}.`);
    }
  }

  private refuseUnsupported(keyword: string): void {
    const content = UNSUPPORTED.find(([pattern]) => pattern.test(keyword))?.[1];
    if (content)
      throw this.text.error(`the ${keyword} section holds ${content}. Taskfront solves only linear programs.`);
  }

  private startSection(section: string, rest: string): void {
    const { text, seen } = this;
    if (seen.has(section)) throw text.error(`this is a second ${section} section. Merge it with the first.`);
    if (section !== 'NAME' && !section.startsWith('OBJ') && section !== 'ROWS' && !seen.has('ROWS')) {
      throw text.error(`${section} comes before any ROWS section. Declare the rows first.`);
    }
    seen.add(section);
    this.section = section;
    this.awaitsWord = section.startsWith('OBJ');
    if (section === 'NAME') this.draft.name = rest.replace(/\s{2,}.*|\s+FREE$/s, '');
    else if (this.awaitsWord && rest !== '') this.readWord(rest);
  }

  private readWord(word: string): void {
    this.awaitsWord = false;
    if (this.section === 'OBJNAME') this.draft.objectiveName = word;
    else if (/^(MAX|MIN)(IMI[ZS]E)?$/i.test(word)) this.draft.sense = /^MAX/i.test(word) ? 'max' : 'min';
    else throw this.text.error(`OBJSENSE is MAX or MIN, not ${quote(word)}.`);
  }

  private readData(section: DataSection, line: string): void {
    const marker = section === 'COLUMNS' ? MARKER.exec(line) : null;
    if (marker) {
      const kind = (marker[1] ?? marker[2]).toUpperCase();
      if (kind === 'INTORG' || kind === 'INTEND') this.draft.relax(`the ${kind} marker declares integer variables`);
      else throw this.text.error(`the marker ${quote(kind)} is not supported. Taskfront solves only linear programs.`);
      return;
    }
    const fields = this.splitter.split(section, line);
    if (fields) this.draft.add(section, fields);
    else if (!/^\s*[*$]/.test(line)) {
      const blanks = 'A name with blanks must keep to the columns of the fixed format.';
      throw this.text.error(`a line of ${section} holds ${LAYOUTS[section]}, not ${quote(line.trim())}. ${blanks}`);
    }
  }
}
