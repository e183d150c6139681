// What the user chose, as a system to solve. `matrix` is { side } or { file }; `sides` is 'default', 'stored' or a File.
import { heatProblem } from './heat.js';
import { readMatrixFile, readSides, readStoredSides } from './read.js';

/** Another b for the same matrix need not read it again. */
const loaded = new WeakMap();

export function describeProblem({ side, file }, sides) {
  const name = file ? file.name : `a plate of ${side} × ${side}`;
  if (sides instanceof File) return { name, sidesName: `b from ${sides.name}` };
  if (!file) return { name, sidesName: 'b from its heaters' };
  return { name, sidesName: sides === 'stored' ? 'b from the same file' : 'b of all ones' };
}

export async function loadProblem(matrix, sides, job) {
  const { side, file } = matrix;
  if (!loaded.has(matrix)) {
    loaded.set(matrix, file ? { A: await readMatrixFile(file, job) } : await heatProblem(side, job));
  }
  const { A, b } = loaded.get(matrix);
  if (file && (sides === 'stored' || isSameFile(sides, file))) return { A, B: await readStoredSides(file, A, job) };
  if (sides instanceof File) return { A, B: await readSides(sides, A, job) };
  return { A, B: [b ?? new Float64Array(A.rows).fill(1)] };
}

const isSameFile = (a, b) => a.name === b.name && a.size === b.size;
