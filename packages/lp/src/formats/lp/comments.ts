import type { ModelBuilder } from '../model/model-builder';
import { sumOf } from './sums';

/** How CPLEX, GLPK, Pyomo, Gurobi and PuLP name the model. */
const MODEL_NAMES = [
  /^Problem name: *(.+)/,
  /^\* Problem: (.+) \*\\$/,
  /^\* Source Pyomo model name=(.+) \*\\$/,
  /^Model (\S+)$/,
  /^\* (\S+) \*\\$/,
];
/** The name is in the heading, and a later comment that looks the same means something else. */
const HEADING_LINES = 3;
/** GLPK writes the objective's constant only here. */
const GLPK_CONSTANT = /^\* constant term = (\S+) \*\\$/;
const OR_TOOLS_HEADING = /^Generated\s+by\s+MPModelProtoExporter\b/i;
const TEXT_AFTER_COMMENT = /^\*.*\*\\\s*[^\s\\]/;

export const isOrToolsHeading = (comment: string): boolean => OR_TOOLS_HEADING.test(comment);

/** Takes what writers keep in comments. `comment` is the line from after its backslash. */
export function readComment(model: ModelBuilder, comment: string, line: number): void {
  if (line <= HEADING_LINES) model.name ||= MODEL_NAMES.map((form) => form.exec(comment)?.[1]).find(Boolean) ?? '';
  const constant = Number(GLPK_CONSTANT.exec(comment)?.[1]);
  if (Number.isFinite(constant)) {
    model.offset = sumOf(model.offset, constant, model, line);
    model.warn(`The objective has the constant ${constant}, as the comment on line ${line} says.`, 'constant');
  }
  if (TEXT_AFTER_COMMENT.test(comment)) {
    model.warn(`The comment on line ${line} runs to the end of the line, and hides what follows its *\\.`, 'hidden');
  }
}
