// Compiles the addons that `npm pack` ships: one for each target that this host has a compiler for, with those it
// lacks named. A compiler that fails stops the packing.
//
// With --host it compiles for this host alone. That is for an install from git, whose install script may not run.
import { cpSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { compileAddon, FOLDER, sourceDigest, targetOf } from './compile.js';

/** For each target, its cross compiler and the Debian packages that hold it. `cc` serves for the host's own. */
const TARGETS = {
  'linux-x64': ['x86_64-linux-gnu-gcc', 'gcc-x86-64-linux-gnu libc6-dev-amd64-cross'],
  'linux-arm64': ['aarch64-linux-gnu-gcc', 'gcc-aarch64-linux-gnu libc6-dev-arm64-cross'],
  'win32-x64': ['x86_64-w64-mingw32-gcc', 'gcc-mingw-w64-x86-64-win32'],
};

const isForHost = process.argv.includes('--host');
const targets = isForHost ? [`${process.platform}-${process.arch}`] : Object.keys(TARGETS);

async function compilerFor(target) {
  for (const compiler of [TARGETS[target]?.[0] ?? 'cc', 'cc'])
    if ((await targetOf(compiler)) === target) return compiler;
  return undefined;
}

const isCurrent = (file) => existsSync(file) && readFileSync(file).includes(sourceDigest());

async function prebuild(target) {
  const output = join(FOLDER, 'prebuilt', `taskfront-${target}.node`);
  if (isCurrent(output)) return;
  rmSync(output, { force: true });
  const own = join(FOLDER, 'taskfront.node');
  if (isForHost && isCurrent(own)) return cpSync(own, output);
  const compiler = await compilerFor(target);
  if (compiler) await compileAddon(compiler, output, target);
  else if (!isForHost)
    console.error(`Left out the addon for ${target}: its compiler is missing. On Debian: ${TARGETS[target][1]}`);
}

for (const { status, reason } of await Promise.allSettled(targets.map(prebuild))) {
  if (status === 'fulfilled') continue;
  console.error(reason.message);
  process.exitCode = 1;
}
