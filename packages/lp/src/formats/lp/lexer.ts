import type { TextScanner } from '@taskfront/sparse';

/** Any other character is a 'symbol', which the parser takes or refuses. */
type Kind = 'name' | 'number' | 'sign' | 'relation' | 'symbol' | 'eof';

export interface Token {
  kind: Kind;
  /** As written, but signs and relations have one spelling each. */
  text: string;
  line: number;
  /** Where it starts in its line. */
  start: number;
  startsLine: boolean;
}

/** How many tokens the parser may look at, or take, between two calls of ready(). */
const LOOK_AHEAD = 32;
/** How many tokens are made at a time. More means fewer pauses, and more that outlive a garbage collection. */
const BATCH = 1024;

/** CPLEX's characters, with the letters of any script. */
const NAME_START = String.raw`\p{L}\p{Sc}\p{So}_!"#%&()?@'\x60{}|~`;
const NAME_PART = String.raw`${NAME_START}\p{M}\p{Nd}₀-₉.,;/`;
/** Gurobi's names have subscripts, such as x[1,a-b]. */
const SUBSCRIPT = String.raw`\[[^\s[\]^*\\]*\]`;
/** Without a limit, one endless name would overflow the stack of the regular expression. */
const MOST_SUBSCRIPTS = 100;
const PATTERNS: [Kind, RegExp][] = [
  ['symbol', /<?->/y],
  ['sign', /[-+−]/y],
  ['number', /(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?/y],
  ['name', new RegExp(`[${NAME_START}][${NAME_PART}]*(?:${SUBSCRIPT}[${NAME_PART}]*){0,${MOST_SUBSCRIPTS}}`, 'uy')],
  ['relation', /[<>]=?|=[<>=]?|[≤≥]/y],
  ['symbol', /./suy],
];
/** Before a colon at the start of a line, a name may be such as 1 or limit-2. */
const ROW_NAME = /[^\s:;<>=[\]\\*/]+(?=\s*:)/y;
const BLANKS = /\s*/y;

/** Cuts LP text into tokens, a batch at a time. */
export class Lexer {
  private tokens: Token[] = [];
  private next = 0;
  private line = '';
  private position = 0;
  private last: Token | undefined;

  constructor(
    private readonly text: TextScanner,
    private readonly onComment: (comment: string, line: number) => void,
  ) {}

  /** To be awaited before each term or statement. */
  ready(): Promise<void> | undefined {
    return this.tokens.length - this.next < LOOK_AHEAD ? this.refill() : undefined;
  }

  peek(ahead = 0): Token {
    return this.tokens[this.next + ahead];
  }

  take(): Token {
    this.last = this.tokens[this.next++];
    return this.last;
  }

  /** The token that was taken last. */
  get previous(): Token {
    return this.last ?? this.peek();
  }

  /** Takes the next token if it is `symbol`. */
  accept(symbol: string): boolean {
    const found = this.peek().text === symbol;
    if (found) this.take();
    return found;
  }

  /** Whether a name and a colon come next. */
  atLabel(): boolean {
    return this.peek().kind === 'name' && this.peek(1).text === ':';
  }

  private async refill(): Promise<void> {
    const { text } = this;
    const tokens = this.tokens.slice(this.next);
    this.tokens = tokens;
    this.next = 0;
    while (tokens.length < BATCH) {
      const token = this.scan();
      if (token) tokens.push(token);
      else if (text.nextLine() || (await text.readLine())) {
        this.line = text.lineText();
        this.position = 0;
      } else {
        const end: Token = { kind: 'eof', text: '', line: Math.max(text.line, 1), start: 0, startsLine: true };
        tokens.push(...new Array<Token>(2 * LOOK_AHEAD).fill(end));
        return;
      }
    }
  }

  /** The next token of this line. */
  private scan(): Token | undefined {
    const { line } = this;
    const startsLine = this.position === 0;
    this.skip(BLANKS);
    const start = this.position;
    if (start === line.length) return undefined;
    if (line[start] === '\\') {
      this.onComment(line.slice(start + 1).trim(), this.text.line);
      this.position = line.length;
      return undefined;
    }
    const kind = startsLine && this.skip(ROW_NAME) ? 'name' : this.skipToken();
    return { kind, text: spelling(kind, line.slice(start, this.position)), line: this.text.line, start, startsLine };
  }

  private skipToken(): Kind {
    let k = 0;
    while (!this.skip(PATTERNS[k][1])) k++;
    return PATTERNS[k][0];
  }

  private skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.position;
    const found = pattern.test(this.line);
    if (found) this.position = pattern.lastIndex;
    return found;
  }
}

function spelling(kind: Kind, written: string): string {
  if (kind === 'sign') return written === '+' ? '+' : '-';
  if (kind !== 'relation') return written;
  if (/[<≤]/.test(written)) return '<=';
  return /[>≥]/.test(written) ? '>=' : '=';
}

/** Whether nothing parts two tokens. */
export const touch = (first: Token, second: Token): boolean =>
  !second.startsLine && second.start === first.start + first.text.length;
