import { SparseMatrix } from 'taskfront';

/** Each heater's centre, radius and power, on a plate of side 1. */
const HEATERS = [
  [0.3, 0.3, 0.1, 1],
  [0.72, 0.45, 0.06, 2.4],
  [0.45, 0.78, 0.08, 1.2],
];

/** −∇²u = f by five-point differences, on a square plate whose edges are held at 0. */
export function heatProblem(side) {
  const n = side * side;
  const entries = n + 2 * side * (side - 1);
  const [i, j, values] = [new Int32Array(entries), new Int32Array(entries), new Float64Array(entries)];
  const b = new Float64Array(n);
  let count = 0;
  const add = (row, col, value) => {
    i[count] = row;
    j[count] = col;
    values[count++] = value;
  };
  for (let node = 0; node < n; node++) {
    const [x, y] = [node % side, Math.floor(node / side)];
    add(node, node, 4);
    if (x > 0) add(node, node - 1, -1);
    if (y > 0) add(node, node - side, -1);
    for (const [cx, cy, radius, power] of HEATERS) {
      if (((x + 0.5) / side - cx) ** 2 + ((y + 0.5) / side - cy) ** 2 < radius ** 2) b[node] += (1e4 * power) / n;
    }
  }
  return { A: SparseMatrix.fromTriplets({ rows: n, cols: n, i, j, values, symmetric: true }), b };
}
