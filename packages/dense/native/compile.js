// Compiles the addon with one C compiler, for this host or another.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const FOLDER = fileURLToPath(new URL('.', import.meta.url));

// Strip heights agree with STRIPS in src/native-library.ts.
const INSTRUCTION_SETS = {
  x64: {
    avx512: ['-DLANES=8', '-DSTRIP=8', '-mavx512f', '-mfma'],
    avx2: ['-DLANES=4', '-DSTRIP=4', '-mavx2', '-mfma'],
  },
  arm64: { neon: ['-DLANES=2', '-DSTRIP=4'] },
};
const FLAGS = ['-O3', '-ffp-contract=fast', '-fno-math-errno', '-fno-strict-aliasing', '-fvisibility=hidden'];

const LOOPS = 'generated/loops.c';
/** The loops give the bits of their source, so no product is fused with a sum. They run only where some kernels do. */
const LOOP_FLAGS = ['-O2', '-ffp-contract=off', '-fstrict-aliasing', '-I', '.'];
const LOOP_SETS = { x64: ['-mavx2'], arm64: [] };

const SYSTEMS = {
  // It names no C library and no version of a symbol, so it takes the process's own: any glibc, or musl.
  linux: { compile: ['-fPIC', '-U_FORTIFY_SOURCE', '-fno-stack-protector'], link: ['-shared', '-nostdlib', '-lgcc'] },
  darwin: { compile: ['-fPIC'], link: ['-bundle', '-undefined', 'dynamic_lookup'] },
  // GCC spills vectors as if Windows aligned the stack for them.
  win32: { compile: ['-Wa,-muse-unaligned-vector-move'], link: ['-shared', '-static', '-s'] },
  other: { compile: ['-fPIC'], link: ['-shared', '-pthread'] },
};

/** The addon and the JavaScript both hold this, so that neither runs with another version of the other. */
export function sourceDigest() {
  const hash = createHash('sha256');
  for (const name of [...readdirSync(FOLDER).sort(), LOOPS])
    if (/\.[ch]$|^compile\.js$/.test(name)) hash.update(readFileSync(join(FOLDER, name)));
  return `sha${hash.digest('hex').slice(0, 16)}`;
}

function run(compiler, args) {
  const [command, ...words] = compiler.split(' ');
  return new Promise((resolve) => {
    execFile(command, [...words, ...args], { cwd: FOLDER }, (error, stdout, stderr) =>
      resolve({ error, stdout, stderr }),
    );
  });
}

/** As Node.js names it, such as 'linux-x64'; or undefined if there is no such compiler. */
export async function targetOf(compiler) {
  const { error, stdout } = await run(compiler, ['-dumpmachine']);
  if (error) return undefined;
  const arch = /^(x86_64|amd64)/.test(stdout) ? 'x64' : /^(aarch64|arm64)/.test(stdout) ? 'arm64' : 'other';
  return `${/mingw|windows/.test(stdout) ? 'win32' : (/linux|darwin/.exec(stdout)?.[0] ?? 'other')}-${arch}`;
}

/** `compiler` is a command, perhaps with flags. A failure throws its reason, and leaves `output` as it was. */
export async function compileAddon(compiler, output, target = `${process.platform}-${process.arch}`) {
  const [platform, arch] = target.split('-');
  const [system, sets] = [SYSTEMS[platform] ?? SYSTEMS.other, INSTRUCTION_SETS[arch]];
  if (!sets) throw new Error(`it does not support ${target}`);
  // Atomics that are calls into libgcc need a symbol that musl lacks.
  const atomics = target === 'linux-arm64' ? ['-mno-outline-atomics'] : [];
  async function compile(args) {
    const { error, stderr } = await run(compiler, [...FLAGS, ...system.compile, ...atomics, ...args]);
    if (error?.code === 'ENOENT') throw new Error(`no C compiler was found (${compiler})`);
    if (error) throw new Error(`${compiler} failed: ${stderr.trim().slice(0, 1000) || error.code}`);
  }
  mkdirSync(dirname(output), { recursive: true });
  const scratch = mkdtempSync(join(dirname(output), 'build-'));
  try {
    const objects = Object.keys(sets).map((name) => join(scratch, `${name}.o`));
    const runs = Object.entries(sets).map(([name, flags], k) =>
      compile([...flags, `-DRUNNER=run_${name}`, '-c', 'kernels.c', '-o', objects[k]]),
    );
    objects.push(join(scratch, 'loops.o'));
    runs.push(compile([...LOOP_FLAGS, ...LOOP_SETS[arch], '-c', LOOPS, '-o', objects.at(-1)]));
    // None may still be writing when the scratch folder goes.
    await Promise.allSettled(runs);
    await Promise.all(runs);
    const headers = createRequire(import.meta.url)('node-api-headers').include_dir;
    const draft = join(scratch, 'addon.node');
    await compile([`-DSOURCES=${sourceDigest()}`, '-I', headers, 'addon.c', ...objects, ...system.link, '-o', draft]);
    // A process that has the old addon loaded keeps its file.
    renameSync(draft, output);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
