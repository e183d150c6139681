// Symmetric matrices whose factors fill badly, so that an extreme eigenvalue is found sooner by products.
import { gridMatrix, Random, SparseMatrix } from '@taskfront/sparse';

type Add = (i: number, j: number, value: number) => void;

/** `list` adds each entry on or below the diagonal, in parts if it likes. */
function assembled(n: number, list: (add: Add) => void): SparseMatrix {
  const [i, j, values]: number[][] = [[], [], []];
  list((row, col, value) => {
    i.push(Math.max(row, col));
    j.push(Math.min(row, col));
    values.push(value);
  });
  return SparseMatrix.fromTriplets({ rows: n, cols: n, i, j, values, symmetric: true });
}

const differ = (state: number, a: number, b: number): boolean => (((state >> a) ^ (state >> b)) & 1) === 1;

/** A ring of spins in a transverse field. Its pattern is a hypercube. */
const ising = (spins: number): SparseMatrix =>
  assembled(2 ** spins, (add) => {
    for (let state = 0; state < 2 ** spins; state++) {
      for (let k = 0; k < spins; k++) {
        add(state, state, differ(state, k, (k + 1) % spins) ? 1 : -1);
        if ((state >> k) & 1) add(state, state ^ (1 << k), -1);
      }
    }
  });

/** The states of a Heisenberg ring in which half of the spins are up. */
function heisenberg(spins: number): SparseMatrix {
  const places = new Map<number, number>();
  for (let state = 0; state < 2 ** spins; state++)
    if (2 * state.toString(2).replaceAll('0', '').length === spins) places.set(state, places.size);
  return assembled(places.size, (add) => {
    for (const [state, place] of places) {
      for (let k = 0; k < spins; k++) {
        const next = (k + 1) % spins;
        const flipped = places.get(state ^ (1 << k) ^ (1 << next));
        add(place, place, differ(state, k, next) ? -0.25 : 0.25);
        if (flipped !== undefined && flipped < place) add(place, flipped, 0.5);
      }
    }
  });
}

/** Each vertex joins so many earlier ones: any, or with `isPopular` by their degrees, which makes hubs. */
function network(
  n: number,
  links: number,
  isPopular: boolean,
  join: (add: Add, a: number, b: number) => void,
): SparseMatrix {
  const random = new Random(1);
  const ends = [0];
  return assembled(n, (add) => {
    for (let v = 1; v < n; v++) {
      for (let k = 0, known = ends.length; k < links; k++) {
        const other = isPopular ? ends[random.below(known)] : random.below(v);
        join(add, v, other);
        ends.push(v, other);
      }
    }
  });
}

function spring(add: Add, a: number, b: number): void {
  add(a, a, 1);
  add(b, b, 1);
  add(a, b, -1);
}

/** Random entries at random places. Its spectrum has no gap at the edge. */
function scattered(n: number, each: number): SparseMatrix {
  const random = new Random(2);
  return assembled(n, (add) => {
    for (let k = 0; k < n * each; k++) add(random.below(n), random.below(n), random.below(2001) / 1000 - 1);
  });
}

/** A cubic lattice with a random potential. */
function anderson(side: number): SparseMatrix {
  const random = new Random(3);
  const A = gridMatrix({ size: [side, side, side], stencil: 'faces', unknowns: 1 });
  return A.add(SparseMatrix.fromDiagonal(Array.from({ length: A.cols }, () => random.below(4000) / 1000)));
}

export interface Filling {
  name: string;
  which: 'smallest' | 'largest';
  make(isQuick: boolean): SparseMatrix;
}

export const FILLING: Filling[] = [
  { name: 'ising13', which: 'smallest', make: (isQuick) => ising(isQuick ? 11 : 13) },
  { name: 'ising16', which: 'smallest', make: (isQuick) => ising(isQuick ? 12 : 16) },
  { name: 'heisenberg', which: 'smallest', make: (isQuick) => heisenberg(isQuick ? 14 : 18) },
  { name: 'anderson', which: 'smallest', make: (isQuick) => anderson(isQuick ? 12 : 40) },
  { name: 'network', which: 'smallest', make: (isQuick) => network(isQuick ? 2000 : 30000, 5, false, spring) },
  {
    name: 'hubs',
    which: 'largest',
    make: (isQuick) => network(isQuick ? 2000 : 50000, 4, true, (add, a, b) => add(a, b, 1)),
  },
  { name: 'scattered', which: 'largest', make: (isQuick) => scattered(isQuick ? 1000 : 10000, 30) },
];
