// Compiles the addon with the system's C compiler. It never fails an install: WebAssembly serves instead, and the
// reason is left in unavailable.txt for `stats.backendNote`.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

// Strip heights agree with STRIPS in src/backend.ts.
const INSTRUCTION_SETS = {
  x64: {
    avx512: ['-DLANES=8', '-DSTRIP=8', '-mavx512f', '-mfma'],
    avx2: ['-DLANES=4', '-DSTRIP=4', '-mavx2', '-mfma'],
  },
  arm64: { neon: ['-DLANES=2', '-DSTRIP=4'] },
};
const FLAGS = ['-O3', '-fPIC', '-ffp-contract=fast', '-fno-math-errno', '-fno-strict-aliasing', '-fvisibility=hidden'];

const folder = fileURLToPath(new URL('.', import.meta.url));
const addon = join(folder, 'taskfront.node');
const note = join(folder, 'unavailable.txt');
const compiler = process.env.CC || 'cc';

function compile(args) {
  const [command, ...words] = compiler.split(' ');
  const { error, status, stderr } = spawnSync(command, [...words, ...FLAGS, ...args], {
    cwd: folder,
    encoding: 'utf8',
  });
  if (error) throw new Error(`no C compiler was found (${compiler})`);
  if (status !== 0) throw new Error(`${compiler} failed: ${stderr.trim().slice(0, 1000)}`);
}

function build(scratch) {
  const sets = INSTRUCTION_SETS[process.arch];
  if (!sets || process.platform === 'win32') throw new Error(`it does not support ${process.platform}-${process.arch}`);
  const objects = Object.entries(sets).map(([name, flags]) => {
    const object = join(scratch, `${name}.o`);
    compile([...flags, `-DRUNNER=run_${name}`, '-c', 'kernels.c', '-o', object]);
    return object;
  });
  const headers = createRequire(import.meta.url)('node-api-headers').include_dir;
  const link = process.platform === 'darwin' ? ['-bundle', '-undefined', 'dynamic_lookup'] : ['-shared', '-pthread'];
  compile([...link, '-I', headers, 'addon.c', ...objects, '-o', join(scratch, 'addon.node')]);
  // A process that has the old addon loaded keeps its file.
  renameSync(join(scratch, 'addon.node'), addon);
}

let scratch;
try {
  scratch = mkdtempSync(join(folder, 'build-'));
  build(scratch);
  rmSync(note, { force: true });
} catch (error) {
  console.warn(`taskfront: using WebAssembly, since the native addon was not built: ${error.message}`);
  if (scratch) writeFileSync(note, error.message);
} finally {
  if (scratch) rmSync(scratch, { recursive: true, force: true });
}
