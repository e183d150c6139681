import { quote, type SparseMatrix } from '@taskfront/sparse';
import { Entries, type Entry } from '../model/entries';
import type { ModelBuilder } from '../model/model-builder';
import type { QuadraticSection } from './fields';

/** Collects Q. QMATRIX lists both triangles. The other sections list each pair once, in either triangle. */
export class QuadraticTerms {
  private section: QuadraticSection | undefined;
  private readonly lower = new Entries();
  /** The entries that QMATRIX has above the diagonal, transposed. */
  private readonly upper = new Entries();
  private lastOwner = '';

  constructor(private readonly model: ModelBuilder) {}

  /** In fixed format, a blank `owner` continues the last one. */
  add(section: QuadraticSection, owner: string, name: string, value: number, line: number): void {
    const { model } = this;
    this.section ??= section;
    if (section !== this.section) throw model.error(`both ${this.section} and ${section} give Q. Keep one.`, line);
    if (owner !== '') this.lastOwner = owner;
    if (this.lastOwner === '') throw model.error('the name of the column is missing.', line);
    const col = model.lateColumn(this.lastOwner, section, line);
    const row = model.lateColumn(name, section, line);
    const triangle = section === 'QMATRIX' && row < col ? this.upper : this.lower;
    triangle.add(Math.max(row, col), Math.min(row, col), value, line);
  }

  toMatrix(): SparseMatrix {
    const Q = this.withoutRepeats(this.lower);
    if (this.section !== 'QMATRIX') return Q;
    const mirror = this.withoutRepeats(this.upper);
    const differs = ({ row, col }: Entry): boolean => row !== col && Q.get(row, col) !== mirror.get(row, col);
    const entry = this.upper.find(differs) ?? this.lower.find(differs);
    if (!entry) return Q;
    const values = `${Q.get(entry.row, entry.col)} in one triangle and ${mirror.get(entry.row, entry.col)} in the other`;
    const way = 'Q must be symmetric. A section that lists one triangle is called QUADOBJ.';
    throw this.model.error(`QMATRIX gives ${this.pair(entry)} ${values}. ${way}`, entry.line);
  }

  private withoutRepeats(entries: Entries): SparseMatrix {
    const order = this.model.columns.names.length;
    const matrix = entries.toMatrix(order, order, true);
    const repeat = entries.findRepeat(matrix);
    if (!repeat) return matrix;
    const mayBeMirror = this.section !== 'QMATRIX' && repeat.row !== repeat.col;
    const way = mayBeMirror ? 'Keep one, or call a section that lists both triangles QMATRIX.' : 'Keep one.';
    throw this.model.error(`${this.section} has a second entry for ${this.pair(repeat)}. ${way}`, repeat.line);
  }

  private pair({ row, col }: Entry): string {
    const { names } = this.model.columns;
    return `columns ${quote(names[col])} and ${quote(names[row])}`;
  }
}
