// One flag may serve several input files, so it is idle only if none of them has a use for it.
import { TaskfrontError } from '@taskfront/errors';
import type { ReadMatrixOptions, readAnyMatrix, Source } from '@taskfront/sparse';
import type { Command } from 'commander';
import { flagOf } from './advice';
import { type Input, nameOf, openInput, sourceOf } from './files';
import { warn } from './report';

type VariableFlag = 'variable' | 'rhsVariable' | 'massVariable';
type FileOptions = Pick<
  NonNullable<Parameters<typeof readAnyMatrix>[1]>,
  'name' | 'variable' | 'decimal' | 'onWarning' | 'onUse'
>;

const NAMED = 'its input is no .mat, .npz or Octave file of named arrays';
const WHY_IDLE = {
  variable: NAMED,
  rhsVariable: NAMED,
  massVariable: NAMED,
  layout: 'no matrix is read from plain or CSV text',
  indexBase: 'no triplets are read from plain or CSV text',
  decimal: 'no input is plain or CSV text',
};

export class Reading {
  private readonly flags: Partial<Record<VariableFlag, string>> & ReadMatrixOptions;
  private readonly used = new Set<string>();
  /** Inputs that have been looked at, and not yet read. */
  private readonly opened = new Map<string, Input>();

  constructor(command: Command) {
    this.flags = command.opts();
  }

  /** The input, if it is a saved factor. Any other is kept for `file`. */
  async savedFactor(path: string): Promise<Source | undefined> {
    const input = await openInput(path);
    if (input.isFactor) return input.source;
    this.opened.set(path, input);
    return undefined;
  }

  /** Runs `read` on the file whose array `flag` names. */
  async file<T>(
    path: string,
    flag: VariableFlag,
    read: (source: Source, options: FileOptions) => Promise<T>,
  ): Promise<T> {
    const { flags, used } = this;
    function onUse(options: string[]): void {
      for (const option of options) {
        if (option === 'variable') used.add(flag);
        else if (option === 'decimal' || flag !== 'rhsVariable') used.add(option);
      }
    }
    const options = { name: nameOf(path), variable: flags[flag], decimal: flags.decimal, onWarning: warn, onUse };
    const source = await sourceOf(path, this.opened.get(path));
    this.opened.delete(path);
    try {
      return await read(source, options);
    } catch (error) {
      if (error instanceof TaskfrontError) error.message = error.message.replace('option variable', `option ${flag}`);
      throw error;
    }
  }

  /** Call when every file is read. */
  finish(): void {
    for (const [option, reason] of Object.entries(WHY_IDLE)) {
      if (option in this.flags && !this.used.has(option)) warn(`${flagOf(option)} is ignored: ${reason}.`);
    }
  }
}
