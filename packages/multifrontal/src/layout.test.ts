import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

const ROOT = fileURLToPath(new URL('.', import.meta.url));
const STAGES = ['analysis', 'store', 'fronts', 'methods', 'solve', 'results'];
const stageOf = (file) => [...STAGES, file].findIndex((stage) => file === stage || file.startsWith(stage + sep));

test('no folder imports from a later stage', () => {
  const files = readdirSync(ROOT, { recursive: true }).filter((file) => /(?<!\.test|\.fixture)\.ts$/.test(file));
  const imports = files.flatMap((file) =>
    Array.from(readFileSync(join(ROOT, file), 'utf8').matchAll(/from '(\.[^']*)'/g), ([, path]) => [
      file,
      relative(ROOT, join(ROOT, dirname(file), path)),
    ]),
  );
  expect(imports.length).toBeGreaterThan(100);
  expect(imports.filter(([file, target]) => stageOf(target) > stageOf(file))).toEqual([]);
});
