import type { Lexer } from './lexer';

const SPELLINGS = {
  min: ['minimize', 'minimise', 'minimum', 'min'],
  max: ['maximize', 'maximise', 'maximum', 'max'],
  rows: ['subject to', 'such that', 'st', 's.t.', 'st.', 's.t'],
  bounds: ['bounds', 'bound'],
  integer: ['general', 'generals', 'gen', 'integer', 'integers', 'int'],
  binary: ['binary', 'binaries', 'bin'],
  semicontinuous: ['semi - continuous', 'semicontinuous', 'semis', 'semi'],
  'semi-integer': ['semi - integer', 'semi - integers'],
  'special ordered sets': ['sos', 'sos1', 'sos2'],
  'lazy constraints': ['lazy constraints'],
  'cuts for integer programming': ['user cuts'],
  'general constraints': ['general constraints', 'general constraint', 'gencons', 'genconstrs'],
  'a piecewise-linear objective': ['pwlobj'],
  end: ['end'],
};

export type Section = keyof typeof SPELLINGS;

export interface Keyword {
  section: Section;
  /** How many tokens spell it. */
  length: number;
}

const SECTION_OF = new Map(
  Object.entries(SPELLINGS).flatMap(([section, spellings]) => spellings.map((words) => [words, section as Section])),
);
const FIRST_WORDS = new Set([...SECTION_OF.keys()].map((words) => words.split(' ')[0]));
const MOST_TOKENS = 3;

/** The longest keyword that the next tokens spell on one line. Whether it is meant as one depends on where it stands. */
export function keywordAt(lexer: Lexer): Keyword | undefined {
  let words = lexer.peek().text.toLowerCase();
  if (!FIRST_WORDS.has(words)) return undefined;
  let keyword: Keyword | undefined;
  for (let length = 1; length <= MOST_TOKENS; length++) {
    const section = SECTION_OF.get(words);
    if (section) keyword = { section, length };
    const next = lexer.peek(length);
    if (next.startsLine) break;
    words += ` ${next.text.toLowerCase()}`;
  }
  return keyword;
}

/** Whether a section starts here, where a row or a bound could too: `bin + x <= 4` and `end: x >= 1` are rows. */
export function atSection(lexer: Lexer): boolean {
  if (lexer.peek().kind === 'eof') return true;
  const keyword = keywordAt(lexer);
  if (!keyword) return false;
  const { kind, text, startsLine } = lexer.peek(1);
  if (keyword.length > 1) return true;
  // Only a row or a bound can open a section with a sign, and nothing opens one with a relation.
  if (startsLine) return kind === 'sign' ? ['rows', 'bounds'].includes(keyword.section) : kind !== 'relation';
  if (kind === 'name') return text.toLowerCase() !== 'free';
  // In `Bounds -1 <= x`, unlike in a row, a variable follows the relation.
  if (kind === 'sign') return keyword.section === 'bounds' && lexer.peek(3).kind === 'relation' && isName(lexer, 4);
  return kind === 'number';
}

export const isInfinity = (word: string): boolean => /^inf(inity)?$/i.test(word);

function isName(lexer: Lexer, ahead: number): boolean {
  const { kind, text } = lexer.peek(ahead);
  return kind === 'name' && !isInfinity(text);
}
