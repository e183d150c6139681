import { quote, type TextScanner } from '@taskfront/sparse';
import type { ModelBuilder, QpsProblem } from '../model/model-builder';
import { Draft } from './draft';
import { type DataSection, FieldSplitter, isQuadratic, type MpsFormat } from './fields';
import { Remarks, senseOf } from './remarks';

const QUADRATIC_LAYOUT = 'a column, then one or two pairs of a column and a value';
/** What a line of each section holds. */
const LAYOUTS: Record<DataSection, string> = {
  ROWS: 'a type and a name',
  COLUMNS: 'a column, then one or two pairs of a row and a value',
  RHS: 'a set name, then one or two pairs of a row and a value',
  RANGES: 'a set name, then one or two pairs of a row and a value',
  BOUNDS: 'a type, a set name, a column and a value',
  QUADOBJ: QUADRATIC_LAYOUT,
  QMATRIX: QUADRATIC_LAYOUT,
  QSECTION: QUADRATIC_LAYOUT,
};
const SECTIONS = ['NAME', 'OBJSENSE', 'OBJNAME', ...Object.keys(LAYOUTS), 'ENDATA'];

/** The sections that must be empty, and what they hold otherwise. */
const NONLINEAR = new Map([
  ['QCMATRIX', 'a quadratic constraint'],
  ['CSECTION', 'a cone'],
  ['PWLOBJ', 'a piecewise-linear objective'],
]);
const DISCRETE = new Map([
  ['SOS', 'special ordered sets'],
  ['SETS', 'special ordered sets'],
  ['INDICATORS', 'indicator constraints'],
  ['GENCONS', 'general constraints'],
  ['LAZYCONS', 'lazy constraints'],
  ['USERCUTS', 'cuts for integer programming'],
]);
const RARE_QUADRATIC = ['QUADS', 'DMATRIX'];
const REFUSED = new Set([...NONLINEAR.keys(), ...DISCRETE.keys(), ...RARE_QUADRATIC]);

const HEADERS = new Set([...SECTIONS, 'OBJSENS', ...REFUSED]);
const MARKER = /\s'MARKER'\s+'?(\w*)|\sMARKER\s+'?(INTORG|INTEND)\b/i;
/** What follows CSECTION: a name, a parameter and the kind of cone. */
const CONE = /\s(R?QUAD|[PD]EXP|[PD]POW|ZERO)$/;

/** Follows the sections of an MPS file, and passes their data lines on. */
export class MpsParser {
  private readonly draft: Draft;
  private readonly splitter: FieldSplitter;
  private readonly remarks = new Remarks();
  private section = '';
  /** Whether the section's lines have several fields. */
  private inData = false;
  /** Makes the error for a line in a section that must be empty. */
  private refusal: (() => Error) | undefined;
  private readonly seen = new Set<string>();
  /** Whether OBJSENSE or OBJNAME still waits for its word. */
  private awaitsWord = false;
  private sense: 'min' | 'max' | undefined;
  /** Whether ENDATA has come, and no data since. */
  private isComplete = false;

  constructor(
    private readonly text: TextScanner,
    private readonly model: ModelBuilder,
    format: MpsFormat,
    private readonly takesQ: boolean,
  ) {
    this.draft = new Draft(text, model);
    this.splitter = new FieldSplitter(format, this.draft);
  }

  async parse(): Promise<QpsProblem> {
    const { text, model, seen } = this;
    while (await text.fill()) {
      while (text.nextLine()) {
        const line = text.lineText().trimEnd();
        if (line !== '' && line[0] !== '*') this.readLine(line);
        else if (!seen.has('ROWS')) this.remarks.read(line);
      }
    }
    if (this.section === '') throw text.error('the file is empty. An MPS file has ROWS, COLUMNS and ENDATA.');
    if (!this.isComplete) throw text.error('the file ends without ENDATA. Is it cut short?');
    if (seen.has('OBJSENSE') && !this.sense) model.warn('OBJSENSE says neither MAX nor MIN, and is ignored.');
    this.remarks.settle(model, this.sense);
    return this.draft.finish();
  }

  private readLine(line: string): void {
    const [, indent, word, rest] = /^(\s*)(\S+)\s*(.*)$/s.exec(line) as RegExpExecArray;
    const { section, inData } = this;
    // In free format a data line may start in column 1, with a name that is also a section's.
    const looksLikeData = inData && /\s/.test(rest) && !(word === 'CSECTION' && CONE.test(rest));
    const mayBeHeader = rest === '' || (indent === '' && !looksLikeData) || section === '';
    const keyword = mayBeHeader ? word.toUpperCase() : '';
    if (HEADERS.has(keyword)) this.readHeader(keyword === 'OBJSENS' ? 'OBJSENSE' : keyword, rest);
    else if (section === 'ENDATA') return;
    else if (this.refusal) {
      if (!/^[*$]/.test(word)) throw this.refusal();
    } else if (this.awaitsWord) this.readWord(line.trim());
    else if (inData && rest !== '') this.readData(section as DataSection, line);
    else if (section === '') {
      const others = 'A comment starts with *. LP text, which readLp reads, starts with Minimize or Maximize.';
      throw this.text.error(`an MPS file starts with NAME or ROWS, not ${quote(line)}. ${others}`);
    } else {
      throw this.text.error(`${quote(line.trim())} is not a section. The sections are ${SECTIONS.join(', ')}.`);
    }
  }

  private readHeader(section: string, rest: string): void {
    const isExtension = isQuadratic(section) || REFUSED.has(section);
    // Some writers append the quadratic objective to a complete file. Nothing else after ENDATA is read.
    if (this.seen.has('ENDATA') && !isExtension) {
      if (section === 'OBJSENSE') this.model.warn('OBJSENSE comes after ENDATA, and is ignored.');
      this.enter('ENDATA');
      this.isComplete ||= section === 'ENDATA';
    } else if (isExtension) {
      this.enter(section);
      this.refusal = this.refusalOf(section, rest, this.text.line);
    } else this.startSection(section, rest);
  }

  private enter(section: string): void {
    this.section = section;
    this.inData = Object.hasOwn(LAYOUTS, section) || REFUSED.has(section);
    this.awaitsWord = section.startsWith('OBJ');
    this.refusal = undefined;
  }

  private refusalOf(section: string, rest: string, line: number): (() => Error) | undefined {
    const { model } = this;
    const holds = `the ${section} section holds`;
    if (DISCRETE.has(section)) return () => model.discreteError(`${holds} ${DISCRETE.get(section)}`, line);
    if (NONLINEAR.has(section)) return () => model.nonlinearError(`${holds} ${NONLINEAR.get(section)}`, line);
    if (RARE_QUADRATIC.includes(section)) {
      return () => model.error(`${holds} quadratic terms. readQps takes them as QUADOBJ or QMATRIX.`, line);
    }
    if (section === 'QSECTION' && rest !== '' && !this.draft.isObjective(rest)) {
      return () => model.nonlinearError(`${holds} a quadratic constraint, row ${quote(rest)}`, line);
    }
    if (this.takesQ) return undefined;
    return () => model.error(`${holds} quadratic terms, and readMps reads only linear programs. Use readQps.`, line);
  }

  private startSection(section: string, rest: string): void {
    const { text, seen } = this;
    if (seen.has(section)) throw text.error(`this is a second ${section} section. Merge it with the first.`);
    if (section !== 'NAME' && !section.startsWith('OBJ') && section !== 'ROWS' && !seen.has('ROWS')) {
      throw text.error(`${section} comes before any ROWS section. Declare the rows first.`);
    }
    seen.add(section);
    this.enter(section);
    this.isComplete = section === 'ENDATA';
    if (section === 'NAME') {
      this.model.name = rest.replace(/\s{2,}.*|\s+FREE$/s, '');
      // The first word is a name, such as MAX-FLOW, and says nothing about the sense.
      this.remarks.read(rest.replace(/^\S*\s*/, ''));
    } else if (this.awaitsWord && rest !== '') this.readWord(rest);
  }

  private readWord(word: string): void {
    this.awaitsWord = false;
    if (this.section === 'OBJNAME') this.draft.objectiveName = word;
    else if (/^(MAX|MIN)(IMI[ZS]E)?$/i.test(word)) this.sense = senseOf(word);
    else throw this.text.error(`OBJSENSE is MAX or MIN, not ${quote(word)}.`);
  }

  private readData(section: DataSection, line: string): void {
    const { model, text } = this;
    const marker = section === 'COLUMNS' ? MARKER.exec(line) : null;
    if (marker) {
      const kind = (marker[1] ?? marker[2]).toUpperCase();
      if (kind === 'INTORG' || kind === 'INTEND')
        model.relax(`the ${kind} marker declares integer variables`, text.line);
      else if (kind.startsWith('SOS'))
        throw model.discreteError(`${kind} markers declare special ordered sets`, text.line);
      else throw text.error(`the marker ${quote(kind)} is not supported. relaxIntegers takes only INTORG and INTEND.`);
      return;
    }
    const fields = this.splitter.split(section, line);
    if (fields) {
      this.isComplete = false;
      this.draft.add(section, fields);
    } else if (!/^\s*[*$]/.test(line)) {
      const blanks = 'A name with blanks must keep to the columns of the fixed format.';
      throw text.error(`a line of ${section} holds ${LAYOUTS[section]}, not ${quote(line.trim())}. ${blanks}`);
    }
  }
}
