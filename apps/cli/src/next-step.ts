// What `taskfront doctor` tells the user to do, in the words of their package manager and system.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Backend } from '@taskfront/dense';

const MANAGERS = {
  pnpm: { locks: ['pnpm-lock.yaml'], exec: 'pnpm exec taskfront' },
  yarn: { locks: ['yarn.lock'], exec: 'yarn taskfront' },
  bun: { locks: ['bun.lock', 'bun.lockb'], exec: 'bunx taskfront' },
  deno: { locks: ['deno.lock'], exec: 'deno run -A npm:taskfront' },
  npm: { locks: ['package-lock.json'], exec: 'npx taskfront' },
};
type Manager = keyof typeof MANAGERS;
const NAMES = Object.keys(MANAGERS) as Manager[];

/** The nearest lockfile knows best, since `npx` runs in any project. */
export function packageManager(): Manager {
  for (let folder = process.cwd(); ; folder = dirname(folder)) {
    const found = NAMES.find((name) => MANAGERS[name].locks.some((lock) => existsSync(join(folder, lock))));
    if (found) return found;
    if (folder === dirname(folder)) break;
  }
  return NAMES.find((name) => process.env.npm_config_user_agent?.startsWith(`${name}/`)) ?? 'npm';
}

function hasCompiler(): boolean {
  const [command] = (process.env.CC || (process.platform === 'win32' ? 'gcc' : 'cc')).split(' ');
  return spawnSync(command, ['--version']).status === 0;
}

function getCompiler(): string {
  if (process.env.CC) return `Set CC to a C compiler that is installed (it is ${process.env.CC})`;
  if (process.platform === 'darwin') return 'Install a C compiler with "xcode-select --install"';
  if (process.platform === 'win32') return "Put MinGW-w64's gcc on the path";
  if (existsSync('/etc/alpine-release')) return 'Install a C compiler with "apk add gcc musl-dev"';
  if (existsSync('/etc/debian_version')) return 'Install a C compiler with "apt-get install gcc libc6-dev"';
  return 'Install GCC or Clang';
}

export function nextStep({ name, isFallback }: Backend, manager: Manager, hasFailed: boolean): string {
  if (name === 'native') return 'None: the native kernels run.';
  if (!isFallback) return 'None: there are no native kernels for this processor.';
  const build = `"${MANAGERS[manager].exec} doctor --build"`;
  if (!hasCompiler()) return `${getCompiler()}, then run ${build}.`;
  return hasFailed
    ? `Mend what the build reported, or name another compiler in CC. Then run ${build} again.`
    : `Run ${build}.`;
}
