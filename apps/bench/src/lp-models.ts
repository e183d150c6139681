// Two shapes of linear program that Netlib lacks.
import type { MpsProblem } from '@taskfront/lp';
import { SparseMatrix } from '@taskfront/sparse';

type Term = [col: number, value: number];

class Model {
  private readonly entries: [number, number, number][] = [];
  private readonly columns: number[][] = [];
  private readonly rows: number[][] = [];

  column(cost: number, lower = 0, upper = Infinity): number {
    return this.columns.push([cost, lower, upper]) - 1;
  }

  row(terms: Term[], lower: number, upper: number): void {
    for (const [col, value] of terms) this.entries.push([this.rows.length, col, value]);
    this.rows.push([lower, upper]);
  }

  finish(name: string): MpsProblem {
    const { entries, columns, rows } = this;
    const [c, colLower, colUpper] = [0, 1, 2].map((k) => Float64Array.from(columns, (column) => column[k]));
    const [rowLower, rowUpper] = [0, 1].map((k) => Float64Array.from(rows, (row) => row[k]));
    const A = SparseMatrix.fromEntries({ rows: rows.length, cols: columns.length, entries });
    const names = { name, rowNames: [], colNames: [], warnings: [] };
    return { ...names, sense: 'min', offset: 0, A, c, colLower, colUpper, rowLower, rowUpper };
  }
}

/** Hourly dispatch of sun, wind, six other plants and a store, whose nine capacities are dense columns. */
function expansion(hours: number): MpsProblem {
  const model = new Model();
  let state = 1;
  const uniform = (): number => {
    state = (state * 16807) % 2147483647;
    return state / 2147483647;
  };
  const plants = Array.from({ length: 8 }, (_, k) => model.column(hours * (12 - 1.3 * k)));
  const store = model.column(hours * 0.8);
  let carried: Term[] = [];
  for (let hour = 0; hour < hours; hour++) {
    const angle = (hour * Math.PI) / 12;
    const outputs = plants.map((_, k) => model.column(k < 2 ? 0 : 10 * k + uniform()));
    const [into, outOf] = [model.column(0.1, 0, 100), model.column(0.1, 0, 100)];
    const [level, shed] = [model.column(0), model.column(3000)];
    const load = 600 + 250 * Math.sin(angle - 1) + 80 * uniform();
    model.row([...[...outputs, outOf, shed].map((col): Term => [col, 1]), [into, -1]], load, load);
    model.row([[level, 1], [into, -0.9], [outOf, 1.1], ...carried], 0, 0);
    const weather = [Math.sin(angle), uniform()];
    for (const [k, output] of outputs.entries()) {
      const share = weather[k] ?? 1;
      model.row(
        share > 1e-3
          ? [
              [output, 1],
              [plants[k], -share],
            ]
          : [[output, 1]],
        -Infinity,
        0,
      );
    }
    model.row(
      [
        [level, 1],
        [store, -1],
      ],
      -Infinity,
      0,
    );
    carried = [[level, -1]];
  }
  return model.finish('expansion');
}

/** The polynomial of twenty terms whose largest error at the points is least. */
function chebyshev(points: number): MpsProblem {
  const model = new Model();
  const terms = Array.from({ length: 20 }, () => model.column(0, -Infinity));
  const error = model.column(1);
  for (let k = 0; k < points; k++) {
    const t = (2 * k) / (points - 1) - 1;
    const value = Math.abs(t) + Math.sin(5 * t);
    const fit = terms.map((col, degree): Term => [col, Math.cos(degree * Math.acos(t))]);
    model.row([...fit, [error, -1]], -Infinity, value);
    model.row([...fit, [error, 1]], value, Infinity);
  }
  return model.finish('chebyshev');
}

export const LP_MODELS: Record<string, (quick: boolean) => MpsProblem> = {
  expansion: (quick) => expansion(quick ? 48 : 8333),
  chebyshev: (quick) => chebyshev(quick ? 200 : 10_000),
};
