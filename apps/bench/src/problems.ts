import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { MODEL_NAMES, MODELS, type ModelName } from '@taskfront/measure';
import { lowerTriangle, readMatrix, type SparseMatrix } from '@taskfront/sparse';
import type { BenchOptions } from './suite';

export interface Problem {
  name: string;
  /** Some targets are set on the generated models alone. */
  model: boolean;
  /** The lower triangle, unless it is for an LU. `scale` multiplies the sides of a model. */
  load(scale?: number): Promise<SparseMatrix>;
}

export { MODEL_NAMES };
export const HEADLINE = [...MODEL_NAMES, 'G2_circuit', 'crystm03', 'wathen120', 'bcsstk25'];

/** Each is just large enough for threads. */
const QUICK_SCALE: Record<ModelName, number> = { grid2d: 0.15, shell: 0.15, solid: 0.25, grid3d: 0.3 };

export const nameOf = (path: string): string => basename(path).replace(/\.mtx(\.gz)?$/, '');

function fromFile(path: string, stored = lowerTriangle): Problem {
  return { name: nameOf(path), model: false, load: async () => stored(await readMatrix(path)) };
}

/** The matrices in a folder of the public data, by name. */
export function filesIn({ data }: BenchOptions, folder: string): Map<string, string> {
  if (data === undefined || !existsSync(join(data, folder))) return new Map();
  const files = readdirSync(join(data, folder)).filter((file) => /\.mtx(\.gz)?$/.test(file));
  return new Map(files.sort().map((file) => [nameOf(file), join(data, folder, file)]));
}

/** The user's files; or else the matrices of these folders, all or those of `--only`, and with `--quick` those few. */
export function pathsIn(options: BenchOptions, folders: string[], few: string[]): string[] {
  const wanted = options.only ?? (options.quick ? few : undefined);
  const found = folders
    .flatMap((folder) => [...filesIn(options, folder)])
    .filter(([name]) => wanted?.includes(name) ?? true);
  return options.files.length > 0 ? options.files : found.map(([, path]) => path);
}

export function problemsIn(options: BenchOptions, folders: string[], few: string[], stored = lowerTriangle): Problem[] {
  return pathsIn(options, folders, few).map((path) => fromFile(path, stored));
}

/** The user's files; or else those of `--only`, or of the defaults, that are models or lie in the folder. */
export function chooseProblems(options: BenchOptions, defaults: string[], folder = 'spd'): Problem[] {
  if (options.files.length > 0) return options.files.map((path) => fromFile(path));
  const files = filesIn(options, folder);
  return (options.only ?? defaults).flatMap((name) => {
    const model = MODEL_NAMES.find((known) => known === name && folder === 'spd');
    if (model)
      return {
        name,
        model: true,
        load: async (scale?: number) => MODELS[model](options.quick ? QUICK_SCALE[model] : scale),
      };
    const path = files.get(name);
    return path === undefined ? [] : fromFile(path);
  });
}

/** For a suite that has nothing to show without a problem. */
export function requireProblems(options: BenchOptions, defaults: string[]): Problem[] {
  const problems = chooseProblems(options, defaults);
  if (problems.length > 0) return problems;
  throw new Error(`No name of --only is a model (${MODEL_NAMES.join(', ')}) or a matrix in spd/ of --data.`);
}

export function rightHandSide(n: number): Float64Array {
  return Float64Array.from({ length: n }, (_, i) => 1 + Math.sin(i) / 2);
}

/** One of several right-hand sides: b, turned by k places. */
export function rotated(b: Float64Array, k: number): Float64Array {
  return b.map((_, i) => b[(i + k) % b.length]);
}

/** On stderr, so that the tables can be piped. */
export function announce(text: string): void {
  process.stderr.write(`  … ${text}\n`);
}
