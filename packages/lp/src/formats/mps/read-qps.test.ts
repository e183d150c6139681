import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readMps, readQps } from '../read';

/** Seven lines, then `rest`. */
const qps = (rest: string): string => `ROWS\n N obj\n L r\nCOLUMNS\n x obj 1 r 1\n y r 1\n $z r 1\n${rest}\nENDATA\n`;

describe('readQps', () => {
  it.each([
    'QUADOBJ\n x x 4\n x y -1\n $z $z 2',
    'QUADOBJ\n $z $z 2 $ a comment\n y x -1\n x x 4\nBOUNDS',
    'QUADOBJ\n x x 4 y -1\n $z $z 2\nQMATRIX',
    'QUADOBJ\n    x         x                    4\n              y                   -1\n    $z        $z                   2',
    'QMATRIX\n x x 4\n x y -1\n y x -1\n $z $z 2',
    'QSECTION obj\n x x 4\n x y -1\n $z $z 2',
    'ENDATA\nNAME appended\nQSECTION\n x x 4\n x y -1\n $z $z 2',
  ])('reads %j', async (section) => {
    const { Q, warnings } = await readQps(qps(section));
    expect([Q.symmetric, Q.nnz, warnings]).toEqual([true, 3, []]);
    expect(Q.toDense().flat()).toEqual([4, -1, 0, -1, 0, 0, 0, 0, 2]);
  });

  it.each(['QUADOBJ', 'QSECTION obj'])(
    'reads two equal triangles under %s as QMATRIX, with a warning',
    async (name) => {
      const { Q, warnings } = await readQps(qps(`${name}\n x x 4\n x y -1\n y x -1\n y y 2`));
      expect([Q.symmetric, ...Q.toDense().flat()]).toEqual([true, 4, -1, 0, -1, 2, 0, 0, 0, 0]);
      expect(warnings).toEqual([expect.stringMatching(/both triangles.*not summed/)]);
    },
  );

  it('takes each pair from the triangle that has it', async () => {
    const { Q, warnings } = await readQps(qps('QUADOBJ\n x y 1\n $z x 2'));
    expect([Q.symmetric, Q.toDense()[0], warnings]).toEqual([true, [0, 1, 2], []]);
  });

  it('gives the fields of readMps and an empty Q for a linear file', async () => {
    const { Q, ...rest } = await readQps(qps(''));
    expect([Q.rows, Q.cols, Q.nnz, Q.symmetric]).toEqual([3, 3, 0, true]);
    expect(rest).toStrictEqual(await readMps(qps('')));
  });

  it('adds a column that only Q names', async () => {
    const { A, Q, warnings } = await readQps(qps('QUADOBJ\n w w 2'));
    expect([A.cols, Q.get(3, 3), warnings]).toEqual([4, 2, [expect.stringContaining('"w" first appears in QUADOBJ')]]);
  });

  it.each([
    [qps('QMATRIX\n y x 1\n x y 2'), 9, /"x" and "y" 2 in one triangle and 1 in the other/],
    [qps('QMATRIX\n x x 1\n x y 2'), 10, /0 in the other.*QUADOBJ/],
    [qps('QMATRIX\n y x 1\n y x 1'), 10, /second entry/],
    [qps('QUADOBJ\n x y 1\n y x 2'), 10, /1 in one triangle and 2 in the other/],
    [qps('QUADOBJ\n x y 1\n y x 1\n x $z 3'), 11, /"\$z" 3 in one triangle and 0.*every pair once/],
    [qps('QUADOBJ\n x y 1\n x y 1'), 10, /second entry/],
    [qps('QUADOBJ\n x x 1\n x x 1'), 10, /second entry/],
    [qps('QUADOBJ\n x x 1\nQMATRIX\n y y 1'), 11, /both QUADOBJ and QMATRIX/],
    [qps('QUADOBJ\n x x inf'), 9, /not a finite number/],
    [qps('QUADOBJ\n x 1'), 9, /a line of QUADOBJ holds/],
    [qps('QSECTION r\n x x 1'), 8, /quadratic constraint, row "r"/],
    [qps('QSECTION s\n x x 1'), 8, /not declared/],
    [qps('QCMATRIX r\n x x 1'), 8, /QCMATRIX section holds a quadratic constraint/],
    [`${qps('')}QUADOBJ\n x x 1`, 11, /without ENDATA/],
  ])('refuses %j at line %i', async (text, line, message) => {
    await expect(readQps(text)).rejects.toMatchObject({ line, message: expect.stringMatching(message) });
  });
});

const data = process.env.TASKFRONT_DATA ?? '';

describe.runIf(data)('readQps on the Maros–Mészáros set', () => {
  const files = data ? readdirSync(join(data, 'qp')).filter((file) => file.endsWith('.qps.gz')) : [];

  it.each(files)('reads %s', async (file) => {
    const { A, Q } = await readQps(join(data, 'qp', file));
    expect([Q.rows, Q.symmetric, Q.nnz > 0]).toEqual([A.cols, true, true]);
    expect(Q.diagonal().filter((entry) => entry < 0)).toHaveLength(0);
  });
});
