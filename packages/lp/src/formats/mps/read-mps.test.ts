import { gzipSync } from 'node:zlib';
import { TaskfrontError } from '@taskfront/errors';
import { describe, expect, it } from 'vitest';
import { toModel } from '../../problem/problem';
import { Random } from '../../random.fixture';
import type { MpsProblem } from '../model/model-builder';
import { type MpsOptions, readMps } from '../read';

const FIXED = `* A comment
NAME          MY PLAN
ROWS
 L  LIM 1
 N  COST
 G  $LIM*2
 N  SPARE     $ ignored
 E  EQ
COLUMNS
    X ONE     COST               1.0   LIM 1              1.0
              $LIM*2             2.0   $ continues X ONE
    *Y        COST             2.5D0   SPARE               9.           00000012
    *Y        EQ                  -1   $LIM*2              .5
RHS
              LIM 1                4   COST                -3
              $LIM*2               1   EQ                   7
RANGES
    R 1       LIM 1             -2.5
BOUNDS
 UP B 1       X ONE                4
 MI B 1       *Y
ENDATA
`;

const FREE = `name plan
rows
 l lim1
 n cost
 g $lim*2
 n spare $ ignored
 e eq
columns
 x_with_a_long_name cost 1 lim1 1
\t*y\tcost\t2.5\tspare 9
x_with_a_long_name $lim*2 2 $ comes back, in column 1
 *y eq -1 $lim*2 5e-1
RHS
RHS lim1 4 cost -3
 $lim*2 1 eq 7
RANGES
 lim1 2.5
BOUNDS
 up x_with_a_long_name 4
 mi bnd *y
endata`;

function read(text: string, options?: MpsOptions): Promise<MpsProblem> {
  return readMps(new TextEncoder().encode(text), options);
}

/** One row and one column, with `rest` after them. */
function small(rest: string, type = 'L', head = ''): string {
  return `${head}ROWS\n N obj\n ${type} r\nCOLUMNS\n x obj 1 r 1\n${rest}\nENDATA\n`;
}

describe('readMps', () => {
  it.each([
    ['fixed', FIXED],
    ['free', FREE],
  ] as const)('reads the %s format, told or not, plain or gzipped', async (format, text) => {
    const windows = `\ufeff${text.replaceAll('\n', '\r\n')}`;
    for (const p of [
      await read(text),
      await read(text, { format }),
      await read(windows),
      await readMps(gzipSync(text)),
    ]) {
      expect([[...p.A.multiply([1, 0])], [...p.A.multiply([0, 1])]]).toEqual([
        [1, 2, 0],
        [0, 0.5, -1],
      ]);
      expect([...p.c, p.offset, p.sense]).toEqual([1, 2.5, 3, 'min']);
      expect([...p.rowLower, ...p.rowUpper]).toEqual([1.5, 1, 7, 4, Infinity, 7]);
      expect([...p.colLower, ...p.colUpper]).toEqual([0, -Infinity, 4, Infinity]);
    }
  });

  it('keeps the names', async () => {
    const names = { name: 'MY PLAN', rowNames: ['LIM 1', '$LIM*2', 'EQ'], colNames: ['X ONE', '*Y'] };
    expect(await read(FIXED)).toMatchObject(names);
  });

  it.each(['OBJSENSE MAX\n', 'OBJSENSE\n    MAX\n', 'OBJSENSE\nMAXIMIZE\n'])('reads %j', async (head) => {
    expect((await read(small('', 'L', head))).sense).toBe('max');
  });

  it.each([
    ['*SENSE:Maximize\n', 'max', [/maximized, as the comment/]],
    ['*SENSE:Minimize\n', 'min', []],
    ['*SENSE:Maximize\nOBJSENSE MIN\n', 'min', [/contradicts OBJSENSE/]],
    ['*SENSE:Maximize\nOBJSENSE MAX\n', 'max', []],
    ["*<meta origsense='MAX'>\n", 'min', [/origsense.*minimized as it stands/]],
    ['NAME plan   (MAX)\n', 'min', [/minimized as it stands/]],
    ['NAME MAX-FLOW\n', 'min', []],
    ['OBJSENSE\n', 'min', [/neither MAX nor MIN/]],
  ])('takes the sense of %j to be %s', async (head, sense, warnings) => {
    const expected = { sense, warnings: warnings.map((warning) => expect.stringMatching(warning)) };
    expect(await read(small('', 'L', head))).toMatchObject(expected);
  });

  it('warns of a sense after ENDATA, and of what GLPK means otherwise', async () => {
    expect((await read(`${small('')}OBJSENSE\n MAX`)).warnings).toEqual([expect.stringContaining('after ENDATA')]);
    const { offset, warnings } = await read(small('RHS\n b obj 3', 'L', '* Non-zeros:  1\n'));
    expect([offset, ...warnings]).toEqual([-3, expect.stringMatching(/sense/), expect.stringMatching(/opposite sign/)]);
  });

  it.each([
    [small('BOUNDS\n UP b y 3'), 'y'],
    [small('BOUNDS\n UP y 3'), 'y'],
    [FIXED.replace('ENDATA', ' UP B 1       NEW ONE              3\nENDATA'), 'NEW ONE'],
  ])('adds a column that only BOUNDS names, in %j', async (text, name) => {
    const { A, c, colNames, colUpper, warnings } = await read(text);
    expect([colNames.at(-1), c.at(-1), colUpper.at(-1), A.cols]).toEqual([name, 0, 3, colNames.length]);
    expect(warnings).toContainEqual(expect.stringContaining(`"${name}" first appears in BOUNDS`));
  });

  it.each(['QUADOBJ', 'QMATRIX', 'QSECTION obj', 'QCMATRIX r', 'SOS', 'INDICATORS', 'CSECTION k 0 QUAD'])(
    'passes over an empty %s section',
    async (header) => {
      expect(await read(small(`${header}\n* none\nRHS\n b r 4`))).toEqual(await read(small('RHS\n b r 4')));
      expect(await read(`${small('')}${header}\n`)).toEqual(await read(small('')));
    },
  );

  it('takes the objective that OBJNAME names', async () => {
    expect([...(await read('OBJNAME b\nROWS\n N a\n N b\nCOLUMNS\n x a 1 b 2\nENDATA')).c]).toEqual([2]);
  });

  it.each([
    ['L', -2, 3, 5],
    ['G', -2, 5, 7],
    ['E', 2, 5, 7],
    ['E', -2, 3, 5],
    ['E', 0, 5, 5],
    ['G', 1e30, 5, Infinity],
  ])('gives an %s row with range %d the bounds %d and %d', async (type, range, lower, upper) => {
    const { rowLower, rowUpper } = await read(small(`RANGES\n s r ${range}\nRHS\n s r 5`, type));
    expect([rowLower[0], rowUpper[0]]).toEqual([lower, upper]);
  });

  it.each([
    ['UP b x 3', 0, 3],
    ['UP b x 0', 0, 0],
    ['UP b x -3', -Infinity, -3],
    ['UP b x -3\n LO b x 0', 0, -3],
    ['LO b x -1e30', -Infinity, Infinity],
    ['FX b x 2', 2, 2],
    ['FR x', -Infinity, Infinity],
    ['MI b x 0', -Infinity, Infinity],
    ['UP b x 3\n PL b x', 0, Infinity],
    ['BV b x', 0, 1],
    ['LI b x 2\n UI b x 5', 2, 5],
    ['LO b x 2\n SC b x 5', 0, 5],
    ['LO b x 2\n SI b x 9', 0, 9],
    ['LO b x -4\n SI b x -2', -4, 0],
    ['FR b x       0', -Infinity, Infinity],
    ['FR x         0', -Infinity, Infinity],
  ])('reads the bound %j', async (bound, lower, upper) => {
    const { colLower, colUpper } = await read(small(`BOUNDS\n ${bound}`), { relaxIntegers: true });
    expect([colLower[0], colUpper[0]]).toEqual([lower, upper]);
  });

  it('reads empty sections, and warns of a set that it ignores', async () => {
    expect((await read('NAME\nROWS\nCOLUMNS\nRHS\nRANGES\nBOUNDS\nENDATA')).A).toMatchObject({ rows: 0, cols: 0 });
    const { rowUpper, warnings } = await read(small('RHS\n a r 1\n b r 2'));
    expect([rowUpper[0], ...warnings]).toEqual([1, expect.stringContaining('several sets')]);
  });

  it('relaxes integer markers only when asked', async () => {
    const text = small(" m 'MARKER' 'INTORG'\n y r 2\n m 'MARKER' 'INTEND'");
    await expect(read(text)).rejects.toThrow(/line 6: the INTORG marker.*relaxIntegers/);
    expect((await read(text, { relaxIntegers: true })).colNames).toEqual(['x', 'y']);
  });

  it.each([
    ['', 1, /empty/],
    ['min: 3 x;', 1, /starts with NAME or ROWS/],
    ['ROWS\n N obj\n', 2, /without ENDATA/],
    ['COLUMNS\n', 1, /before any ROWS/],
    ['ROWS\n L r\n G r\n', 3, /declared twice/],
    [small('', 'X'), 3, /not a row type/],
    [small('', 'L', 'OBJSENSE UP\n'), 1, /MAX or MIN/],
    [small(' y q 1'), 6, /"q" is not declared/],
    [small(' y r 1,5'), 6, /decimal point/],
    [small(' y r 1e999'), 6, /not a finite number/],
    [small(' y r'), 6, /a line of COLUMNS holds/],
    [small(' x r 2'), 6, /second entry/],
    [small(' y r 1\n x r 2'), 7, /second entry/],
    [small('RHS\n r 1 r 2'), 7, /in RHS twice/],
    [small('RHS\n r -1e30'), 7, /infinite/],
    [small('BOUNDS\n XX b x 1'), 7, /not a bound type/],
    [small('BOUNDS\n UP b x'), 7, /value is missing/],
    [small('BOUNDS\n BV b x'), 7, /binary.*relaxIntegers/],
    [small('BOUNDS\n SI b x 2'), 7, /semi-integer.*relaxIntegers/],
    [small('SOS\n S1 SOS s 1'), 6, /special ordered sets.*relaxIntegers/],
    [small(" m 'MARKER' 'SOSORG'"), 6, /special ordered sets.*relaxIntegers/],
    [small('INDICATORS\n IF r x 1'), 6, /indicator.*relaxIntegers/],
    [small('CSECTION k 0 QUAD\n x'), 6, /cone/],
    [small('BOUND'), 6, /not a section/],
    [small('QUADOBJ\n x x 1'), 6, /QUADOBJ section holds quadratic.*readQps/],
    [small('QCMATRIX r\n x x 1'), 6, /QCMATRIX/],
    [`${small('')}NAME q\nQSECTION\n x x 1\n`, 9, /QSECTION/],
  ])('refuses %j at line %i', async (text, line, message) => {
    await expect(read(text)).rejects.toMatchObject({ line, message: expect.stringMatching(message) });
  });

  it('gives a sound problem or an error with a line, however a file is damaged', async () => {
    const random = new Random(7);
    const pieces = [
      '',
      ' ',
      '\n',
      '\t',
      '$',
      '*',
      '-',
      '1e400',
      '1e30',
      'RHS',
      '__proto__',
      '\0',
      '\u00a0',
      '\u2028',
      'é',
    ];
    let refused = 0;
    for (let trial = 0; trial < 3000; trial++) {
      let text = random.pick([FIXED, FREE]);
      for (let edits = random.integer(1, 3); edits > 0; edits--) {
        const at = random.integer(0, text.length);
        const piece = random.pick([random.pick(pieces), `${random.pick(text.split('\n'))}\n`]);
        text = text.slice(0, at) + piece + text.slice(at + random.pick([0, 0, 1, 8]));
      }
      const outcome = await read(text).catch((error: unknown) => error);
      if (outcome instanceof Error) {
        expect(outcome, text).toBeInstanceOf(TaskfrontError);
        expect(outcome, text).toHaveProperty('line');
        refused++;
      } else expect(() => toModel(outcome as MpsProblem), text).not.toThrow();
    }
    expect(refused).toBeGreaterThan(1000);
    expect(refused).toBeLessThan(2900);
  });
});
