import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { addonFile, chooseBackend } from './backend';

const hasCompiler = spawnSync('cc', ['--version']).status === 0;

// The other tests run on whichever back ends there are, so a C source that does not build would pass them all.
test.runIf(hasCompiler || process.env.TASKFRONT_FULL)('the addon of this checkout has built, and runs', () => {
  const { name, note, isFallback } = chooseBackend();
  expect(isFallback, note).toBeFalsy();
  if (name === 'native') expect(addonFile()).toMatch(/native.taskfront\.node$/);
});
