// Nonlinear heat conduction on the unit square, with linear triangles: -∇·((1 + u) ∇u) = f, and u = 0 on the edge.
// Each Picard step refills the same pattern and refactorizes. Run it with: node examples/finite-elements/main.js
import { Assembler, factorize } from 'taskfront';

const CELLS = 64;
const h = 1 / CELLS;

// The source is made for a known answer: (1 + u) ∇u = ∇w with w = u + u²/2, so take w = sin πx sin πy.
const w = (x, y) => Math.sin(Math.PI * x) * Math.sin(Math.PI * y);
const source = (x, y) => 2 * Math.PI ** 2 * w(x, y);
const exact = (x, y) => Math.sqrt(1 + 2 * w(x, y)) - 1;

// A node on the edge has no unknown, and the assembler leaves out index -1.
const order = (CELLS - 1) ** 2;
function node(i, j) {
  const inside = i > 0 && j > 0 && i < CELLS && j < CELLS;
  return { x: i * h, y: j * h, unknown: inside ? (j - 1) * (CELLS - 1) + i - 1 : -1 };
}

const triangles = [];
for (let j = 0; j < CELLS; j++) {
  for (let i = 0; i < CELLS; i++) {
    triangles.push([node(i, j), node(i + 1, j), node(i + 1, j + 1)], [node(i, j), node(i + 1, j + 1), node(i, j + 1)]);
  }
}
const area = h ** 2 / 2;
const freeCorners = triangles.flat().filter(({ unknown }) => unknown >= 0);

const assembler = new Assembler({ order, symmetric: true });
function stiffness(u) {
  assembler.reset();
  for (const corners of triangles) {
    const unknowns = corners.map(({ unknown }) => unknown);
    const conductivity = 1 + unknowns.reduce((sum, k) => sum + (k < 0 ? 0 : u[k]), 0) / 3;
    const edges = corners.map((_, k) => {
      const [from, to] = [corners[(k + 1) % 3], corners[(k + 2) % 3]];
      return { x: to.x - from.x, y: to.y - from.y };
    });
    const element = edges.map((a) => edges.map((b) => (conductivity * (a.x * b.x + a.y * b.y)) / (4 * area)));
    assembler.add(unknowns, element);
  }
  return assembler.toSparse();
}

const load = new Float64Array(order);
for (const { x, y, unknown } of freeCorners) load[unknown] += (source(x, y) * area) / 3;

let u = new Float64Array(order);
const factor = await factorize(stiffness(u));
for (let step = 1; step <= 50; step++) {
  const next = await factor.solve(load);
  const change = next.reduce((largest, value, k) => Math.max(largest, Math.abs(value - u[k])), 0);
  u = next;
  console.log(`step ${step}: change ${change.toExponential(1)}`);
  if (change < 1e-8) break;
  await factor.refactorize(stiffness(u));
}
factor.dispose();

const error = freeCorners.reduce(
  (largest, { x, y, unknown }) => Math.max(largest, Math.abs(u[unknown] - exact(x, y))),
  0,
);
console.log(`${order} unknowns, largest error ${error.toExponential(1)}`);
