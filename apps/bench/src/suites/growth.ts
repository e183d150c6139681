import { factorizeSync } from '@taskfront/multifrontal';
import { SparseMatrix } from '@taskfront/sparse';
import { announce, rightHandSide } from '../problems';
import type { Cell, Suite } from '../suite';
import { type Target, targetTable } from '../targets';
import { bestInTurn, repeatsFor } from '../timing';

type Add = (i: number, j: number, value: number) => void;

function symmetric(n: number, list: (add: Add) => void): SparseMatrix {
  const entries: [number, number, number][] = [];
  list((i, j, value) => entries.push([i, j, value]));
  return SparseMatrix.fromEntries({ rows: n, cols: n, entries, symmetric: true });
}

/** The Laplacian of a free strip, bordered by dense rows, the first of which fixes its mean. */
function borderedStrip(length: number, width: number, borders: number): SparseMatrix {
  const n = length * width;
  return symmetric(n + borders, (add) => {
    for (let v = 0; v < n; v++) {
      for (const w of [v % width > 0 ? v - 1 : -1, v - width].filter((other) => other >= 0)) {
        add(v, v, 1);
        add(w, w, 1);
        add(v, w, -1);
      }
      for (let row = 0; row < borders; row++) add(n + row, v, Math.cos((row * Math.PI * (v + 0.5)) / n) / n);
    }
  });
}

/** The optimality conditions of min Σ x² + u² with x′ = u − x, by Euler's steps. */
function controlChain(steps: number): SparseMatrix {
  return symmetric(3 * steps, (add) => {
    for (let k = 0; k < steps; k++) {
      add(2 * k, 2 * k, 1);
      add(2 * k + 1, 2 * k + 1, 1);
      add(2 * steps + k, 2 * k, -1);
      add(2 * steps + k, 2 * k + 1, 1 / steps);
      if (k > 0) add(2 * steps + k, 2 * k - 2, 1 - 1 / steps);
    }
  });
}

/** Each has about `n` unknowns. */
const FAMILIES: Record<string, (n: number) => SparseMatrix> = {
  'control chain': (n) => controlChain(n / 3),
  'bordered grid': (n) => borderedStrip(n / 30, 30, 1),
  'chain with dense rows': (n) => borderedStrip(n, 1, 3),
};

export const growth: Suite = {
  name: 'growth',
  description: 'Time and memory of LDLᵀ and LU on chains and bordered grids, at ten times the length',
  async run({ quick }) {
    const order = quick ? 600 : 30_000;
    const [times, bytes] = ['Time', 'Memory'].map(
      (what): Target => ({ measure: `${what} at ten times the length`, results: [], sense: '≤', each: 13 }),
    );
    const rows: Cell[][] = [];
    for (const [family, make] of Object.entries(FAMILIES)) {
      const matrices = [make(order), make(10 * order)];
      for (const kind of ['ldl', 'lu'] as const) {
        const name = `${family}, ${kind}`;
        announce(name);
        const peaks = [0, 0];
        const calls = matrices.map((A, k) => {
          const b = rightHandSide(A.cols);
          return () => {
            const factor = factorizeSync(A, { kind, expectedFactorizations: 1 });
            factor.solveSync(b);
            peaks[k] = factor.stats.peakBytes / 2 ** 20;
            factor.dispose();
          };
        });
        const [short, long] = await bestInTurn(calls, { ...repeatsFor(quick), runs: quick ? 1 : 6, enough: 20_000 });
        times.results.push([name, long / short]);
        bytes.results.push([name, peaks[1] / peaks[0]]);
        rows.push([name, short, long, long / short, ...peaks, peaks[1] / peaks[0]]);
      }
    }
    const notes = [
      `Matrix to solution on the calling thread, at ${order} and ${10 * order} unknowns: the best time, and peakBytes.`,
    ];
    const columns = [
      'Problem',
      'ms',
      'Ten times as long, ms',
      'Time ratio',
      'MiB',
      'Ten times as long, MiB',
      'Memory ratio',
    ];
    return [{ title: 'Growth with length', notes, columns, rows }, targetTable('Growth: targets', [times, bytes])];
  },
};
