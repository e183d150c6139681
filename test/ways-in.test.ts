import { createRequire } from 'node:module';
import { factorizeSync, SparseMatrix } from 'taskfront';
import { expect, onTestFinished, test } from 'vitest';
import { Project, ROOT } from './project.fixture';

// mathjs is a peer of the benchmarks, and no dependency of the package. Its single-file build loads fastest.
const math = createRequire(`${ROOT}apps/bench/`)('mathjs/lib/browser/math.js');

const FULL = [
  [4, 1, 0, 1],
  [1, 5, -2, 0],
  [0, -2, 6, 0],
  [1, 0, 0, 3],
];

test('a mathjs matrix comes in, whether sparse, dense or JSON', () => {
  const rows = [
    [1, 0, 2],
    [0, 3, 0],
  ];
  for (const matrix of [math.sparse(rows), math.matrix(rows), JSON.parse(JSON.stringify(math.sparse(rows)))]) {
    expect(SparseMatrix.fromMathjs(matrix).toDense()).toEqual(rows);
  }
  // A product's rows are not sorted.
  const product = math.multiply(math.sparse(FULL), math.sparse(FULL));
  expect(SparseMatrix.fromMathjs(product, { symmetric: true }).toDense()).toEqual(product.toArray());
  expect(() => SparseMatrix.fromMathjs(math.sparse([[math.complex(1, 2)]]))).toThrow(/real number/);
});

test.each(['auto', 'amd', 'nd', 'rcm', 'natural', [2, 0, 3, 1]].map((ordering) => ({ ordering })))(
  'upper, lower and full forms give the same x under $ordering',
  ({ ordering }) => {
    const triangle = (sign: number) => FULL.map((row, i) => row.map((value, j) => (sign * (i - j) >= 0 ? value : 0)));
    const forms = [
      SparseMatrix.fromDense(FULL),
      ...[1, -1, 0].map((sign) => SparseMatrix.fromDense(triangle(sign), { symmetric: true })),
    ];
    const solutions = forms.map((A) => {
      const factor = factorizeSync(A, { ordering });
      onTestFinished(() => factor.dispose());
      return [...factor.solveSync([10, 5, 14, 13])];
    });
    expect(solutions[0]).toEqual([1, 2, 3, 4].map((value) => expect.closeTo(value, 13)));
    expect(solutions).toEqual(forms.map(() => solutions[0]));
  },
);

test('the finite-element example converges to the known solution', async () => {
  const project = new Project();
  onTestFinished(() => project.remove());
  const output = await project.run(process.execPath, [`${ROOT}examples/finite-elements/main.js`]);
  // Linear elements err by about h², and h is 1/64.
  expect(Number(/largest error (\S+)/.exec(output)?.[1])).toBeLessThan(64 ** -2);
});
