import { quote } from '@taskfront/sparse';
import { widenBound } from '../../problem/problem';
import type { ModelBuilder } from '../model/model-builder';
import { atSection, isInfinity, keywordAt } from './keywords';
import { type Lexer, type Token, touch } from './lexer';

const LP_SOLVE = "This looks like lp_solve's LP format, which is not CPLEX's. Have lp_solve write MPS, with -wfmps.";

/** Names that CPLEX allows, but that were more likely meant as something else. */
const DOUBTFUL_NAMES: [RegExp, string][] = [
  [/\/[\d.]+$/, 'The format has no division.'],
  [/^\(/, 'The format has no parentheses for grouping.'],
  [/^[^([{]*[,;]/, 'The format has no lists.'],
  [/!$/, 'The format has no != relation.'],
  [/^(NaN|undefined|Infinity)/, 'Was the text built from a value that is no finite number?'],
];

/** Reads the small pieces of LP text that every section shares, and says what is wrong where one is not found. */
export class Terms {
  constructor(
    private readonly lexer: Lexer,
    private readonly model: ModelBuilder,
  ) {}

  /** 1 or -1. There may be two signs, as in `+ -3 x`, or none. */
  sign(): number {
    const { lexer } = this;
    let sign = 1;
    for (let k = 0; k < 2 && lexer.peek().kind === 'sign'; k++) if (lexer.take().text === '-') sign = -sign;
    return sign;
  }

  /** The finite number that comes next, if one does. */
  coefficient(): number | undefined {
    const { lexer, model } = this;
    if (lexer.peek().kind !== 'number') return undefined;
    const token = lexer.take();
    const { text, line } = token;
    const value = Number(text);
    if (!Number.isFinite(value))
      throw model.error(`${quote(text)} is not a finite number. A coefficient must be.`, line);
    const next = lexer.peek();
    // 2e1 may be meant as 2 e1, and 2e+3x as 2 e + 3 x. Programs write a sign in the exponent, and a blank after it.
    if (next.kind === 'name' ? touch(token, next) && /e/i.test(text) : /e\d/i.test(text)) {
      const way = 'If its e starts the name of a variable, put a blank before it.';
      model.warn(`${quote(text)} on line ${line} is read as the number ${value}. ${way}`, 'exponent');
    }
    return value;
  }

  /** A term whose `sign` has been read. The column of a constant is -1. */
  linear(sign: number): [column: number, value: number] {
    const coefficient = this.coefficient();
    const isConstant = coefficient !== undefined && !this.lexer.accept('*') && !this.atVariable();
    return [isConstant ? -1 : this.variable(), sign * (coefficient ?? 1)];
  }

  /** The number of tokens of the bound that starts `ahead` tokens on, or 0 if none does. */
  boundLength(ahead = 0): number {
    const signs = this.lexer.peek(ahead).kind === 'sign' ? 1 : 0;
    const { kind, text } = this.lexer.peek(ahead + signs);
    return kind === 'number' || isInfinity(text) ? signs + 1 : 0;
  }

  /** A number or an infinity, with its sign. */
  bound(): number {
    const { lexer } = this;
    const sign = this.sign();
    const { kind, text } = lexer.peek();
    if (kind !== 'number' && !isInfinity(text)) {
      throw this.unexpected('a number', kind === 'name' ? 'Variables belong on one side of the relation.' : '');
    }
    lexer.take();
    return 0 + sign * (kind === 'number' ? widenBound(Number(text)) : Infinity);
  }

  /** The column of the variable that comes next. In a `lateSection`, a new one gets a warning. */
  variable(lateSection?: string): number {
    const { lexer, model } = this;
    if (lexer.peek().kind !== 'name') throw this.unexpected('a variable');
    const token = lexer.take();
    const known = model.columns.find(token.text);
    if (known >= 0) return known;
    this.checkName(token);
    return lateSection ? model.lateColumn(token.text, lateSection, token.line) : model.column(token.text);
  }

  /** The name before a colon, or ''. */
  label(): string {
    const { lexer } = this;
    if (!lexer.atLabel()) return '';
    const section = keywordAt(lexer)?.section;
    const { text, line } = lexer.take();
    lexer.take();
    if (section && section !== 'min' && section !== 'max') {
      const way = 'If it is meant to start a section, drop its colon.';
      this.model.warn(`${quote(text)} on line ${line} is read as the name of a row. ${way}`, 'keyword as label');
    }
    return text;
  }

  /** Without this check, `x >= 2 y` above `+ z <= 4` would be read as x ≥ 2 and y + z ≤ 4. */
  endStatement(): void {
    const { lexer } = this;
    if (lexer.peek().startsLine || lexer.atLabel() || atSection(lexer)) return;
    throw this.unexpected(
      'the end of the line',
      'One number follows the relation, and each row or bound has its own line.',
    );
  }

  /** The error for a next token that is not what is `wanted`. The token itself may suggest a better `hint`. */
  unexpected(wanted: string, hint = ''): Error {
    const { lexer, model } = this;
    const token = lexer.peek();
    const { kind, text, line } = token;
    if (kind === 'eof')
      return model.error('the text ends without End. Add that line, unless the text is cut short.', line);
    if (text === '->' || text === '<->') return model.discreteError(`${text} marks indicator constraints`, line);
    const isComment = text === '/' && touch(token, lexer.peek(1)) && /^[*/]$/.test(lexer.peek(1).text);
    if (text === ';' || isComment) return this.lpSolveError(line);
    const { previous } = lexer;
    let way = hint;
    if (previous.kind === 'number' && !token.startsLine && (kind === 'number' || text === '.')) {
      way = 'A number has no blanks, and a name starts with neither a digit nor a point.';
    }
    if (text === ',') way = 'Write a decimal point, and no comma or thousands separator.';
    if (text === '*' || text === '^') way = 'A coefficient comes first, and quadratic terms go in [ … ] / 2.';
    const after = previous === token ? '' : ` after ${quote(previous.text)}`;
    return model.error(`expected ${wanted}${after}, but found ${quote(text)}. ${way}`.trimEnd(), line);
  }

  /** Whether a variable follows a number. If a label or a section does, the number is a constant. */
  private atVariable(): boolean {
    const { lexer } = this;
    const { kind, startsLine } = lexer.peek();
    if (kind !== 'name' || lexer.atLabel()) return false;
    const keyword = keywordAt(lexer);
    if (!keyword) return true;
    return startsLine ? keyword.section !== 'rows' && !atSection(lexer) : keyword.length === 1;
  }

  private lpSolveError(line: number): Error {
    return this.model.error(`LP text has no semicolons, and its comments start with \\. ${LP_SOLVE}`, line);
  }

  private checkName({ text, line }: Token): void {
    const { model } = this;
    if (text.endsWith(';')) throw this.lpSolveError(line);
    if (isInfinity(text)) throw model.error(`${quote(text)} can be a bound, but not a term or a variable.`, line);
    if (/[()]/.test(text) && text.split('(').length !== text.split(')').length) {
      throw model.error(`the name ${quote(text)} has a lone parenthesis. Multiply any parentheses out.`, line);
    }
    for (const [pattern, why] of DOUBTFUL_NAMES) {
      if (pattern.test(text)) model.warn(`${quote(text)} on line ${line} is read as one variable's name. ${why}`, why);
    }
  }
}
