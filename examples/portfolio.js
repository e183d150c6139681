// Markowitz portfolios of 2,000 assets: minimize risk − appetite · return, fully invested, with at most 5% in any one.
// The covariance F Fᵀ + D of a factor model is dense. With the exposures y = Fᵀx as unknowns too, Q is diagonal.
import { SparseMatrix } from 'taskfront';
import { solveQp } from 'taskfront/lp';

const ASSETS = 2000;
const FACTORS = 10;
const LARGEST_HOLDING = 0.05;

const perAsset = (value) => Array.from({ length: ASSETS }, (_, j) => value(j));
const perFactor = (value) => Array.from({ length: FACTORS }, (_, k) => value(k));
// Made-up data. Factor 0 is the market, and assets that follow it more earn more.
const loadings = perFactor((k) => perAsset((j) => (k === 0 ? 0.15 : 0) + 0.06 * Math.sin(j * j * (k + 1))));
const ownVariance = perAsset((j) => (0.2 + 0.1 * Math.cos(j ** 1.5)) ** 2);
const returns = perAsset((j) => 0.5 * loadings[0][j] + 0.02 * Math.sin(j ** 1.7));

// The unknowns are x and then y. The rows are Fᵀx − y = 0, and Σ x = 1.
const A = SparseMatrix.fromDense([
  ...loadings.map((row, k) => [...row, ...perFactor((other) => (other === k ? -1 : 0))]),
  [...perAsset(() => 1), ...perFactor(() => 0)],
]);
const rhs = [...perFactor(() => 0), 1];
// The objective holds ½ xᵀQx, so Q is twice the variances.
const Q = SparseMatrix.fromDiagonal([...ownVariance, ...perFactor(() => 1)]).scale(2);
const colLower = [...perAsset(() => 0), ...perFactor(() => -Infinity)];
const colUpper = [...perAsset(() => LARGEST_HOLDING), ...perFactor(() => Infinity)];

console.log('return  volatility  assets held');
for (const appetite of [0, 0.3, 0.5, 1, 10]) {
  const c = [...returns.map((value) => -appetite * value), ...perFactor(() => 0)];
  const { status, objective, x } = await solveQp({ Q, c, A, rowLower: rhs, rowUpper: rhs, colLower, colUpper });
  if (status !== 'optimal') throw new Error(`The solver ended with ${status}.`);
  const mean = returns.reduce((sum, value, j) => sum + value * x[j], 0);
  const volatility = Math.sqrt(objective + appetite * mean);
  // An interior point leaves traces where a weight is zero.
  const held = x.subarray(0, ASSETS).filter((weight) => weight > 1e-4).length;
  console.log(mean.toFixed(4), volatility.toFixed(4).padStart(11), String(held).padStart(12));
}
