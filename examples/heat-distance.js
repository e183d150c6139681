// Distances along a surface by the heat method of Crane, Weischedel and Wardetzky: let heat flow briefly from the source,
// keep only the direction of its gradient, and find the function whose gradient is nearest to that.
import { SparseMatrix, solve } from 'taskfront';

const { fromBlocks, fromDiagonal, identity } = SparseMatrix;
const range = (n) => Array.from({ length: n }, (_, k) => k);
const minus = (a, b) => a.map((value, d) => value - b[d]);
const cross = ([a, b, c], [d, e, f]) => [b * f - c * e, c * d - a * f, a * e - b * d];

async function distancesFrom(source, points, triangles, spacing) {
  const n = points.length;
  const corners = range(3).map((k) =>
    identity(n).submatrix(
      triangles.map((triangle) => triangle[k]),
      null,
    ),
  );
  const opposite = (t, k) => minus(points[triangles[t][(k + 2) % 3]], points[triangles[t][(k + 1) % 3]]);
  const normals = triangles.map((_, t) => cross(opposite(t, 0), opposite(t, 1)));
  const areas = normals.map((normal) => Math.hypot(...normal) / 2);

  // G gives the gradient in each triangle: all x components, then all y, then all z.
  const slopes = (k, d) =>
    fromDiagonal(normals.map((normal, t) => cross(normal, opposite(t, k))[d] / (2 * areas[t]) ** 2));
  const component = (d) => corners.map((corner, k) => slopes(k, d).multiply(corner)).reduce((A, B) => A.add(B));
  const G = fromBlocks(range(3).map((d) => [component(d)]));
  const weights = identity(3).kron(fromDiagonal(areas));
  const laplacian = weights.congruence(G);
  const mass = fromDiagonal(corners.reduce((A, B) => A.add(B)).multiplyTransposed(areas)).scale(1 / 3);

  const heat = await solve(mass.add(laplacian, spacing ** 2), new Float64Array(n).fill(1, source, source + 1));
  const flow = G.multiply(heat);
  const count = triangles.length;
  const away = flow.map((value, k) => -value / Math.hypot(...range(3).map((d) => flow[d * count + (k % count)])));

  // The distance is zero at the source, which leaves a definite system on the other vertices.
  const others = identity(n).submatrix(
    null,
    range(n).filter((vertex) => vertex !== source),
  );
  const divergence = G.multiply(others).multiplyTransposed(weights.multiply(away));
  return others.multiply(await solve(laplacian.congruence(others), divergence));
}

// A tube of radius 1. Unrolled it is flat, which gives the exact distances.
const [AROUND, ALONG] = [120, 60];
const STEP = (2 * Math.PI) / AROUND;
const place = (vertex) => [(vertex % AROUND) * STEP, Math.floor(vertex / AROUND) * STEP];
const points = range(AROUND * ALONG)
  .map(place)
  .map(([angle, z]) => [Math.cos(angle), Math.sin(angle), z]);
const triangles = range(AROUND * (ALONG - 1)).flatMap((v) => {
  const next = v - (v % AROUND) + ((v + 1) % AROUND);
  return [
    [v, next, next + AROUND],
    [v, next + AROUND, v + AROUND],
  ];
});

const source = (AROUND * ALONG) / 2;
const distances = await distancesFrom(source, points, triangles, STEP);
const exact = ([angle, z]) => Math.hypot(Math.min(angle, 2 * Math.PI - angle), z - place(source)[1]);
console.log(`farthest ${Math.max(...distances).toFixed(3)}`);
console.log(
  `largest error ${Math.max(...distances.map((distance, v) => Math.abs(distance - exact(place(v))))).toFixed(3)}`,
);
