// The addon as each installed C compiler builds it.
import { join } from 'node:path';
import { chooseBackend, KERNEL_SCRATCH } from '@taskfront/dense';
import { openAddon } from '../../../../packages/dense/src/node/native';
import { scratchFolder } from '../native-peer';
import { type Place, ROOM } from './tile-rates';

export const GCC = 'gcc';
const COMPILERS = [GCC, 'clang-14', 'clang-16', 'clang'];

/** packages/dense/native/compile.js, which must stay beside its sources. */
interface Compiling {
  targetOf(compiler: string): Promise<string | undefined>;
  compileAddon(compiler: string, output: string): Promise<void>;
}

export async function buildWithEach(): Promise<Map<string, Place>> {
  const places = new Map<string, Place>();
  const { name, strip } = chooseBackend();
  const script = new URL('../packages/dense/native/compile.js', DIST_URL);
  const { targetOf, compileAddon }: Compiling = await import(script.href);
  for (const compiler of name === 'native' ? COMPILERS : []) {
    if (!(await targetOf(compiler))) continue;
    const file = join(scratchFolder(), `${compiler}.node`);
    await compileAddon(compiler, file);
    const library = openAddon(file);
    const doubles = new Float64Array(8 + KERNEL_SCRATCH + ROOM);
    const aligned = library.prepare(doubles);
    const kernels = library.open(library.instructionSets[0], doubles, aligned);
    places.set(compiler, { kernels, doubles, start: aligned + KERNEL_SCRATCH, strip });
  }
  return places;
}
