import { expect, vi } from 'vitest';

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

export const withCode = (code: string, message = /./): Error =>
  expect.objectContaining({ name: 'TaskfrontError', code, message: expect.stringMatching(message) });
