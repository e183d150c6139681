// Matrices on a grid whose values may change at will. All are well conditioned, so an unrefined solution is accurate.
import { SparseMatrix } from 'taskfront';

/** Long enough for the steps of its analysis and refinement to go to threads, and cheap to factorize. */
export const LONG = [40_000, 4, 1];

export function randomSides(random) {
  const side = (low, high) => random.between(low, high);
  if (random.chance(0.05)) return [side(60, 100), side(60, 100), 1];
  return random.chance(0.5) ? [side(2, 36), side(2, 36), 1] : [side(3, 10), side(3, 10), side(3, 10)];
}

export class Grid {
  constructor([x, y, z]) {
    this.n = x * y * z;
    this.edges = [];
    for (let v = 0; v < this.n; v++) {
      if (v % x) this.edges.push([v, v - 1]);
      if (Math.floor(v / x) % y) this.edges.push([v, v - x]);
      if (v >= x * y) this.edges.push([v, v - x * y]);
    }
    this.signs = Array.from({ length: this.n }, (_, v) => (v % 3 ? 1 : -1));
  }

  /**
   * Each row has one entry that outweighs the rest. A `drift` share of the edges take that place from the diagonal of
   * both their ends, whose pivots are then delayed until they meet.
   */
  matrix(random, form, drift = 0) {
    const { n, edges, signs } = this;
    const diagonal = signs.map((sign) => (form === 'definite' ? 1 : sign) * (7 + random.next()));
    const [i, j, values] = [[], [], []];
    const add = (row, col, value) => i.push(row) + j.push(col) + values.push(value);
    for (const [v, w] of edges) {
      const isPair = random.chance(drift) && Math.abs(diagonal[v]) > 1 && Math.abs(diagonal[w]) > 1;
      if (isPair) diagonal[v] = diagonal[w] = 1e-5;
      const draw = () => (isPair ? 7 : -0.5) + random.next();
      const value = draw();
      add(v, w, value);
      add(w, v, form === 'unsymmetric' ? draw() : value);
    }
    for (let v = 0; v < n; v++) add(v, v, diagonal[v]);
    return SparseMatrix.fromTriplets({ rows: n, cols: n, i, j, values });
  }

  /** A row for each edge, with a difference of its ends, and one for each node. */
  tall(random) {
    const { n, edges } = this;
    const entries = edges.flatMap(([v, w], row) => [
      [row, v, 1 + random.next()],
      [row, w, -1],
    ]);
    for (let v = 0; v < n; v++) entries.push([edges.length + v, v, 1 + random.next()]);
    return SparseMatrix.fromEntries({ rows: edges.length + n, cols: n, entries });
  }
}
