import { expect, onTestFinished, vi } from 'vitest';
import { createRuntime } from './flow/runtime';
import type { Recorder, Runtime, RuntimeOptions } from './flow/types';

export const CODELETS = new URL('./codelets.fixture.js', import.meta.url);

/** Resolves once `count` tasks wait at the gate of the codelet `meet`. */
export function arrival(gate: Int32Array, count: number): Promise<void> {
  return vi.waitFor(() => expect(Atomics.load(gate, 0)).toBeGreaterThanOrEqual(count), {
    timeout: 20_000,
    interval: 2,
  });
}

export function openGate(gate: Int32Array): void {
  Atomics.add(gate, 0, 1e6);
  Atomics.notify(gate, 0);
}

/** A runtime that lasts as long as the test. */
export async function ownRuntime(options: RuntimeOptions): Promise<Runtime> {
  const runtime = await createRuntime({ codelets: CODELETS, ...options });
  onTestFinished(() => runtime.close());
  return runtime;
}

/** The two ways to run tasks to their end. */
export const WAYS = {
  submitted(runtime: Runtime, describe: (to: Recorder) => void) {
    describe(runtime);
    return runtime.waitForAll();
  },
  recorded: (runtime: Runtime, describe: (to: Recorder) => void) => runtime.record(describe).run({ trace: true }),
};

export const withCode = (code: string, message = /./): Error =>
  expect.objectContaining({ name: 'TaskfrontError', code, message: expect.stringMatching(message) });
