import { expect, test, vi } from 'vitest';
import { Assembler } from './assembler';
import { BlockMatrix } from './block-matrix';

// A process gives each warning once, so this is one test.
test('a block warns if a penalty hides its asymmetry, and not of round-off', () => {
  const warned = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  const assembler = new Assembler({ order: 3, symmetric: true });
  // biome-ignore format: matrices
  const harmless = [
    [[1e20, 0, 0], [-1, 4, -1], [0, -1, 4]],
    [[1, 2e-17, 0.3], [-3e-17, 1e-33, 0], [0.1 + 0.2, 0, 1]],
    [[0, 1e-17, 1], [0, 0, 1], [1, 1, 0]],
  ];
  for (const element of harmless) assembler.add([0, 1, 2], element);
  expect(warned).not.toHaveBeenCalled();
  new BlockMatrix([3]).set(0, 0, [1e20, 0, 0, 0, 4, -1, 0, 2, 4]);
  expect(JSON.stringify(warned.mock.calls)).toMatch(/changes the solution.*\(2, 1\) is 2 but \(1, 2\) is -1/);
  warned.mockRestore();
});
