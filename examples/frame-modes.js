// The natural frequencies of plane steel frames: K x = ω² M x.
// The unknowns are all horizontal displacements, then all vertical ones, then all rotations.
import { eigs, SparseMatrix } from 'taskfront';

const { fromBlocks, fromDiagonal, identity } = SparseMatrix;
const [EA, EI, MASS_PER_METRE] = [1.1e9, 1.7e7, 42];
const PIECES = 20;
const range = (n) => Array.from({ length: n }, (_, k) => k);

/** Cuts each member, given as two points, into beams. Members that meet share a node. */
function meshOf(members) {
  const nodes = new Map();
  function nodeAt([x1, y1], [x2, y2], share) {
    const point = [x1 + share * (x2 - x1), y1 + share * (y2 - y1)];
    const key = point.map((coordinate) => coordinate.toFixed(6)).join();
    if (!nodes.has(key)) nodes.set(key, { index: nodes.size, point });
    return nodes.get(key).index;
  }
  const beams = members.flatMap((ends) =>
    range(PIECES).map((k) => [k, k + 1].map((at) => nodeAt(...ends, at / PIECES))),
  );
  const [x, y] = [0, 1].map((axis) => [...nodes.values()].map(({ point }) => point[axis]));
  return { x, y, beams };
}

async function frequencies({ x, y, beams }, k) {
  const n = x.length;
  const [first, second] = [0, 1].map((end) =>
    identity(n).submatrix(
      beams.map((beam) => beam[end]),
      null,
    ),
  );
  const across = second.subtract(first);
  const [dx, dy] = [across.multiply(x), across.multiply(y)];
  const lengths = dx.map((_, b) => Math.hypot(dx[b], dy[b]));
  const perBeam = (value) => fromDiagonal(lengths.map(value));

  // B gives each beam's stretch, and the rotation of either end against its chord. Then K = Bᵀ D B.
  const stretch = [dx, dy].map((d) => perBeam((L, b) => d[b] / L).multiply(across));
  const chord = [
    perBeam((L, b) => dy[b] / L ** 2).multiply(across),
    perBeam((L, b) => -dx[b] / L ** 2).multiply(across),
  ];
  const B = fromBlocks([
    [...stretch, null],
    [...chord, first],
    [...chord, second],
  ]);
  const bending = SparseMatrix.fromDense(
    [
      [4, 2],
      [2, 4],
    ],
    { symmetric: true },
  ).kron(perBeam((L) => EI / L));
  const K = fromBlocks([
    [perBeam((L) => EA / L), null],
    [null, bending],
  ]).congruence(B);

  // Half of a beam's mass sits at either end. Rotations have none, so M is singular.
  const masses = first.add(second).multiplyTransposed(lengths.map((L) => (MASS_PER_METRE * L) / 2));
  const M = fromDiagonal([1, 1, 0]).kron(fromDiagonal(masses));

  const free = range(3 * n).filter((unknown) => y[unknown % n] > 0);
  const { values } = await eigs(K.submatrix(free), { k, M: M.submatrix(free) });
  return [...values].map((value) => Math.sqrt(value) / (2 * Math.PI));
}

const show = (name, hertz) => console.log(name.padEnd(18), hertz.map((f) => f.toFixed(2).padStart(7)).join(''), 'Hz');

show(
  'Leaning mast',
  await frequencies(
    meshOf([
      [
        [0, 0],
        [6, 8],
      ],
    ]),
    2,
  ),
);
show(
  'Its closed form',
  [1.8751, 4.6941].map((root) => ((root / 10) ** 2 * Math.sqrt(EI / MASS_PER_METRE)) / (2 * Math.PI)),
);

const storey = (s) => [
  ...[0, 6, 12].map((x) => [
    [x, 3 * s],
    [x, 3 * s + 3],
  ]),
  ...[0, 6].map((x) => [
    [x, 3 * s + 3],
    [x + 6, 3 * s + 3],
  ]),
];
show('Five-storey frame', await frequencies(meshOf(range(5).flatMap(storey)), 6));
