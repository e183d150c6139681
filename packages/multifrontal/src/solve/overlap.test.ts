import { expect, test } from 'vitest';
import { generator } from '../matrices.fixture';
import { checkApart } from './overlap';

test('an output is refused just if it lies over another vector', () => {
  const random = generator(1);
  const buffers = [new ArrayBuffer(8 * 24), new ArrayBuffer(8 * 24)];
  const view = () => new Float64Array(buffers[+(random() < 0.5)], 8 * Math.floor(random() * 22), 3);
  const meet = (a, b) => a.buffer === b.buffer && Math.abs(a.byteOffset - b.byteOffset) < a.byteLength;
  const seen = new Set();
  for (let trial = 0; trial < 1000; trial++) {
    const outputs = Array.from({ length: 1 + (trial % 4) }, view);
    const given = outputs.map((out) => [out, [1, 2, 3], view(), view()][Math.floor(random() * 4)]);
    const clash = outputs.some((out, c) =>
      outputs.some((other, k) => k !== c && (meet(out, other) || meet(out, given[k]))),
    );
    seen.add(clash);
    if (clash) expect(() => checkApart(given, outputs)).toThrow(/shares memory/);
    else checkApart(given, outputs);
  }
  expect(seen.size).toBe(2);
});
