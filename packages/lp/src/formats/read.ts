// biome-ignore-all lint/complexity/noArguments: a parameter for the arguments that are not taken would be public
import { BOOLEAN, checkFields, oneOf, SIGNAL, STRING, warnOfExtraArguments } from '@taskfront/errors';
import { type ReadOptions, readText, type Source, type SparseMatrix, type TextScanner } from '@taskfront/sparse';
import { LpParser } from './lp/sections';
import { ModelBuilder, type MpsProblem, type QpsProblem } from './model/model-builder';
import type { MpsFormat } from './mps/fields';
import { MpsParser } from './mps/sections';

export interface MpsOptions extends ReadOptions {
  /** 'auto', the default, tells the two apart by the lines. */
  format?: MpsFormat;
  /** Read a mixed-integer problem as its continuous relaxation. Default false: it is refused. */
  relaxIntegers?: boolean;
}

type CommonOptions = Omit<MpsOptions, 'format'>;

const RULES = { signal: SIGNAL, name: STRING, relaxIntegers: BOOLEAN };
const MPS_RULES = { ...RULES, format: oneOf('auto', 'fixed', 'free') };

/** A string that is no path: a blank one, one of several lines, or LP text on one line. */
const MODEL_TEXT = /^\s*$|\n|^\s*(min|max)[a-z]*[\s:].*([<>]=|;\s*$|\send\s*$)/i;
/** A first line that no MPS file has. lp_solve's comments are here, so that its files are refused by name. */
const LP_START = /^\s*(\\|\/[*/]|min|max|subject\s|such\s|s\.?t\b)/i;

/** Reads a linear program in fixed or free MPS format, plain or gzipped. */
export async function readMps(source: Source, options: MpsOptions = {}): Promise<MpsProblem> {
  warnOfExtraArguments('readMps', arguments, 2);
  checkFields('The options of readMps', options, MPS_RULES);
  const { format = 'auto' } = options;
  const { Q: _, ...problem } = await open(source, options, (text, model) => new MpsParser(text, model, format, false));
  return problem;
}

/** Reads MPS with a quadratic objective. `Q` has no entries if the file gives none. */
export async function readQps(source: Source, options: MpsOptions = {}): Promise<QpsProblem> {
  warnOfExtraArguments('readQps', arguments, 2);
  checkFields('The options of readQps', options, MPS_RULES);
  const { format = 'auto' } = options;
  return open(source, options, (text, model) => new MpsParser(text, model, format, true));
}

/** Reads CPLEX LP text, from a string or any other source. `Q` is there only if the objective is quadratic. */
export async function readLp(
  source: Source,
  options: Omit<MpsOptions, 'format'> = {},
): Promise<MpsProblem & { Q?: SparseMatrix }> {
  warnOfExtraArguments('readLp', arguments, 2);
  checkFields('The options of readLp', options, RULES);
  const { Q, ...problem } = await open(source, options, (text, model) => new LpParser(text, model));
  return Q.nnz > 0 ? { ...problem, Q } : problem;
}

/** Reads any of the three formats. Without a `format`, the first line tells LP text from MPS. */
export function readModel(source: Source, options: CommonOptions & { format?: MpsFormat | 'lp' }): Promise<QpsProblem> {
  return open(source, options, async (text, model) => {
    const format = options.format ?? ((await startsAsLp(text)) ? 'lp' : 'auto');
    return format === 'lp' ? new LpParser(text, model) : new MpsParser(text, model, format, true);
  });
}

async function startsAsLp(text: TextScanner): Promise<boolean> {
  const first = await text.readFilledLine();
  if (first === undefined) return false;
  text.unreadLine();
  return LP_START.test(first);
}

interface Parser {
  parse(): Promise<QpsProblem>;
}

function open(
  source: Source,
  options: CommonOptions,
  parserFor: (text: TextScanner, model: ModelBuilder) => Parser | Promise<Parser>,
): Promise<QpsProblem> {
  const input = typeof source === 'string' && MODEL_TEXT.test(source) ? new TextEncoder().encode(source) : source;
  const { relaxIntegers = false } = options;
  const parse = async (text: TextScanner): Promise<QpsProblem> =>
    (await parserFor(text, new ModelBuilder(text, relaxIntegers))).parse();
  return readText(input, parse, options);
}
