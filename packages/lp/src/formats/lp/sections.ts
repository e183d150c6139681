import { quote, type TextScanner } from '@taskfront/sparse';
import type { ModelBuilder, QpsProblem } from '../model/model-builder';
import { isOrToolsHeading, readComment } from './comments';
import { atSection, keywordAt, type Section } from './keywords';
import { Lexer, type Token } from './lexer';
import { Objective } from './objective';
import { Rows } from './rows';
import { checkSums } from './sums';
import { Terms } from './terms';
import { type VariableKind, Variables } from './variables';

/** Follows the sections of CPLEX LP text. */
export class LpParser {
  private readonly lexer: Lexer;
  private readonly terms: Terms;
  private readonly objective: Objective;
  private readonly rows: Rows;
  private readonly variables: Variables;
  private isFromOrTools = false;

  constructor(
    text: TextScanner,
    private readonly model: ModelBuilder,
  ) {
    this.lexer = new Lexer(text, (comment, line) => {
      this.isFromOrTools ||= isOrToolsHeading(comment);
      readComment(model, comment, line);
    });
    this.terms = new Terms(this.lexer, model);
    this.objective = new Objective(this.lexer, this.terms, model);
    this.rows = new Rows(this.lexer, this.terms, model);
    this.variables = new Variables(this.lexer, this.terms, model);
  }

  async parse(): Promise<QpsProblem> {
    const { lexer, model } = this;
    await lexer.ready();
    model.sense = this.readSense();
    await this.objective.read();
    for (let isFirst = true; ; isFirst = false) {
      await lexer.ready();
      const heading = lexer.peek();
      const section = this.readHeading();
      if (section === 'end') break;
      // Either would be the sign of a variable that was taken for a keyword, if not of a second model.
      if (section === 'min' || section === 'max') throw model.error('this is a second objective.', heading.line);
      if (section === 'rows' && !isFirst) {
        throw model.error('the rows come in one section, straight after the objective.', heading.line);
      }
      await this.readSection(section, heading);
    }
    const { kind, text, line } = lexer.peek();
    if (kind !== 'eof') throw model.error(`${quote(text)} comes after End. Move it up, or make it a comment.`, line);
    return this.finish();
  }

  private readSense(): 'min' | 'max' {
    const { lexer, model } = this;
    const { kind, text, line } = lexer.peek();
    const section = keywordAt(lexer)?.section;
    if (section === 'min' || section === 'max') {
      this.readHeading();
      return section;
    }
    if (kind === 'eof') throw model.error('the text is empty. LP text starts with Minimize or Maximize.', line);
    if (/^(NAME|ROWS|OBJSENSE|\*.*)$/.test(text)) {
      throw model.error('this looks like MPS, which readMps reads. LP text starts with Minimize or Maximize.', line);
    }
    throw this.terms.unexpected('Minimize or Maximize', 'A comment starts with \\.');
  }

  private readHeading(): Section {
    const { lexer } = this;
    const keyword = keywordAt(lexer);
    if (!keyword) throw this.terms.unexpected('a section');
    for (let k = 0; k < keyword.length; k++) lexer.take();
    lexer.accept(':');
    return keyword.section;
  }

  private async readSection(section: Exclude<Section, 'min' | 'max' | 'end'>, heading: Token): Promise<void> {
    const { lexer, model } = this;
    switch (section) {
      case 'rows':
        for (; !atSection(lexer); await lexer.ready()) await this.rows.readRow();
        return;
      case 'bounds':
        for (; !atSection(lexer); await lexer.ready()) this.variables.readBound();
        return;
      case 'integer':
      case 'binary':
      case 'semicontinuous':
      case 'semi-integer':
        for (; !this.atEndOfList(section, heading); await lexer.ready()) this.variables.readListed(section);
        return;
      default: {
        if (atSection(lexer)) return;
        const what = `the ${heading.text} section holds ${section}`;
        if (section === 'a piecewise-linear objective') throw model.nonlinearError(what, heading.line);
        throw model.discreteError(what, heading.line);
      }
    }
  }

  /** In a list of names, no operator shows whether `bin` is a variable or a keyword. */
  private atEndOfList(kind: VariableKind, heading: Token): boolean {
    const { lexer, model } = this;
    const token = lexer.peek();
    const keyword = keywordAt(lexer);
    if (!keyword) return token.kind === 'eof';
    if (keyword.length > 1 || model.columns.find(token.text) < 0) return true;
    if (keyword.section === 'end') return lexer.peek(1).kind === 'eof';
    if (!token.startsLine || token.start > heading.start) return false;
    const doubt = `${quote(token.text)} could be one of the ${kind} variables, or start a section.`;
    throw model.error(`${doubt} Indent the variable, or spell the section in another way.`, token.line);
  }

  private finish(): QpsProblem {
    const { model } = this;
    this.rows.nameTheRest();
    this.variables.finish(this.isFromOrTools);
    const problem = model.finish();
    checkSums(model.entries, problem.A, model);
    return { ...problem, Q: this.objective.toMatrix() };
  }
}
