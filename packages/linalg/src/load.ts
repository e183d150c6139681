// biome-ignore-all lint/complexity/noArguments: a parameter for the arguments that are not taken would be public
// The public `loadFactor`: it makes the system that a file or a shared value describes, and the factor that stands on it.
import { preparePages } from '@taskfront/dense';
import { formatBytes, TaskfrontError, warnOfExtraArguments, warnOfIgnored } from '@taskfront/errors';
import {
  checkLoadOptions,
  Factor,
  fieldsOf,
  isSharedFactor,
  type LoadOptions,
  type SharedFactor,
  SquareSystem,
  type System,
} from '@taskfront/multifrontal';
import { beginCall, physicalMemory, runAsync, type Steps, sharedArray } from '@taskfront/runtime';
import { type Fields, readFactorFile, type Source } from '@taskfront/sparse';
import { ComplexFactor } from './complex/factor';
import { RealForm } from './complex/real-form';
import { LeastSquaresSystem } from './least-squares/system';
import { SingularSystem } from './singular/system';

const SYSTEMS = { square: SquareSystem, singular: SingularSystem, 'least-squares': LeastSquaresSystem };

/** What stands on a real factor of the real form. */
function asComplex(fields: Fields, real: Factor, system: System, options: LoadOptions): ComplexFactor {
  const [sign, kind] = [fields.integer('sign', -1, 1), fields.word('kind', ['cholesky', 'ldl', 'lu', 'auto'] as const)];
  const [rows, cols] = [system.equations, system instanceof LeastSquaresSystem ? system.unknowns : system.equations];
  fields.check('sign', sign !== 0 && rows % 2 === 0 && cols % 2 === 0);
  const { backend, deterministic, maxMemory } = options;
  const means = { backend, deterministic, maxMemory };
  return new ComplexFactor(real, new RealForm(sign > 0 ? 1 : -1, kind), [rows / 2, cols / 2], means);
}

function* restore(fields: Fields, given: LoadOptions): Steps<Factor | ComplexFactor> {
  const options = { ...given, deterministic: given.deterministic ?? fields.flag('deterministic') };
  const name = fields.word('system', Object.keys(SYSTEMS) as (keyof typeof SYSTEMS)[]);
  const system: System = yield* SYSTEMS[name].restore(fields, options);
  const real = new Factor(system, { isReader: fields.areShared, isShared: fields.areShared });
  try {
    return fields.has('complex') ? asComplex(fields.part('complex'), real, system, options) : real;
  } catch (error) {
    real.dispose();
    throw error;
  }
}

function openShared(shared: SharedFactor, given: LoadOptions): Promise<Factor | ComplexFactor> {
  const { threads, backend, deterministic, blockSize, outOfCore, ...options } = given;
  for (const [name, value] of Object.entries({
    threads: (threads ?? 1) > 1,
    backend,
    deterministic,
    blockSize,
    outOfCore,
  }))
    if (value) warnOfIgnored('loadFactor', `'${name}'`, 'a shared factor is read where it lies, on the calling thread');
  return runAsync(restore(fieldsOf(shared), options));
}

/** Threads read the tables, and huge pages spare most of their first touch. */
function allocate(Type: Int32ArrayConstructor | Float64ArrayConstructor, length: number): Int32Array | Float64Array {
  const array = sharedArray<Int32Array | Float64Array>(Type, length);
  preparePages(new Float64Array(array.buffer, 0, Math.floor(array.byteLength / 8)));
  return array;
}

/** Out-of-core, a factor takes at least about this many times its tables. */
const PAGED_OVER_TABLES = 4;

/** By its header alone. Where the tables fit and the host could hold the rest, the plan says exactly what it needs. */
function admit({ tables, streams }: { tables: number; streams: number }, name: string, options: LoadOptions): void {
  const { maxMemory = Number.POSITIVE_INFINITY, outOfCore } = options;
  const [bytes, host] = [tables + (outOfCore ? 0 : streams), physicalMemory()];
  if (bytes <= host && tables <= maxMemory) return;
  const cause = bytes > host ? `this host has ${formatBytes(host)}` : `maxMemory is ${maxMemory}`;
  const mayPage = bytes > host && PAGED_OVER_TABLES * tables <= Math.min(host, maxMemory);
  const advice = mayPage && outOfCore === undefined ? ' With outOfCore: true, L goes to a file.' : '';
  throw new TaskfrontError(
    'TOO_LARGE',
    `${name}: its factor takes over ${formatBytes(bytes)}, and ${cause}.${advice}`,
    { bytes },
  );
}

/**
 * Opens a factor that `save` has written, or that `share` has given. For a complex one, TypeScript must be told:
 * `loadFactor<ComplexFactor>(source)`.
 */
export function loadFactor<Loaded extends Factor | ComplexFactor = Factor>(
  source: Source | SharedFactor,
  options?: LoadOptions,
): Promise<Loaded>;
export async function loadFactor(
  source: Source | SharedFactor,
  given: LoadOptions = {},
): Promise<Factor | ComplexFactor> {
  warnOfExtraArguments('loadFactor', arguments, 2);
  checkLoadOptions(given);
  const options = { ...given };
  return await beginCall(options.runtime, () => {
    if (isSharedFactor(source)) return openShared(source, options);
    return readFactorFile<Factor | ComplexFactor>(
      source,
      {
        admit: (parts, name) => admit(parts, name, options),
        allocate,
        restore: (fields) => runAsync(restore(fields, options)),
        discard: (factor) => factor.dispose(),
      },
      options,
    );
  });
}
