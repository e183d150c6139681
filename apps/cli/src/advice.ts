// The library's messages name its options. The command spells them as flags, and leaves out advice that it cannot follow.
import type { Command } from 'commander';

const VALUE = "'[^']*'|true|false|[01]";
const WITH_VALUE = 'kind|backend|ordering|method|format|symmetric|refine|denseMethod|system|outOfCore';
/** Text in double quotes is the user's, and so is a word that runs on as a path. */
const MENTION = new RegExp(
  String.raw`"(?:[^"\\]|\\.)*"|(?:the option (?=\w)|(?<![^\s(])(?=(?:${WITH_VALUE}): (?:${VALUE})|allowSingular|relaxIntegers|maxMemory)|` +
    String.raw`(?<=Leave out )(?=kind)|(?<=ive a |with )(?=sigma))(\w+)(?:: (${VALUE})(?: or (${VALUE}))?)?(?=[\s,)]|\.?$)`,
  'g',
);

/** A reader's message names every subcommand's flag for its option, at the end of the advice. */
const FLAG_HINT = / \(--[^()]* for the command\)(?=\.)/g;

/** What has no flag of the same name. */
const PHRASES: [library: RegExp, command: string][] = [
  [/^outOfCore(?=: )/, '--out-of-core'],
  [/(?<=ass )outOfCore: \{ directory \}/, '--scratch-dir'],
  [/, which loadFactor opens\.$/, '. Unpack it, and give it to taskfront solve in place of the matrix.'],
];

export const flagOf = (option: string): string => `--${option.replace(/[A-Z]/g, '-$&').toLowerCase()}`;

function spell(clause: string, command: Command): { text: string; canFollow: boolean } {
  let canFollow = true;
  const text = clause.replace(MENTION, (whole, option?: string, first?: string, second?: string) => {
    if (option === undefined) return whole;
    const flag = flagOf(option);
    if (!command.options.some(({ long }) => long === flag)) {
      canFollow = false;
      return whole;
    }
    const values = [first, second].flatMap((value) =>
      value && value !== 'true' ? value.replace(/^'(\w+)'$/, '$1') : [],
    );
    return `${flag} ${values.join(' or ')}`.trimEnd();
  });
  return { text, canFollow };
}

/** The first sentence gives the cause, and always stays. Any other may lose an alternative, or go. */
export function inFlags(message: string, command: Command): string {
  const sentences = PHRASES.reduce((text, [phrase, words]) => text.replace(phrase, words), message)
    .replace(FLAG_HINT, '')
    .split(/(?<=\.) /)
    .flatMap((sentence, k) => {
      const clauses = sentence.split(/(?=, or )/).map((clause) => spell(clause, command));
      if (k > 0 && !clauses[0].canFollow) return [];
      const kept = clauses.filter(({ canFollow }) => k === 0 || canFollow);
      return kept.map(({ text }) => text).join('') + (kept.at(-1) === clauses.at(-1) ? '' : '.');
    });
  return sentences.join(' ');
}
