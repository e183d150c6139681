import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import * as constructs from './constructs.fixture';
import { formOf, nativeFormOf, sourceOf } from './forms.fixture';

const NAMES = Object.keys(constructs);
const FIXTURE = JSON.stringify(fileURLToPath(new URL('constructs.fixture', import.meta.url)));
const source = sourceOf(`import { ${NAMES} } from ${FIXTURE}; compiled({ ${NAMES} });`);
const [plain, checked] = [await formOf(source, false), await formOf(source, true)];
const hasCompiler = process.platform === 'linux' && !spawnSync('cc', ['--version']).error;
const forms = [plain, checked, ...(hasCompiler ? [nativeFormOf(plain)] : [])];

const ELEMENTS = [3, 0, 7, 1, 4, 2, 9];
const SIZES = [0, 1e-20, 0.49999999999999994, 0.5, 1, 2.5, 1234.75, 2 ** 31, 2 ** 52 + 1, Number.POSITIVE_INFINITY];
const SAMPLES = {
  number: [0, 1, -1, 2, 3, 31, 32, 256, -1003, 123456789, 2 ** 31 - 1, -(2 ** 31)],
  real: [...SIZES, ...SIZES.map((size) => -size), Number.NaN],
  boolean: [false, true],
  Int32Array: [Int32Array.from(ELEMENTS)],
  Int16Array: [Int16Array.from(ELEMENTS)],
  Uint8Array: [Uint8Array.from(ELEMENTS)],
  Float64Array: [Float64Array.from(ELEMENTS, (x) => x / 3 - 1)],
};

const combinations = (layouts) =>
  layouts.reduce((lists, layout) => lists.flatMap((list) => samplesOf(layout).map((one) => [...list, one])), [[]]);

function samplesOf(layout) {
  if (!layout.fields) return SAMPLES[layout];
  const sample = (k) =>
    layout.fields.map(([name, field], f) => [name, samplesOf(field).at((k + f) % samplesOf(field).length)]);
  return [0, 1, 2].map((k) => Object.fromEntries(sample(k)));
}

function outcomeOf(run) {
  try {
    return structuredClone(run());
  } catch (error) {
    if (error.code !== 'TASK_FAILED') throw error;
    return { ...error };
  }
}

test.each(Object.entries(constructs))('%s gives the same in every form', (name, run) => {
  const { parameters, result } = plain.signatures[name];
  for (const given of combinations(parameters)) {
    const ofSource = outcomeOf(() => run(...structuredClone(given)));
    // An integer's zero has no sign.
    const expected = result === 'number' && ofSource === 0 ? 0 : ofSource;
    const found = forms.map((form) => outcomeOf(() => form.call(name, ...given)));
    expect(found, `${name}(${given})`).toEqual(forms.map(() => expected));
  }
});
