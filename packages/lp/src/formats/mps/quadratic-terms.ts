import { findEntry, quote, type SparseMatrix } from '@taskfront/sparse';
import { Entries, type Entry } from '../model/entries';
import type { ModelBuilder } from '../model/model-builder';
import type { QuadraticSection } from './fields';

/**
 * Collects Q. QMATRIX lists both triangles. The other sections list each pair once, in either triangle, except that older
 * Pyomo writes a QMATRIX and calls it QUADOBJ.
 */
export class QuadraticTerms {
  private section: QuadraticSection | undefined;
  private readonly lower = new Entries();
  /** The entries above the diagonal, transposed. */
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
    const triangle = row < col ? this.upper : this.lower;
    triangle.add(Math.max(row, col), Math.min(row, col), value, line);
  }

  toMatrix(): SparseMatrix {
    const { model, section } = this;
    const Q = this.withoutRepeats(this.lower);
    const mirror = this.withoutRepeats(this.upper);
    const twice = this.upper.find(({ row, col }) => findEntry(Q, row, col) >= 0);
    if (section !== 'QMATRIX' && !twice) return mirror.nnz === 0 ? Q : Q.add(mirror);
    const differs = ({ row, col }: Entry): boolean => row !== col && Q.get(row, col) !== mirror.get(row, col);
    const entry = this.upper.find(differs) ?? this.lower.find(differs);
    if (entry) {
      const values = `${Q.get(entry.row, entry.col)} in one triangle and ${mirror.get(entry.row, entry.col)} in the other`;
      const way =
        section === 'QMATRIX'
          ? 'Q must be symmetric. A section that lists one triangle is called QUADOBJ.'
          : 'List every pair once, or every pair in both orders with one value.';
      throw model.error(`${section} gives ${this.pair(entry)} ${values}. ${way}`, entry.line);
    }
    if (section !== 'QMATRIX') {
      const reading = 'It is read as QMATRIX: the two entries of a pair are not summed, as other solvers may sum them.';
      model.warn(`${section} lists both triangles of Q, as older Pyomo writes it. ${reading}`);
    }
    return Q;
  }

  private withoutRepeats(entries: Entries): SparseMatrix {
    const order = this.model.columns.names.length;
    const matrix = entries.toMatrix(order, order, true);
    const repeat = entries.findRepeat(matrix);
    if (!repeat) return matrix;
    throw this.model.error(`${this.section} has a second entry for ${this.pair(repeat)}. Keep one.`, repeat.line);
  }

  private pair({ row, col }: Entry): string {
    const { names } = this.model.columns;
    return `columns ${quote(names[col])} and ${quote(names[row])}`;
  }
}
