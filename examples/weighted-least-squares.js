// Fits a piecewise-linear curve to data with outliers, by iteratively reweighted least squares.
// Each round solves (A Θ Aᵀ) y = A Θ d, where column j of A is observation j and Θ holds the weights.
import { SparseMatrix } from 'taskfront';
import { normalEquations } from 'taskfront/lp';

const KNOTS = 200;
const OBSERVATIONS = 10_000;
/** Residuals beyond this count as outliers. */
const NOISE = 0.05;
const curve = (t) => Math.sin(6 * t) + t;

const entries = [];
const data = new Float64Array(OBSERVATIONS);
for (let j = 0; j < OBSERVATIONS; j++) {
  const t = (j + 0.5) / OBSERVATIONS;
  const knot = Math.floor(t * (KNOTS - 1));
  const share = t * (KNOTS - 1) - knot;
  entries.push([knot, j, 1 - share], [knot + 1, j, share]);
  data[j] = curve(t) + NOISE * Math.sin(j * j) + (j % 11 === 5 ? 8 : 0);
}
const A = SparseMatrix.fromEntries({ rows: KNOTS, cols: OBSERVATIONS, entries });
const design = A.transpose();

const normal = await normalEquations(A); // analyzed once
let weights = new Float64Array(OBSERVATIONS).fill(1);
console.log('round  largest error at a knot');
for (let round = 1; round <= 6; round++) {
  await normal.factorize(weights);
  const heights = await normal.solve(A.multiply(data.map((value, j) => weights[j] * value)));
  const error = Math.max(...heights.map((height, k) => Math.abs(height - curve(k / (KNOTS - 1)))));
  console.log(String(round).padStart(5), error.toFixed(4).padStart(7));
  // Cauchy's weights.
  weights = design.multiply(heights).map((fitted, j) => 1 / (1 + ((fitted - data[j]) / (2 * NOISE)) ** 2));
}
normal.dispose();
