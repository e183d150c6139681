import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { addonFile, type Backend, chooseBackend, tileKernels, WASM_CAPACITY } from '@taskfront/dense';
import { formatBytes } from '@taskfront/errors';
import { createRuntime, defaultThreads, physicalMemory } from '@taskfront/runtime';
import type { Command } from 'commander';
import { nextStep, packageManager } from '../next-step';
import { jsonOption } from '../options';
import { ExitStatus, printReport } from '../report';

export function defineDoctor(program: Command): void {
  program
    .command('doctor')
    .description('say how fast this install is, and how to make it faster')
    .option('--build', 'first compile the native kernels, with $CC or the system C compiler')
    .addOption(jsonOption())
    .action(runDoctor);
}

/** A tile that stays in the second cache, and long enough for WebAssembly to be optimized. */
const TILE = 192;
const MILLISECONDS = 200;

/** The best call, on one core, in GFLOP/s. */
function gemmRate(): number {
  const { packed } = tileKernels();
  const [a, b, c] = [1, 2, 3].map((value) => new Float64Array(TILE * TILE).fill(value));
  let best = Number.POSITIVE_INFINITY;
  for (const end = performance.now() + MILLISECONDS; performance.now() < end; ) {
    const start = performance.now();
    packed.gemm(a, b, c, TILE, TILE, TILE);
    best = Math.min(best, performance.now() - start);
  }
  return (2 * TILE ** 3) / best / 1e6;
}

/** Starts one, to be sure. */
async function threadsHere(): Promise<{ threads: number; threadsNote?: string }> {
  const runtime = await createRuntime({ threads: 1, codelets: 'data:text/javascript,' });
  await runtime.close();
  return { threads: runtime.threadsNote ? 1 : defaultThreads(), threadsNote: runtime.threadsNote };
}

function memoryLimit({ name }: Backend): [number, string] {
  const bytes = physicalMemory();
  if (name === 'wasm' && 8 * WASM_CAPACITY < bytes) return [8 * WASM_CAPACITY, 'what WebAssembly can address'];
  return [bytes, "the host's memory, or the container's limit"];
}

/** Its messages go to standard error. */
function build(): boolean {
  const script = fileURLToPath(new URL('../packages/dense/native/build.js', DIST_URL));
  return spawnSync(process.execPath, [script], { stdio: ['ignore', 2, 2] }).status === 0;
}

async function runDoctor(flags: { build?: boolean; json?: boolean }): Promise<void> {
  const isBuilt = flags.build && build();
  const backend = chooseBackend();
  const hasFailed = Boolean(flags.build) && !(isBuilt && backend.name === 'native');
  if (hasFailed) process.exitCode = ExitStatus.Failure;
  const { threads, threadsNote } = await threadsHere();
  const [bytes, bound] = memoryLimit(backend);
  const [addon, gemm, manager] = [addonFile(), gemmRate(), packageManager()];
  const next = nextStep(backend, manager, hasFailed);
  const data = { backend: backend.name, backendNote: backend.note, addon, threads, threadsNote, memoryLimit: bytes };
  printReport(
    { ...data, gemm, packageManager: manager, nextStep: next },
    [
      ['back end', `${backend.name} (${backend.note})`],
      ['addon', addon],
      ['threads', `${threads}${threadsNote ? ` (${threadsNote})` : ''}`],
      ['memory limit', Number.isFinite(bytes) ? `${formatBytes(bytes)} (${bound})` : 'unknown'],
      ['GEMM rate', `${gemm.toFixed(1)} GFLOP/s on one core`],
      ['package manager', manager],
      ['next step', next],
    ],
    flags,
  );
}
