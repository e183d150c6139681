// The matrices that `bench` measures: the user's files, a grid, and models.
import type * as Measure from '@taskfront/measure';
import type { Command } from 'commander';
import { chooseProblem, type Problem, type ProblemFlags } from '../problem';
import { warn } from '../report';

export interface SubjectFlags extends Omit<ProblemFlags, 'threads'> {
  models?: string;
  scale?: number;
}

/** With nothing named, every model. */
export function chooseSubjects(files: string[], command: Command, { MODEL_NAMES, MODELS }: typeof Measure): Problem[] {
  const { grid, models, scale, ...reading } = command.opts<SubjectFlags>();
  const named = files.map((file) => chooseProblem(file, reading, command));
  if (grid) named.push(chooseProblem(undefined, { grid }, command));
  const names = models?.split(',').map((name) => name.trim()) ?? (named.length > 0 ? [] : MODEL_NAMES);
  if (scale !== undefined && names.length === 0) warn('--scale is ignored: no model is measured.');
  const generated = [...new Set(names)].map((name): Problem => {
    const model = MODEL_NAMES.find((known) => known === name);
    if (!model) return command.error(`error: "${name}" is no model. Give --models some of ${MODEL_NAMES.join(',')}`);
    return { name: scale === undefined ? name : `${name} at scale ${scale}`, load: () => MODELS[model](scale) };
  });
  return [...named, ...generated];
}
