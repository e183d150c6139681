import { parseNumber, quote, SparseMatrix, type TextScanner } from '@taskfront/sparse';
import { type LpProblem, widenBound } from '../problem/problem';
import { BOUNDS_WITHOUT_VALUE, type DataSection, type Fields, type Names } from './fields';

/** A problem as an MPS file gives it: every field is there. */
export interface MpsProblem extends Required<LpProblem> {
  A: SparseMatrix;
  c: Float64Array;
  rowLower: Float64Array;
  rowUpper: Float64Array;
  colLower: Float64Array;
  colUpper: Float64Array;
  /** What was ignored, or read by a convention that not all solvers share. */
  warnings: string[];
}

/** Every declared row, the N rows among them. */
interface Row {
  name: string;
  type: string;
  /** Its number among the constraints, or -1. */
  index: number;
  rhs?: number;
  range?: number;
  lastColumn?: Column;
}

interface Column {
  name: string;
  index: number;
  cost?: number;
  lower?: number;
  upper?: number;
  isSemicontinuous?: boolean;
}

const DISCRETE_BOUNDS = new Map([
  ['BV', 'binary'],
  ['LI', 'integer'],
  ['UI', 'integer'],
  ['SC', 'semicontinuous'],
]);

/** The problem so far. It gives each data line its meaning. */
export class Draft implements Names {
  name = '';
  sense: 'min' | 'max' = 'min';
  /** From OBJNAME; otherwise the first N row is the objective. */
  objectiveName: string | undefined;
  private objective: Row | undefined;
  private readonly rows = new Map<string, Row>();
  private readonly constraints: Row[] = [];
  private readonly columns = new Map<string, Column>();
  private current: Column | undefined;
  private readonly entries = { i: [] as number[], j: [] as number[], values: [] as number[] };
  /** Every position so far. Kept only once a column comes back, as `lastColumn` then misses repeats. */
  private positions: Set<number> | undefined;
  private readonly firstSets = new Map<DataSection, string>();
  private readonly warnings = new Set<string>();

  constructor(
    private readonly text: TextScanner,
    private readonly relaxIntegers: boolean,
  ) {}

  isRow(name: string): boolean {
    return this.rows.has(name);
  }

  isColumn(name: string): boolean {
    return this.columns.has(name);
  }

  add(section: DataSection, [type, owner, name, value, name2, value2]: Fields): void {
    if (section === 'ROWS') this.addRow(type.toUpperCase(), owner);
    else if (section === 'COLUMNS') {
      const column = this.columnFor(owner);
      this.addEntry(column, name, value);
      if (name2 !== '') this.addEntry(column, name2, value2);
    } else if (!this.isFirstSet(section, owner)) return;
    else if (section === 'BOUNDS') this.addBound(type.toUpperCase(), name, value);
    else {
      this.addSide(section, name, value);
      if (name2 !== '') this.addSide(section, name2, value2);
    }
  }

  /** Refuses `what`, which makes variables discrete, unless the caller asked for the relaxation. */
  relax(what: string): void {
    if (!this.relaxIntegers) {
      const way = 'To solve the continuous relaxation, read the file with relaxIntegers: true.';
      throw this.text.error(`${what}, and Taskfront solves only continuous problems. ${way}`);
    }
    this.warnings.add('Integrality is dropped. A marked column without bounds is read as 0 ≤ x, with no upper bound.');
  }

  finish(): MpsProblem {
    const { constraints, objectiveName } = this;
    if (objectiveName !== undefined && this.objective?.name !== objectiveName) {
      throw this.text.error(`OBJNAME names ${quote(objectiveName)}, which is not an N row declared after it.`);
    }
    const columns = [...this.columns.values()];
    const sides = constraints.map(rowBounds);
    const bounds = columns.map((column) => this.columnBounds(column));
    return {
      name: this.name,
      sense: this.sense,
      A: SparseMatrix.fromTriplets({ rows: constraints.length, cols: columns.length, ...this.entries }),
      c: Float64Array.from(columns, ({ cost }) => cost ?? 0),
      offset: 0 - (this.objective?.rhs ?? 0),
      rowLower: Float64Array.from(sides, ([lower]) => lower),
      rowUpper: Float64Array.from(sides, ([, upper]) => upper),
      colLower: Float64Array.from(bounds, ([lower]) => lower),
      colUpper: Float64Array.from(bounds, ([, upper]) => upper),
      rowNames: constraints.map(({ name }) => name),
      colNames: columns.map(({ name }) => name),
      warnings: [...this.warnings],
    };
  }

  private addRow(type: string, name: string): void {
    if (!/^[NELG]$/.test(type)) throw this.text.error(`${quote(type)} is not a row type. The types are N, E, L and G.`);
    if (this.rows.has(name)) throw this.text.error(`row ${quote(name)} is declared twice. Rename one of them.`);
    const row: Row = { name, type, index: type === 'N' ? -1 : this.constraints.length };
    this.rows.set(name, row);
    if (type !== 'N') this.constraints.push(row);
    else if (!this.objective && name === (this.objectiveName ?? name)) this.objective = row;
    else this.warnings.add('N rows other than the objective are ignored.');
  }

  /** In fixed format, a blank name continues the last column. */
  private columnFor(name: string): Column {
    if (this.current && (name === this.current.name || name === '')) return this.current;
    if (name === '') throw this.text.error('the name of the column is missing.');
    this.current = this.columns.get(name);
    if (this.current) {
      const { i, j } = this.entries;
      this.positions ??= new Set(i.map((row, k) => this.position(row, j[k])));
    } else {
      this.current = { name, index: this.columns.size };
      this.columns.set(name, this.current);
    }
    return this.current;
  }

  private position(row: number, col: number): number {
    return col * this.constraints.length + row;
  }

  private addEntry(column: Column, rowName: string, field: string): void {
    const row = this.row(rowName);
    const value = this.number(field, true);
    const isObjective = row === this.objective;
    if (row.index < 0 && !isObjective) return;
    const position = this.position(row.index, column.index);
    if (isObjective ? column.cost !== undefined : row.lastColumn === column || this.positions?.has(position)) {
      throw this.text.error(`column ${quote(column.name)} has a second entry in row ${quote(rowName)}. Keep one.`);
    }
    if (isObjective) {
      column.cost = value;
      return;
    }
    row.lastColumn = column;
    this.positions?.add(position);
    this.entries.i.push(row.index);
    this.entries.j.push(column.index);
    this.entries.values.push(value);
  }

  /** A file may hold several sets of right-hand sides, ranges or bounds, as alternatives. The first is the problem's. */
  private isFirstSet(section: DataSection, set: string): boolean {
    if (set === '') return true;
    const first = this.firstSets.get(section);
    if (first === undefined) this.firstSets.set(section, set);
    else if (set !== first) this.warnings.add(`${section} has several sets. Only the first, ${quote(first)}, is used.`);
    return set === (first ?? set);
  }

  private addSide(section: 'RHS' | 'RANGES', rowName: string, field: string): void {
    const row = this.row(rowName);
    const key = section === 'RHS' ? 'rhs' : 'range';
    if (row[key] !== undefined) throw this.text.error(`row ${quote(rowName)} is in ${section} twice. Keep one value.`);
    const value = this.number(field, row === this.objective);
    row[key] = row === this.objective ? value : widenBound(value);
    if (row.index >= 0) this.checkReachable(`row ${quote(rowName)}`, ...rowBounds(row));
  }

  private addBound(type: string, name: string, field: string): void {
    if (!/^(UP|LO|FX|FR|MI|PL|BV|LI|UI|SC)$/.test(type)) {
      throw this.text.error(`${quote(type)} is not a bound type. The types are UP LO FX FR MI PL BV LI UI SC.`);
    }
    const column = this.columns.get(name);
    if (!column) throw this.text.error(`column ${quote(name)} has a bound, but is not in COLUMNS. Check its spelling.`);
    const kind = DISCRETE_BOUNDS.get(type);
    if (kind) this.relax(`the ${type} bound makes column ${quote(name)} ${kind}`);
    const value = BOUNDS_WITHOUT_VALUE.has(type) ? 0 : widenBound(this.number(field, false));
    if (type === 'LO' || type === 'LI' || type === 'FX' || type === 'BV') column.lower = value;
    if (type === 'UP' || type === 'UI' || type === 'FX') column.upper = value;
    if (type === 'FR' || type === 'MI') column.lower = -Infinity;
    if (type === 'FR' || type === 'PL') column.upper = Infinity;
    if (type === 'BV') column.upper = 1;
    if (type === 'SC') Object.assign(column, { upper: value || Infinity, isSemicontinuous: true });
    this.checkReachable(`column ${quote(name)}`, column.lower ?? 0, column.upper ?? 0);
  }

  private columnBounds({ lower, upper = Infinity, isSemicontinuous }: Column): [number, number] {
    if (isSemicontinuous) return [Math.min(0, lower ?? 0), Math.max(0, upper)];
    if (lower !== undefined || upper >= 0) return [lower ?? 0, upper];
    this.warnings.add('A column with a negative upper bound and no lower bound is read as unbounded below.');
    return [-Infinity, upper];
  }

  private checkReachable(what: string, lower: number, upper: number): void {
    if (lower < Infinity && upper > -Infinity) return;
    throw this.text.error(`${what} would have to be infinite. A size of 1e20 or more stands for infinity.`);
  }

  private row(name: string): Row {
    const row = this.rows.get(name);
    if (!row) throw this.text.error(`row ${quote(name)} is not declared in ROWS. Check its spelling.`);
    return row;
  }

  private number(field: string, finite: boolean): number {
    const value = parseNumber(field);
    if (finite ? !Number.isFinite(value) : Number.isNaN(value)) throw this.text.numberError(field);
    return value;
  }
}

/** A range gives a row its other side; on an equation, its sign says which. */
function rowBounds({ type, rhs = 0, range }: Row): [number, number] {
  const width = Math.abs(range ?? (type === 'E' ? 0 : Infinity));
  const reachesDown = type === 'L' || (type === 'E' && (range ?? 0) < 0);
  if (width === Infinity) return reachesDown ? [-Infinity, rhs] : [rhs, Infinity];
  return reachesDown ? [rhs - width, rhs] : [rhs, rhs + width];
}
