import type { Random } from '../../random.fixture';
import type { MpsProblem, QpsProblem } from '../model/model-builder';

const NAMES = ['x', 'y2', 'E', 'e1', 'inflow', 'x(1,2)', 'f[a-b]', '_t.1', 'größe', 'free', 'bin', 'st', 'end', 'max'];
const AT_MOST = ['<=', '<', '=<', '≤'];
const AT_LEAST = ['>=', '>', '=>', '≥'];

/** A problem in plain arrays, for comparing. */
export function plain({ A, Q, ...problem }: MpsProblem & Partial<QpsProblem>) {
  const { sense, offset, colNames, c, rowLower, rowUpper, colLower, colUpper } = problem;
  // Adding 0 turns -0 into 0.
  const list = (numbers: ArrayLike<number>) => Array.from(numbers, (value) => value + 0);
  return {
    sense,
    offset,
    colNames,
    c: list(c),
    Q: Q?.toDense().map(list) ?? colNames.map(() => colNames.map(() => 0)),
    A: A.toDense().map(list),
    rows: list(rowLower).map((lower, i) => [lower, rowUpper[i] + 0]),
    columns: list(colLower).map((lower, j) => [lower, colUpper[j] + 0]),
  };
}

type Plain = ReturnType<typeof plain>;

/** Every number is a multiple of ¼, so sums are exact. */
export function randomModel(random: Random): Plain {
  const colNames = NAMES.filter(() => random.next() < 0.3);
  const number = () => random.pick([0, 1, -1, random.integer(-40, 40) / 4]);
  const interval = () => {
    const at = number();
    return [random.pick([at, -Infinity]), random.pick([at, at + 2, Infinity])];
  };
  const lower = colNames.map(() => colNames.map(() => (random.next() < 0.1 ? number() : 0)));
  const rows = Array.from({ length: random.integer(0, 4) }, interval);
  return {
    sense: random.pick(['min', 'max'] as const),
    offset: number(),
    colNames,
    c: colNames.map(number),
    Q: lower.map((row, i) => row.map((_, j) => lower[Math.max(i, j)][Math.min(i, j)])),
    A: rows.map(() => colNames.map(number)),
    rows,
    columns: colNames.map(interval),
  };
}

/** Writes `model` as LP text, in a random one of its spellings. */
export function spell(model: Plain, random: Random): string {
  const { colNames } = model;
  const blank = () => random.pick(['', ' ', ' ', '\t ']);
  const gap = () => random.pick([blank(), blank(), '\n ', ' \\ End + 1\n']);
  const keyword = (...words: string[]) => random.pick(words.flatMap((word) => [word, word.toUpperCase()]));
  const size = (value: number) => random.pick([`${value}`, value.toFixed(2), value.toExponential()]);
  const bound = (value: number) =>
    (value < 0 ? '-' : random.pick(['', '+'])) +
    (Number.isFinite(value) ? size(Math.abs(value)) : keyword('inf', 'Infinity', '1e30'));

  function term(value: number, name: string): string {
    const sign = `${gap()}${value < 0 ? '-' : '+'}${blank()}`;
    if (name === '') return sign + size(Math.abs(value));
    if (Math.abs(value) === 1 && random.next() < 0.7) return sign + name;
    return sign + size(Math.abs(value)) + random.pick([' ', ' * ', /^e/i.test(name) ? ' ' : '']) + name;
  }

  function linear(values: number[], constant: number): string {
    const shifts = values.map(() => random.pick([0, 0, 0, 2]));
    const firsts = values.map((value, j) => term(value - shifts[j], colNames[j]));
    const repeats = shifts.map((shift, j) => (shift === 0 ? '' : term(shift, colNames[j])));
    return [...firsts, constant === 0 && values.length > 0 ? '' : term(constant, ''), ...repeats].join('');
  }

  function between(middle: string, lower: number, upper: number): string {
    const [atMost, atLeast] = [AT_MOST, AT_LEAST].map((forms) => blank() + random.pick(forms) + blank());
    const forms = [
      bound(lower) + atMost + middle + atMost + bound(upper),
      bound(upper) + atLeast + middle + atLeast + bound(lower),
    ];
    if (lower === upper) forms.push(`${middle} ${random.pick(['=', '=='])}${gap()}${bound(lower)}`);
    if (lower === -Infinity && upper < Infinity) forms.push(middle + atMost + bound(upper));
    if (upper === Infinity && lower > -Infinity) forms.push(middle + atLeast + bound(lower));
    return random.pick(forms);
  }

  const products = model.Q.flatMap((row, i) =>
    row.map((value, j) => {
      const factor = i === j ? random.pick(['^2', ' ^ 2', `*${colNames[j]}`]) : ` * ${colNames[j]}`;
      return value === 0 ? '' : term(value, colNames[i] + factor);
    }),
  ).join('');
  const rows = model.rows.map(([lower, upper], i) => {
    const constant = random.pick([0, 0, -1.5]);
    const label = colNames.length === 0 || random.next() < 0.5 ? `r${i}${blank()}:${gap()}` : '';
    // A range of constants on several lines would be two rows, and `st` alone on a line is a heading.
    const middle =
      colNames.length === 0 ? `${constant}` : linear(model.A[i], constant).replace(/^[ \t]*\+(?!\s*st)/, '');
    return label + between(middle, lower + constant, upper + constant);
  });
  const bounds = model.columns.map(([lower, upper], j) => {
    if (lower === -Infinity) return `${colNames[j]} ${keyword('free')}\n${bound(upper)} >= ${colNames[j]}`;
    return between(colNames[j], lower, upper);
  });
  return [
    keyword(model.sense, `${model.sense}imize`, `${model.sense}imise`, `${model.sense}imum`),
    random.pick(['', 'obj:']) + linear(model.c, model.offset) + (products && ` + [${products}${gap()}]${blank()}/ 2`),
    keyword('Subject To', 'such that', 'st', 's.t.'),
    ...rows,
    keyword('Bounds', 'bound'),
    ...bounds,
    keyword('End'),
  ].join(random.pick(['\n', '\r\n', '\n\n  ']));
}
