import { type ErrorCode, formatBytes, TaskfrontError } from '@taskfront/errors';
import { Byte } from './byte';
import type { ByteStream } from './byte-stream';
import { plainText } from './encoding';
import { LOOK_AHEAD, parseNumber, scanNumber } from './number';
import { type ReadOptions, readBytes, type Source } from './source';

/** A line is held whole, so this bounds the memory that a file without line endings can take. */
const MAX_LINE_BYTES = 16 << 20;

const utf8 = new TextDecoder('utf-8', { fatal: true });

/** Opens `source` as text, whatever its compression, encoding and line endings, and closes it however `parse` ends. */
export function readText<T>(
  source: Source,
  parse: (text: TextScanner) => Promise<T>,
  options?: ReadOptions,
): Promise<T> {
  return readBytes(source, async (bytes) => parse(new TextScanner(await plainText(bytes))), options);
}

/** Text from a file, made fit for a message: short, and with invisible characters spelled out. */
export function quote(text: string): string {
  const spelled = (character: string) => `\\u${character.codePointAt(0)?.toString(16).padStart(4, '0')}`;
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text).replace(/(?! )[\p{C}\p{Z}]/gu, spelled);
}

/** How many items a message lists. */
const ITEMS_SHOWN = 12;

/** The first few of a list, for a message. */
export function quoteSome<T>(items: T[], show: (item: T) => string): string {
  return items.slice(0, ITEMS_SHOWN).map(show).join(', ') + (items.length > ITEMS_SHOWN ? ', …' : '');
}

/**
 * Reads lines and their fields straight from bytes. Only fill() waits:
 *
 *     while (await text.fill()) while (text.nextLine()) { text.word(); text.number(); }
 */
export class TextScanner {
  /** The current line, counting from 1. */
  line = 0;
  /** Whole lines, each ending in LF, up to `end`; then the start of another, up to `filled`. */
  bytes = new Uint8Array(1 << 12);
  view = new DataView(this.bytes.buffer);
  position = 0;
  end = 0;
  readonly input: ByteStream;
  /** Whether this is the last line and has no ending, as in a file that was cut short. */
  unterminated = false;
  private readonly scanned = new Float64Array(1);
  private filled = 0;
  private lineStart = 0;
  private inLine = false;

  constructor(input: ByteStream) {
    this.input = input;
  }

  /** Makes at least one more line ready for nextLine(). False at the end of the input. */
  async fill(): Promise<boolean> {
    this.leaveLine();
    if (this.position < this.end) return true;
    this.bytes.copyWithin(0, this.end, this.filled);
    this.filled -= this.end;
    this.position = 0;
    this.end = 0;
    while (this.end === 0) {
      if (this.filled > MAX_LINE_BYTES) {
        this.line++;
        throw this.error(`the line is over ${formatBytes(MAX_LINE_BYTES)} long. Is this a text file?`, 'TOO_LARGE');
      }
      const chunk = await this.input.read();
      if (chunk.length === 0 && this.filled === 0) return false;
      this.unterminated = chunk.length === 0;
      this.append(this.unterminated ? Uint8Array.of(Byte.LineFeed) : chunk);
    }
    return true;
  }

  /** Drops the rest of this line and starts the next. False when fill() must come first. */
  nextLine(): boolean {
    this.leaveLine();
    if (this.position >= this.end) return false;
    this.line++;
    this.lineStart = this.position;
    this.inLine = true;
    return true;
  }

  /** fill() and nextLine() in one, for the few lines of a header. */
  async readLine(): Promise<boolean> {
    return (await this.fill()) && this.nextLine();
  }

  /** The next line that is not blank, or undefined at the end of the input. */
  async readFilledLine(): Promise<string | undefined> {
    while (await this.fill()) {
      while (this.nextLine()) if (!this.atLineEnd()) return this.lineText();
    }
    return undefined;
  }

  /** Goes back, so that the next line is this one again. */
  unreadLine(): void {
    this.position = this.lineStart;
    this.inLine = false;
    this.line--;
  }

  /** The whole current line, without its ending. */
  lineText(): string {
    let end = this.bytes.indexOf(Byte.LineFeed, this.lineStart);
    while (end > this.lineStart && (this.bytes[end - 1] === Byte.Return || this.bytes[end - 1] === Byte.Substitute))
      end--;
    return this.decode(this.lineStart, end);
  }

  /** Skips blanks, and gives the byte after them: 10 at the end of the line. */
  peek(): number {
    const bytes = this.bytes;
    let p = this.position;
    while (isBlank(bytes[p])) p++;
    this.position = p;
    return bytes[p];
  }

  /** Whether only blanks remain on this line. */
  atLineEnd(): boolean {
    return this.peek() === Byte.LineFeed;
  }

  /** The next field, or '' at the end of the line. */
  word(): string {
    this.peek();
    const start = this.position;
    while (!endsField(this.bytes[this.position])) this.position++;
    return this.decode(start, this.position);
  }

  /** The next field if it is all digits. Otherwise -1, and the field is left unread. */
  digits(): number {
    const bytes = this.bytes;
    let byte = this.peek();
    let p = this.position;
    let value = 0;
    while ((byte - Byte.Zero) >>> 0 <= 9) {
      value = value * 10 + (byte - Byte.Zero);
      byte = bytes[++p];
    }
    if (p === this.position || !endsField(byte)) return -1;
    this.position = p;
    return value;
  }

  /** The next field as a correctly rounded number, perhaps infinite. Otherwise NaN, and the field is left unread. */
  number(): number {
    this.peek();
    const start = this.position;
    const end = scanNumber(this.view, start, this.scanned, 0);
    if (end >= 0 && endsField(this.bytes[end])) {
      this.position = end;
      return this.scanned[0];
    }
    const spelled = parseNumber(this.word());
    if (Number.isNaN(spelled)) this.position = start;
    return spelled;
  }

  /** The next field, which must be a finite number. */
  finiteNumber(): number {
    const start = this.position;
    const value = this.number();
    if (Number.isFinite(value)) return value;
    this.position = start;
    throw this.numberError(this.word());
  }

  /** Says why `field` is not a finite number. */
  numberError(field: string, hint = ''): TaskfrontError {
    if (field === '') return this.error('a value is missing. Is the file cut short?');
    if (/^[+-]?nan/i.test(field) || Math.abs(parseNumber(field)) === Infinity) return this.notFiniteError(field);
    const comma = /\d,\d/.test(field) ? ' Write a decimal point, and no comma or thousands separator.' : '';
    return this.error(`${quote(field)} is not a number.${comma}${hint}`);
  }

  notFiniteError(field: string): TaskfrontError {
    return this.error(`${quote(field)} is not a finite number. Every value must be one.`, 'INVALID_INPUT');
  }

  /** An error that names the input and a line, by default the current one. */
  error(cause: string, code: ErrorCode = 'PARSE_ERROR', line = Math.max(this.line, 1)): TaskfrontError {
    return new TaskfrontError(code, `${this.input.origin.name}, line ${line}: ${cause}`, { line });
  }

  /** Drops the rest of this line. A reader may then take whole lines from `view`, and move `position` and `line`. */
  leaveLine(): void {
    if (!this.inLine) return;
    const p = this.position;
    this.position = (this.bytes[p] === Byte.LineFeed ? p : this.bytes.indexOf(Byte.LineFeed, p)) + 1;
    this.inLine = false;
  }

  private append(chunk: Uint8Array): void {
    const filled = this.filled + chunk.length;
    if (filled + LOOK_AHEAD > this.bytes.length) {
      const grown = new Uint8Array(2 * filled);
      grown.set(this.bytes.subarray(0, this.filled));
      this.bytes = grown;
      this.view = new DataView(grown.buffer);
    }
    this.bytes.set(chunk, this.filled);
    const last = chunk.lastIndexOf(Byte.LineFeed);
    if (last >= 0) this.end = this.filled + last + 1;
    this.filled = filled;
  }

  /** UTF-8, or failing that one character a byte, so that names in a legacy code page stay distinct. */
  private decode(start: number, end: number): string {
    const bytes = this.bytes.subarray(start, end);
    try {
      return utf8.decode(bytes);
    } catch {
      return new TextDecoder('latin1').decode(bytes);
    }
  }
}

function isBlank(byte: number): boolean {
  return (
    byte === Byte.Space ||
    (byte < Byte.Space && (byte === Byte.Tab || byte === Byte.Return || byte === Byte.Substitute))
  );
}

function endsField(byte: number): boolean {
  return byte === Byte.LineFeed || isBlank(byte);
}
