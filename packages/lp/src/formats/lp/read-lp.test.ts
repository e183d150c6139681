import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { solveLp } from '../../solve/solve-lp';
import { readLp } from '../read';

const PLAN = `\\Problem name: plan
Maximize
 profit: 30 x + 50 y
Subject To
 wood: x + 2 y <= 40
 2 x + y <= 50
End`;

/** `rows` starts on line 4. */
const withRows = (rows: string): string => `Minimize\n x + y\nSubject To\n${rows}\nEnd`;
/** `sections` starts on line 5. */
const withSections = (sections: string): string => withRows(` x + y >= 1\n${sections}`);
const relaxed = (text: string) => readLp(text, { relaxIntegers: true });

describe('readLp', () => {
  it('gives solveLp its problem, from a string, bytes or a stream', async () => {
    async function* byCharacter() {
      yield* PLAN;
    }
    const problem = await readLp(PLAN);
    expect(problem).toMatchObject({ name: 'plan', rowNames: ['wood', 'c2'], colNames: ['x', 'y'], warnings: [] });
    expect((await solveLp(problem)).objective).toBeCloseTo(1100);
    for (const source of [gzipSync(PLAN), byCharacter(), `\ufeff${PLAN.replaceAll('\n', '\r\n')}`]) {
      expect(await readLp(source)).toEqual(problem);
    }
  });

  it('takes a string for a path unless it is LP text', async () => {
    const { colLower, colUpper } = await readLp('max x + 1 subject to a: x <= 4 b: x >= 0 bounds -1 <= x <= 3 end');
    expect([...colLower, ...colUpper]).toEqual([-1, 3]);
    await expect(readLp('max flow.lp')).rejects.toMatchObject({ code: 'IO_ERROR' });
  });

  it.each([
    ['3x+2y<=4', [3, 2], -Infinity, 4],
    ['x + x - -2 * y + -3 x => -1', [-1, 2], -1, Infinity],
    ['r:\n+1 x\n\\ a comment\n-.5\ny\n==\n+2.', [1, -0.5], 2, 2],
    ['1: 2 + x - 5 < 1e+1', [1, 0], -Infinity, 13],
    ['limit-1 : -2 <= x + 1 <= 8', [1, 0], -3, 7],
    ['8 ≥ y − x ≥ −2', [-1, 1], -2, 8],
    ['4 >= x + y', [1, 1], -Infinity, 4],
    ['-inf <= x <= 1e30', [1, 0], -Infinity, Infinity],
    ['r: >= -3', [0, 0], -3, Infinity],
  ])('reads the row %j', async (row, entries, lower, upper) => {
    const { A, rowLower, rowUpper, warnings } = await readLp(withRows(row));
    expect([A.toDense(), rowLower[0], rowUpper[0], warnings]).toEqual([[entries], lower, upper, []]);
  });

  it('keeps a row without variables apart from the next', async () => {
    const { A, rowLower } = await readLp(withRows('0 >= -3\n- x >= -2'));
    expect([...A.toDense().flat(), ...rowLower]).toEqual([0, 0, -1, 0, -3, -2]);
  });

  it.each([
    ['Bounds\n x FREE', -Infinity, Infinity],
    ['Bounds\n x free\n x <= -2', -Infinity, -2],
    ['Bound\n -Infinity <= x <= +inf', -Infinity, Infinity],
    ['Bounds\n 3 >= x', 0, 3],
    ['Bounds\n 3 >= x >= -1e20', -Infinity, 3],
    ['Bounds\n 1 <= x\n -1 <= y', 1, Infinity],
    ['Bounds\n x = -2', -2, -2],
    ['Generals\n y x', 0, Infinity],
    ['Binary\n x', 0, 1],
    ['Binaries\n x\nBounds\n x = 1', 1, 1],
    ['Bounds\n x free\nbin x', 0, 1],
    ['Bounds\n 2 <= x <= 5\nSemi-Continuous\n x', 0, 5],
    ['Bounds\n -5 <= x <= -2\nsemis\n x\ngen\n x', -5, 0],
  ])('reads %j', async (sections, lower, upper) => {
    const { colLower, colUpper } = await relaxed(withSections(sections));
    expect([colLower[0], colUpper[0]]).toEqual([lower, upper]);
  });

  it('reads constants and quadratic terms in the objective', async () => {
    const { c, offset, Q } = await readLp('min 2 + x - [ -4 x^2 + 2 x * y + y*x - y * y ]/2 + 3 x - 7\nst\nend');
    expect([...c, offset, ...(Q?.toDense().flat() ?? []), Q?.symmetric]).toEqual([4, 0, -5, 4, -1.5, -1.5, 1, true]);
  });

  it('reads an empty objective, and passes over empty sections', async () => {
    const problem = await readLp('min\n obj:\nst\n x >= 1\nLazy Constraints\nbounds\nbin\ngen\nsemi\nsos\nend');
    expect([...problem.c, problem.warnings, 'Q' in problem]).toEqual([0, [], false]);
  });

  it('tells variables from the keywords that they spell', async () => {
    const text =
      'max\n bin + 2 end + st\nst\n bin\n + end <= 4\nbounds\n st free\n bin <= 3\ngen\n bin\nBinaries\nend\nEnd';
    const { colNames, colLower, colUpper } = await relaxed(text);
    expect([...colNames, ...colLower, ...colUpper]).toEqual(['bin', 'end', 'st', 0, 0, -Infinity, 3, 1, Infinity]);
  });

  it('keeps the names that writers give, and makes up none that is taken', async () => {
    const names = ['x[1,a-b]', 't(1,2)', '~r_2', 'inflow', 'e1', 'größe', 'x.y#1'];
    const { colNames, rowNames, warnings } = await readLp(`min ${names.join('+')}\nst\n e1 > 1\n c1: e1 < 2\nend`);
    expect([colNames, rowNames, warnings]).toEqual([names, ['c1_', 'c1'], []]);
  });

  it("takes GLPK's constant from its comment", async () => {
    const { name, offset } = await readLp('\\* Problem: g *\\\nMaximize\n o: + z\n\\* constant term = -3 *\\\nEnd');
    expect([name, offset]).toEqual(['g', -3]);
  });

  it.each([
    ['Bounds\n x <= -1', /"x" has a negative upper bound, and keeps its lower bound of 0/],
    ['Bounds\n x <= 1\n x <= 2', /line 7 replaces/],
    ['Bounds\n z <= 1', /"z" first appears in Bounds/],
    ['Bounds:\n x >= -1', /"Bounds" on line 5 is read as the name of a row/],
    ['Bounds\n x <= 5\nBinary\n x', /cut to between 0 and 1/],
    ['2e1 + x <= 4', /read as the number 20/],
    ['2e+3x <= 4', /read as the number 2000/],
    ['x/2 <= 4', /no division/],
    ['x,y >= 0', /no lists/],
    ['2(x) >= 0', /no parentheses/],
    ['x!=3', /no !=/],
    ['NaNx <= 3', /no finite number/],
    ['1 <= x\n - y <= 2', /one range/],
    ['r: x <= 1\nr: y <= 1', /"r" is used again/],
    ['\\* note *\\ x <= 1', /hides/],
  ])('warns of %j', async (sections, warning) => {
    expect((await relaxed(withSections(sections))).warnings).toContainEqual(expect.stringMatching(warning));
  });

  it.each([
    ['', 1, /empty/],
    ['NAME x\nROWS', 1, /readMps/],
    ['st\n x >= 1\nend', 1, /Minimize or Maximize/],
    ['/* objective */\nmax: x;', 1, /lp_solve/],
    ['max: 3x + 2y;\nc1: x <= 4;', 1, /lp_solve/],
    ['min: ;', 1, /lp_solve/],
    ['min x\nst\n x >= 1\n', 3, /without End/],
    ['min x\nend\n x >= 1', 3, /after End/],
    ['min x\n x >= 1\nend', 2, /Subject To/],
    ['min x\nmax y\nend', 2, /second objective/],
    ['min x + 3\nbin\nst\nend', 3, /straight after the objective/],
    ['Minimize multi-objectives\nend', 1, /multiple objectives/],
    ['min x^2\nend', 1, /\[ … \] \/ 2/],
    ['min [ x^2 ]\nend', 1, /doubled/],
    ['min [ x^3 ] / 2\nend', 1, /Only quadratic/],
    ['min [ x ] / 2\nend', 1, /Only quadratic/],
    ['min 1e308 x + 1e308 x\nend', 1, /add up/],
    [withRows('1e308 x + 1e308 x <= 1'), 4, /add up/],
    [withRows('1e999 x <= 1'), 4, /not a finite number/],
    [withRows('x y <= 1'), 4, /after "x", but found "y"/],
    [withRows('2 1x <= 1'), 4, /neither a digit/],
    [withRows('x <= y'), 4, /one side/],
    [withRows('x >= 2 y\n + x <= 4'), 4, /end of the line/],
    [withRows('x <= 4 + 1'), 4, /end of the line/],
    [withRows('3,5x <= 1'), 4, /decimal point/],
    [withRows('2(x + y) <= 1'), 4, /parenthesis/],
    [withRows('1 <= x >= 0'), 4, /A range/],
    [withRows('x >= inf'), 4, /infinite/],
    [withRows('x + inf >= 1'), 4, /not a term/],
    [withRows('x + [ x^2 ] <= 1'), 4, /quadratic constraint/],
    [withRows('x * y <= 1'), 4, /quadratic constraint/],
    [withRows('r: y = 1 -> x <= 1'), 4, /indicator.*relaxIntegers/],
    [withSections('Bonds\n -1 <= x <= 2'), 6, /one side/],
    [withSections('Bounds\n 2 x <= 1'), 6, /A bound is/],
    [withSections('Bounds\n x <= -inf'), 6, /infinite/],
    [withSections('General\n x'), 6, /"x" is integer.*relaxIntegers/],
    [withSections('Binary\n x'), 6, /"x" is binary.*relaxIntegers/],
    [withSections('semi\n x'), 6, /semicontinuous.*relaxIntegers/],
    [withSections('SOS\n s1: S1:: x:1 y:2'), 5, /special ordered sets.*relaxIntegers/],
    [withSections('General Constraints\n g: x = MAX ( y )'), 5, /general constraints/],
    [withSections('gen >= 1\nBinary\ngen\nx'), 7, /could be one of the binary variables/],
  ])('refuses %j at line %i', async (text, line, message) => {
    await expect(readLp(text)).rejects.toMatchObject({ line, message: expect.stringMatching(message) });
  });
});
