import { UNSET } from '../model/model-builder';
import type { Lexer } from './lexer';
import type { Terms } from './terms';

/** What the relations around a row or a variable say of it. A side that they leave open is UNSET. */
export class Interval {
  lower = UNSET;
  upper = UNSET;
  /** The relation on the left, or ''. */
  private leading = '';

  constructor(
    private readonly lexer: Lexer,
    private readonly terms: Terms,
  ) {}

  /** Reads `bound relation`, and says whether that is what came next. */
  readLeft(): boolean {
    const { lexer, terms } = this;
    const length = terms.boundLength();
    if (length === 0 || lexer.peek(length).kind !== 'relation') return false;
    const bound = terms.bound();
    this.leading = lexer.take().text;
    if (this.leading !== '>=') this.lower = bound;
    if (this.leading !== '<=') this.upper = bound;
    return true;
  }

  /** Reads `relation bound`, which may be left out after a left side, and says whether it was there. */
  readRight(wanted: string, hint: string): boolean {
    const { lexer, terms, leading } = this;
    const { kind, text: relation } = lexer.peek();
    if (kind !== 'relation') {
      if (leading === '') throw terms.unexpected(wanted, hint);
      return false;
    }
    if (leading === '=' || (leading !== '' && relation !== leading)) {
      throw terms.unexpected('the end of the line', 'A range has <= twice, or >= twice.');
    }
    lexer.take();
    const bound = terms.bound();
    if (relation !== '<=') this.lower = bound;
    if (relation !== '>=') this.upper = bound;
    return true;
  }
}
