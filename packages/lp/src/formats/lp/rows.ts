import { quote } from '@taskfront/sparse';
import { widenBound } from '../../problem/problem';
import { type ModelBuilder, valueOr } from '../model/model-builder';
import { NameTable } from '../model/name-table';
import { Interval } from './interval';
import type { Lexer } from './lexer';
import { sumOf } from './sums';
import type { Terms } from './terms';

/** Reads the rows under Subject To. */
export class Rows {
  private readonly names = new NameTable();
  /** Whether the row being read goes on over a new line. */
  private wraps = false;

  constructor(
    private readonly lexer: Lexer,
    private readonly terms: Terms,
    private readonly model: ModelBuilder,
  ) {}

  async readRow(): Promise<void> {
    const { lexer, terms, model } = this;
    const { line } = lexer.peek();
    const name = terms.label();
    const sides = new Interval(lexer, terms);
    const hasLeft = !this.atConstantRow() && sides.readLeft();
    const constant = await this.readExpression();
    const hasRight = sides.readRight('+, - or a relation', 'A name has no blanks, and a sign parts two terms.');
    terms.endStatement();
    if (hasLeft && hasRight && this.wraps) {
      // The lines `1 <= x` and `- y <= 2` might be two rows.
      model.warn(`The row on line ${line} is read as one range, which goes on over the next line.`, 'wrapped range');
    }
    const lower = valueOr(sides.lower, -Infinity) - constant;
    const upper = valueOr(sides.upper, Infinity) - constant;
    model.checkReachable('row', name, widenBound(lower), widenBound(upper), line);
    model.addRow(name, lower, upper);
    if (name === '') return;
    if (this.names.find(name) < 0) this.names.add(name);
    else model.warn(`The row name ${quote(name)} is used again on line ${line}. Every row is kept.`, 'repeated row');
  }

  /** Calls row k, counting from 1, c‹k› if it has no name. */
  nameTheRest(): void {
    const { rowNames } = this.model;
    for (let i = 0; i < rowNames.length; i++) {
      if (rowNames[i] !== '') continue;
      rowNames[i] = `c${i + 1}`;
      while (this.names.find(rowNames[i]) >= 0) rowNames[i] += '_';
    }
  }

  /** Whether the line is such as `0 >= -3`, which must not run on into a next row that starts with a sign. */
  private atConstantRow(): boolean {
    const { lexer, terms } = this;
    const left = terms.boundLength();
    if (left === 0 || lexer.peek(left).kind !== 'relation') return false;
    const right = terms.boundLength(left + 1);
    return right > 0 && lexer.peek(left + 1 + right).startsLine;
  }

  /** Adds the entries of the next row, which may have none, and returns the sum of its constants. */
  private async readExpression(): Promise<number> {
    const { lexer, terms, model } = this;
    let constant = 0;
    this.wraps = false;
    if (lexer.peek().kind === 'relation' && lexer.previous.text === ':') return constant;
    for (;;) {
      await lexer.ready();
      const sign = terms.sign();
      const { text, line } = lexer.peek();
      if (text === '[') throw model.nonlinearError('this is a quadratic constraint', line);
      const [column, value] = terms.linear(sign);
      if (column < 0) constant = sumOf(constant, value, model, line);
      else model.entries.add(model.rowNames.length, column, value, line);
      const next = lexer.peek();
      const isProduct = next.text === '^' || (next.text === '*' && lexer.peek(1).kind === 'name');
      if (isProduct) throw model.nonlinearError('this is a quadratic constraint', line);
      if (next.kind !== 'sign') return constant;
      this.wraps ||= next.startsLine;
    }
  }
}
