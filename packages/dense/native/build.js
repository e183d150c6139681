// Compiles the addon for this host, with $CC or the system's compiler. If that fails, the reason is left in
// unavailable.txt for `stats.backendNote`.
//
// With --install it is the package's install script: it does nothing where an addon already works, and never fails.
import { spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compileAddon, FOLDER } from './compile.js';

const note = join(FOLDER, 'unavailable.txt');
const isInstall = process.argv.includes('--install');

/** In a process of its own, since a faulty addon may crash. */
function addonWorks() {
  const probe = "import('../../../dist/dense.js').then((dense) => dense.tileKernels('native'))";
  return spawnSync(process.execPath, ['-e', probe], { cwd: FOLDER }).status === 0;
}

try {
  if (!(isInstall && addonWorks())) {
    await compileAddon(process.env.CC || (process.platform === 'win32' ? 'gcc' : 'cc'), join(FOLDER, 'taskfront.node'));
  }
  rmSync(note, { force: true });
} catch (error) {
  console.warn(`taskfront: the native addon was not built: ${error.message}`);
  process.exitCode = isInstall ? 0 : 1;
  try {
    writeFileSync(note, error.message);
  } catch {
    // The folder is read-only, which the warning has said.
  }
}
