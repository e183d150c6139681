import type { SparseMatrix } from '@taskfront/sparse';
import { Entries } from '../model/entries';
import { type ModelBuilder, valueOr } from '../model/model-builder';
import { atSection, keywordAt } from './keywords';
import type { Lexer } from './lexer';
import { checkSums, sumOf } from './sums';
import type { Terms } from './terms';

/** Reads the objective: linear terms, constants, and quadratic terms in [ … ] / 2. */
export class Objective {
  /** In the lower triangle. */
  private readonly quadratic = new Entries();

  constructor(
    private readonly lexer: Lexer,
    private readonly terms: Terms,
    private readonly model: ModelBuilder,
  ) {}

  async read(): Promise<void> {
    const { lexer, terms, model } = this;
    const first = lexer.peek();
    if (/^multi-objectives?$/i.test(first.text + lexer.peek(1).text + lexer.peek(2).text)) {
      throw model.error('the text has multiple objectives, and Taskfront takes one.', first.line);
    }
    const isNamed = terms.label() !== '';
    // Beside its label, even a keyword is a variable.
    const isEmpty = (lexer.peek().startsLine || !isNamed || keywordAt(lexer)?.section === 'rows') && atSection(lexer);
    if (isEmpty) return;
    do {
      await lexer.ready();
      const sign = terms.sign();
      if (lexer.accept('[')) await this.readBrackets(sign);
      else this.readTerm(sign);
    } while (lexer.peek().kind === 'sign');
    if (keywordAt(lexer)) return;
    throw terms.unexpected('+, - or a section', 'The rows come after the words Subject To.');
  }

  toMatrix(): SparseMatrix {
    const order = this.model.columns.names.length;
    const Q = this.quadratic.toMatrix(order, order, true);
    checkSums(this.quadratic, Q, this.model);
    return Q;
  }

  private readTerm(sign: number): void {
    const { lexer, terms, model } = this;
    const { line } = lexer.peek();
    const [column, value] = terms.linear(sign);
    if (column < 0) model.offset = sumOf(model.offset, value, model, line);
    else model.cost.items[column] = sumOf(valueOr(model.cost.items[column], 0), value, model, line);
  }

  /** [a x² + b x y] / 2 = ½ xᵀQx, with Q(x, x) = a and Q(x, y) = Q(y, x) = b / 2. */
  private async readBrackets(outerSign: number): Promise<void> {
    const { lexer, terms, model } = this;
    for (let isFirst = true; !lexer.accept(']'); isFirst = false) {
      await lexer.ready();
      const { kind, line } = lexer.peek();
      if (!isFirst && kind !== 'sign') throw terms.unexpected('+, - or ]');
      const value = outerSign * terms.sign() * (terms.coefficient() ?? 1);
      if (lexer.previous.kind === 'number') lexer.accept('*');
      const i = terms.variable();
      const j = this.secondFactor(i);
      this.quadratic.add(Math.max(i, j), Math.min(i, j), i === j ? value : value / 2, line);
    }
    const { line } = lexer.previous;
    if (lexer.accept('/') && this.acceptTwo()) return;
    throw model.error(
      'the quadratic terms of an objective are written [ … ] / 2, with each coefficient doubled.',
      line,
    );
  }

  private secondFactor(first: number): number {
    const { lexer, terms } = this;
    if (lexer.accept('*')) return terms.variable();
    if (lexer.accept('^') && this.acceptTwo()) return first;
    throw terms.unexpected('x ^ 2 or x * y', 'Only quadratic terms go in the brackets.');
  }

  private acceptTwo(): boolean {
    const { text } = this.lexer.peek();
    return Number(text) === 2 && this.lexer.accept(text);
  }
}
