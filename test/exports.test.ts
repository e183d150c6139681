// Every export is a promise kept for good. To change the lists on purpose: npm test -- exports --update
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ROOT } from './project.fixture';

const { exports: entries } = JSON.parse(readFileSync(`${ROOT}package.json`, 'utf8'));

/** The values of the built entry point, then the types that it declares. */
async function exportsOf(entry: string): Promise<string> {
  const values = Object.keys(await import(ROOT + entries[entry].default));
  const declarations = readFileSync(ROOT + entries[entry].types, 'utf8');
  expect(declarations).not.toMatch(/export (type )?\*/);
  const names = [...declarations.matchAll(/export (?:type )?\{([^}]*)\}/g)].flatMap(
    ([, list]) => list.match(/\w+(?=\s*(,|$))/g) ?? [],
  );
  expect(names).toEqual(expect.arrayContaining(values));
  const types = names.filter((name) => !values.includes(name));
  const list = `${values.sort().join(' ')}\ntypes: ${types.sort().join(' ')}`;
  return list.replace(/(.{1,110})(?: |\n|$)/g, '\n$1').concat('\n');
}

test('the entry points', () => {
  expect(Object.keys(entries)).toEqual(['.', './runtime', './dense', './lp', './package.json']);
});

test('taskfront', async () => {
  expect(await exportsOf('.')).toMatchInlineSnapshot(`
    "
    Assembler BlockMatrix ComplexMatrix SparseMatrix TaskfrontError analyze analyzeSync backwardError eigs
    eigsSync factorize factorizeSync loadFactor readComplexMatrix readMatrix readVectors solve solveSync
    writeMatrix writeVectors
    types: Analysis AnalysisStats AnalyzeOptions ComplexFactor ComplexSymmetry ComplexTriplets ComplexVector
    CscArrays CsrArrays DenseBlock Destination Eigenpairs EigsOptions EigsProgress ErrorCode Factor FactorOptions
    FactorParts FactorStats Inertia LoadOptions MatrixEntries NullSpaceOptions Progress ReadMatrixOptions
    ReadOptions ReadVectorsOptions RefactorizeOptions Regularization SaveOptions SelectedInverse SharedFactor
    SolveOptions SolveSystemOptions Source Triplets
    "
  `);
});

test('taskfront/runtime', async () => {
  expect(await exportsOf('./runtime')).toMatchInlineSnapshot(`
    "
    TaskfrontError commute createRuntime parallelism read readWrite reduce toChromeTrace viteCodelets
    types: Access ChromeTrace CodeletContext ErrorCode Graph Handle Recorder RunStats Runtime RuntimeOptions
    SparseView TiledMatrix
    "
  `);
});

test('taskfront/dense', async () => {
  expect(await exportsOf('./dense')).toMatchInlineSnapshot(`
    "
    TaskfrontError dgemm dgetrf dlaswp dtrsm gemm potrf syrk tileKernels trsm
    types: ErrorCode TileKernels
    "
  `);
});

test('taskfront/lp', async () => {
  expect(await exportsOf('./lp')).toMatchInlineSnapshot(`
    "
    BasisLu SparseVector TaskfrontError factorizeLu normalEquations readLp readMps readQps solveLp solveQp
    types: BasisLuOptions BasisLuStats BasisStatus DenseMethod DependentColumn ErrorCode LpBasis LpMethodName
    LpOptions LpProblem LpProgress LpResiduals LpResult LpStatus LuFactor LuOptions LuStats MpsOptions MpsProblem
    NormalEquations NormalOptions NormalSettings NormalStats QpProblem QpsProblem Replacement
    "
  `);
});
