import { parseNumber, quote, type TextScanner } from '@taskfront/sparse';
import { widenBound } from '../../problem/problem';
import { isSet, type ModelBuilder, type QpsProblem, UNSET, valueOr } from '../model/model-builder';
import { NameTable } from '../model/name-table';
import { NumberList } from '../model/number-list';
import { BOUNDS_WITHOUT_VALUE, type DataSection, type Fields, isQuadratic, type Names } from './fields';
import { QuadraticTerms } from './quadratic-terms';

const ROW_TYPES = ['N', 'E', 'L', 'G'];
const DISCRETE_BOUNDS = new Map([
  ['BV', 'binary'],
  ['LI', 'integer'],
  ['UI', 'integer'],
  ['SC', 'semicontinuous'],
  ['SI', 'semi-integer'],
]);
const BOUND_TYPES = ['UP', 'LO', 'FX', 'FR', 'MI', 'PL', ...DISCRETE_BOUNDS.keys()];

/** Gives each data line its meaning. */
export class Draft implements Names {
  /** From OBJNAME; otherwise the first N row is the objective. */
  objectiveName: string | undefined;
  /** Every declared row, the N rows among them. The next four lists follow its numbering. */
  private readonly rows = new NameTable();
  /** A place in ROW_TYPES. */
  private readonly types = new NumberList(Uint8Array);
  /** The row's number among the constraints, or -1. */
  private readonly constraints = new NumberList(Int32Array);
  private readonly rhs = new NumberList(Float64Array);
  private readonly ranges = new NumberList(Float64Array);
  private objective = -1;
  private current = -1;
  private readonly firstSets = new Map<DataSection, string>();
  private readonly quadratic: QuadraticTerms;

  constructor(
    private readonly text: TextScanner,
    private readonly model: ModelBuilder,
  ) {
    this.quadratic = new QuadraticTerms(model);
  }

  isRow(name: string): boolean {
    return this.rows.find(name) >= 0;
  }

  isColumn(name: string): boolean {
    return this.model.columns.find(name) >= 0;
  }

  hasBoundSet(): boolean {
    return this.firstSets.has('BOUNDS');
  }

  isObjective(name: string): boolean {
    return this.row(name) === this.objective;
  }

  add(section: DataSection, [type, owner, name, value, name2, value2]: Fields): void {
    if (section === 'ROWS') this.addRow(type.toUpperCase(), owner);
    else if (section === 'COLUMNS') {
      const column = this.columnFor(owner);
      this.addEntry(column, name, value);
      if (name2 !== '') this.addEntry(column, name2, value2);
    } else if (isQuadratic(section)) {
      const { quadratic, text } = this;
      quadratic.add(section, owner, name, this.number(value, true), text.line);
      if (name2 !== '') quadratic.add(section, owner, name2, this.number(value2, true), text.line);
    } else if (!this.isFirstSet(section, owner)) return;
    else if (section === 'BOUNDS') this.addBound(type.toUpperCase(), name, value);
    else {
      this.addSide(section, name, value);
      if (name2 !== '') this.addSide(section, name2, value2);
    }
  }

  finish(): QpsProblem {
    const { model, objectiveName } = this;
    if (objectiveName !== undefined && this.rows.names[this.objective] !== objectiveName) {
      throw this.text.error(`OBJNAME names ${quote(objectiveName)}, which is not an N row declared after it.`);
    }
    this.openNegativeColumns();
    // First, since it may warn.
    const Q = this.quadratic.toMatrix();
    const problem = model.finish();
    const repeat = model.entries.findRepeat(problem.A);
    if (repeat) throw this.repeatError(repeat.col, model.rowNames[repeat.row], repeat.line);
    return { ...problem, Q };
  }

  private addRow(type: string, name: string): void {
    const code = ROW_TYPES.indexOf(type);
    if (code < 0) throw this.text.error(`${quote(type)} is not a row type. The types are N, E, L and G.`);
    if (this.isRow(name)) throw this.text.error(`row ${quote(name)} is declared twice. Rename one of them.`);
    const row = this.rows.add(name);
    this.types.push(code);
    this.rhs.push(UNSET);
    this.ranges.push(UNSET);
    this.constraints.push(type === 'N' ? -1 : this.model.addRow(name, ...this.rowBounds(row)));
    if (type !== 'N') return;
    if (this.objective < 0 && name === (this.objectiveName ?? name)) this.objective = row;
    else this.model.warn('N rows other than the objective are ignored.');
  }

  /** In fixed format, a blank name continues the last column. */
  private columnFor(name: string): number {
    if (this.current >= 0 && (name === '' || name === this.model.columns.names[this.current])) return this.current;
    if (name === '') throw this.text.error('the name of the column is missing.');
    this.current = this.model.column(name);
    return this.current;
  }

  private addEntry(column: number, rowName: string, field: string): void {
    const { model, text } = this;
    const row = this.row(rowName);
    const value = this.number(field, true);
    const constraint = this.constraints.items[row];
    if (constraint >= 0) model.entries.add(constraint, column, value, text.line);
    else if (row === this.objective) {
      if (isSet(model.cost.items[column])) throw this.repeatError(column, rowName, text.line);
      model.cost.items[column] = value;
    }
  }

  private repeatError(column: number, rowName: string, line: number): Error {
    const name = this.model.columns.names[column];
    return this.model.error(`column ${quote(name)} has a second entry in row ${quote(rowName)}. Keep one.`, line);
  }

  /** A file may hold several sets of right-hand sides, ranges or bounds, as alternatives. The first is the problem's. */
  private isFirstSet(section: DataSection, set: string): boolean {
    if (set === '') return true;
    const first = this.firstSets.get(section);
    if (first === undefined) this.firstSets.set(section, set);
    else if (set !== first) this.model.warn(`${section} has several sets. Only the first, ${quote(first)}, is used.`);
    return set === (first ?? set);
  }

  private addSide(section: 'RHS' | 'RANGES', rowName: string, field: string): void {
    const { model, text } = this;
    const row = this.row(rowName);
    const { items } = section === 'RHS' ? this.rhs : this.ranges;
    if (isSet(items[row])) throw text.error(`row ${quote(rowName)} is in ${section} twice. Keep one value.`);
    const value = this.number(field, row === this.objective);
    items[row] = widenBound(value);
    if (row === this.objective && section === 'RHS') model.offset = 0 - value;
    const constraint = this.constraints.items[row];
    if (constraint < 0) return;
    const [lower, upper] = this.rowBounds(row);
    model.checkReachable('row', rowName, lower, upper, text.line);
    model.rowLower.items[constraint] = lower;
    model.rowUpper.items[constraint] = upper;
  }

  /** A range gives a row its other side; on an equation, its sign says which. */
  private rowBounds(row: number): [number, number] {
    const type = ROW_TYPES[this.types.items[row]];
    const rhs = valueOr(this.rhs.items[row], 0);
    const range = valueOr(this.ranges.items[row], type === 'E' ? 0 : Infinity);
    const width = Math.abs(range);
    const reachesDown = type === 'L' || (type === 'E' && range < 0);
    if (width === Infinity) return reachesDown ? [-Infinity, rhs] : [rhs, Infinity];
    return reachesDown ? [rhs - width, rhs] : [rhs, rhs + width];
  }

  private addBound(type: string, name: string, field: string): void {
    const { model, text } = this;
    if (!BOUND_TYPES.includes(type)) {
      throw text.error(`${quote(type)} is not a bound type. The types are ${BOUND_TYPES.join(' ')}.`);
    }
    const j = model.lateColumn(name, 'BOUNDS', text.line);
    const kind = DISCRETE_BOUNDS.get(type);
    if (kind) model.relax(`the ${type} bound makes column ${quote(name)} ${kind}`, text.line);
    const value = BOUNDS_WITHOUT_VALUE.has(type) ? 0 : widenBound(this.number(field, false));
    const lower = model.colLower.items;
    const upper = model.colUpper.items;
    if (type === 'LO' || type === 'LI' || type === 'FX' || type === 'BV') lower[j] = value;
    if (type === 'UP' || type === 'UI' || type === 'FX') upper[j] = value;
    if (type === 'FR' || type === 'MI') lower[j] = -Infinity;
    if (type === 'FR' || type === 'PL') upper[j] = Infinity;
    if (type === 'BV') upper[j] = 1;
    if (type === 'SC' || type === 'SI') {
      upper[j] = value || Infinity;
      model.semicontinuous.items[j] = 1;
    }
    model.checkReachable('column', name, lower[j], upper[j], text.line);
  }

  private openNegativeColumns(): void {
    const { colLower, colUpper, semicontinuous } = this.model;
    for (let j = 0; j < colLower.length; j++) {
      if (colUpper.items[j] < 0 && !isSet(colLower.items[j]) && !semicontinuous.items[j]) {
        this.model.warn('A column with a negative upper bound and no lower bound is read as unbounded below.');
        colLower.items[j] = -Infinity;
      }
    }
  }

  private row(name: string): number {
    const row = this.rows.find(name);
    if (row < 0) throw this.text.error(`row ${quote(name)} is not declared in ROWS. Check its spelling.`);
    return row;
  }

  private number(field: string, finite: boolean): number {
    const value = parseNumber(field);
    if (finite ? !Number.isFinite(value) : Number.isNaN(value)) throw this.text.numberError(field);
    return value;
  }
}
