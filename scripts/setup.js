// Brings a checkout up to date with Node.js and npm alone: `node scripts/setup.js STEP...`. A step whose inputs have
// not changed is skipped. It prints to standard error only, so that the command after it owns standard output.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const STAMPS = 'node_modules/.cache/taskfront';
const NATIVE = 'packages/dense/native';
const NOT_SOURCE = /^(node_modules|generated|prebuilt|build-.{6}|unavailable\.txt)$|\.(node|test\.ts|fixture\.ts)$/;
const SOURCES = ['entries', 'packages', 'apps/cli', 'scripts', 'tsconfig.base.json', 'pnpm-lock.yaml'];
const TOOLS = [
  'esbuild',
  'assemblyscript',
  'typescript',
  'typedoc',
  'pako',
  '@observablehq/plot',
  'linkedom',
  'tinybench',
];

/** Returns whether it succeeded. Unless it `mayFail`, a failure ends the setup. */
function run(command, args, mayFail = false) {
  // On Windows npx is a batch file, which needs a shell.
  const shell = process.platform === 'win32' && command === 'npx';
  // `npm pack --dry-run` and `npm install --global` hand their flags down to every npm beneath them.
  const env = { ...process.env, npm_config_dry_run: 'false', npm_config_global: 'false' };
  const { status, error } = spawnSync(command, args, { stdio: ['ignore', 2, 2], shell, env });
  if (status === 0 || mayFail) return status === 0;
  console.error(`Setup failed at: ${command} ${args.join(' ')}${error ? ` (${error.message})` : ''}`);
  process.exit(1);
}

function addFiles(hash, path) {
  let names;
  try {
    names = readdirSync(path);
  } catch {
    return hash.update(path).update(readFileSync(path));
  }
  for (const name of names.sort()) if (!NOT_SOURCE.test(name)) addFiles(hash, join(path, name));
}

/** Runs `script` unless `output` was made from these very inputs. */
function make(name, script, inputs, output, mayFail) {
  const hash = createHash('sha256').update(`${process.platform} ${process.arch}`);
  for (const path of inputs) addFiles(hash, path);
  const digest = hash.digest('hex');
  const stamp = join(STAMPS, name);
  if (existsSync(output) && existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  console.error(`Building the ${name}`);
  rmSync(stamp, { force: true });
  if (!run(process.execPath, [script], mayFail)) return;
  mkdirSync(STAMPS, { recursive: true });
  writeFileSync(stamp, digest);
}

function workspace() {
  const installed = 'node_modules/.pnpm/lock.yaml';
  if (existsSync(installed) && readFileSync(installed, 'utf8') === readFileSync('pnpm-lock.yaml', 'utf8')) return;
  const { packageManager } = JSON.parse(readFileSync('package.json', 'utf8'));
  const flags = ['--frozen-lockfile', '--ignore-scripts', '--prod=false', '--config.confirmModulesPurge=false'];
  run('npx', ['--yes', packageManager, 'install', ...flags]);
}

const STEPS = {
  workspace,
  // An install from git has fetched the build tools with npm by now, and needs no more of the workspace.
  tools: () => TOOLS.every((name) => existsSync(`node_modules/${name}`)) || workspace(),
  bundle: () => make('bundle', 'scripts/build.js', SOURCES, 'dist/index.js'),
  checked: () => make('checked loops', 'scripts/build-checked.js', SOURCES, 'dist-checked'),
  types: () => make('declarations', 'scripts/build-types.js', SOURCES, 'dist/types'),
  reference: () =>
    make('reference', 'scripts/build-reference.js', ['dist/types', 'scripts', 'pnpm-lock.yaml'], 'docs/reference'),
  // WebAssembly serves a host with no compiler. It is for the tests to say whether that will do.
  addon: () =>
    make('addon', `${NATIVE}/build.js`, [NATIVE, `${NATIVE}/generated/loops.c`], `${NATIVE}/taskfront.node`, true),
  'host-prebuilt': () => run(process.execPath, [`${NATIVE}/prebuild.js`, '--host'], true),
  prebuilt: () => run(process.execPath, [`${NATIVE}/prebuild.js`]),
};

for (const step of process.argv.slice(2)) STEPS[step]();
