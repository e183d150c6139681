// Random sequences of public calls, under seeded delays of every meeting between threads: see timing/play.js.
import { spawn } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { expect, test, vi } from 'vitest';

const PLAY = fileURLToPath(new URL('timing/play.js', import.meta.url));
const SEQUENCES = Number(process.env.TASKFRONT_SEQUENCES ?? (process.env.TASKFRONT_FULL ? 60 : 20));
/** Only a process's first sequences meet the default pool while it starts. */
const A_PROCESS = 10;
/** A sequence takes a fraction of a second. */
const HANG_MILLISECONDS = 90_000;

// Threads sleep through much of a sequence.
vi.setConfig({ maxConcurrency: Math.ceil(1.5 * availableParallelism()) });

function play(first, count) {
  const child = spawn(process.execPath, ['--no-warnings', PLAY, first, count]);
  const watchdog = setTimeout(() => child.kill('SIGKILL'), HANG_MILLISECONDS);
  const outcome = { seed: undefined, errors: '' };
  createInterface(child.stdout).on('line', (seed) => {
    outcome.seed = Number(seed);
    watchdog.refresh();
  });
  child.stderr.on('data', (text) => {
    outcome.errors += text;
  });
  return new Promise((resolve) => {
    child.on('close', (status, signal) => {
      clearTimeout(watchdog);
      resolve({ ...outcome, status: signal === 'SIGKILL' ? 'hang' : (signal ?? status) });
    });
  });
}

const FIRSTS = Array.from({ length: Math.ceil(SEQUENCES / A_PROCESS) }, (_, k) => 1 + k * A_PROCESS);

test.concurrent.each(FIRSTS)('sequences from seed %i give the one-thread results', { timeout: 0 }, async (first) => {
  expect(await play(first, A_PROCESS)).toEqual({ seed: first + A_PROCESS - 1, errors: '', status: 0 });
});
