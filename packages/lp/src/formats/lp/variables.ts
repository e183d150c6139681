import { quote } from '@taskfront/sparse';
import { isSet, type ModelBuilder, valueOr } from '../model/model-builder';
import { NumberList } from '../model/number-list';
import { Interval } from './interval';
import type { Lexer } from './lexer';
import type { Terms } from './terms';

export type VariableKind = 'integer' | 'binary' | 'semicontinuous' | 'semi-integer';

const BOUND_FORMS = 'A bound is such as x <= 4, 1 <= x <= 4 or x free. Anything more is a row.';

/** Reads the bounds of the variables, and the lists that make them discrete. */
export class Variables {
  private readonly binaries = new NumberList(Int32Array);

  constructor(
    private readonly lexer: Lexer,
    private readonly terms: Terms,
    private readonly model: ModelBuilder,
  ) {}

  readBound(): void {
    const { lexer, terms, model } = this;
    const sides = new Interval(lexer, terms);
    const hasLeft = sides.readLeft();
    const { kind, text: name, line } = lexer.peek();
    if (kind !== 'name') throw terms.unexpected('a variable', BOUND_FORMS);
    const j = terms.variable('Bounds');
    if (!hasLeft && lexer.peek().text.toLowerCase() === 'free') {
      lexer.take();
      sides.lower = -Infinity;
      sides.upper = Infinity;
    } else sides.readRight('a relation or free', BOUND_FORMS);
    terms.endStatement();
    model.checkReachable('column', name, sides.lower, sides.upper, line);
    this.setBound(model.colLower.items, j, sides.lower, line);
    this.setBound(model.colUpper.items, j, sides.upper, line);
  }

  /** Reads one name of a list. */
  readListed(kind: VariableKind): void {
    const { model } = this;
    const { text, line } = this.lexer.peek();
    const j = this.terms.variable(`the list of ${kind} variables`);
    model.relax(`variable ${quote(text)} is ${kind}`, line);
    if (kind === 'binary') this.binaries.push(j);
    else if (kind !== 'integer') model.semicontinuous.items[j] = 1;
  }

  /** Settles what needs all the bounds, which may come before or after the lists. */
  finish(isFromOrTools: boolean): void {
    const { model } = this;
    const [lower, upper] = [model.colLower.view(), model.colUpper.view()];
    const { names } = model.columns;
    for (const j of this.binaries.view()) {
      if (lower[j] < 0 || upper[j] > 1) {
        model.warn(`The bounds of the binary variable ${quote(names[j])} are cut to between 0 and 1.`, 'wide binary');
      }
      lower[j] = Math.max(valueOr(lower[j], 0), 0);
      upper[j] = Math.min(valueOr(upper[j], 1), 1);
    }
    if (isFromOrTools) this.openBelow();
    const negative = upper.findIndex((bound, j) => bound < 0 && !isSet(lower[j]));
    if (negative < 0) return;
    const fact = `Variable ${quote(names[negative])} has a negative upper bound, and keeps its lower bound of 0.`;
    model.warn(`${fact} If it is meant to be negative, give it the lower bound -inf.`);
  }

  /** OR-Tools writes every finite lower bound, even 0, and leaves out only −∞. */
  private openBelow(): void {
    const { model } = this;
    const [lower, upper] = [model.colLower.view(), model.colUpper.view()];
    const open = [...lower.keys()].filter((j) => isSet(upper[j]) && !isSet(lower[j]));
    if (open.length === 0) return;
    for (const j of open) lower[j] = -Infinity;
    const fact = `Variable ${quote(model.columns.names[open[0]])} has only an upper bound, in a file from OR-Tools.`;
    model.warn(
      `${fact} It is read as unbounded below, as is any other such variable. Other solvers may give it the bound 0.`,
    );
  }

  private setBound(bounds: Float64Array, j: number, bound: number, line: number): void {
    if (!isSet(bound)) return;
    if (Number.isFinite(bounds[j]) && bounds[j] !== bound) {
      const name = quote(this.model.columns.names[j]);
      this.model.warn(`The bound of ${name} on line ${line} replaces an earlier one.`, 'replaced bound');
    }
    bounds[j] = bound;
  }
}
