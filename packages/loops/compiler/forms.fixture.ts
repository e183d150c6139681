// Compiles a test's own loops, and calls them.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CheckedValues, trapsOf } from '../src/forms/checks';
import { stop } from '../src/stop';
import { Values } from '../src/values';
import * as words from '../src/words';
import { compile } from './build.js';
import { Source } from './source.js';

/** The text becomes case.ts, from its first line, with the words in scope. */
export function sourceOf(text: string) {
  const folder = mkdtempSync(join(tmpdir(), 'taskfront-loops-'));
  try {
    const file = join(folder, 'case.ts');
    writeFileSync(file, `${text}\nimport { compiled, stop, ${Object.keys(words)} } from '@taskfront/loops';`);
    return new Source([file]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** A message without the folders of its files. */
export const brief = (message: string): string => message.replace(/^.*\/(?=\w+\.ts:\d)/gm, '');

/** Each call has an empty heap, whose old contents are still there. */
export async function formOf(source, isChecked: boolean) {
  const { binary, signatures } = await compile(source, isChecked);
  const module = new WebAssembly.Module(binary);
  const memory = new WebAssembly.Memory({ initial: 4, maximum: 4, shared: true });
  const imports = { env: { memory }, memory: { reach() {} }, loops: { stop, dispatch() {} }, checked: trapsOf(module) };
  const { exports } = new WebAssembly.Instance(module, imports);
  const values = new (isChecked ? CheckedValues : Values)(memory, exports.allocate, (to, from) => to.set(from));
  function call(name: string, ...given: unknown[]) {
    const { parameters, result } = signatures[name];
    exports.enterAt(2 ** 14, 2 ** 14);
    return values.read(result, exports[name](...parameters.map((layout, k) => values.write(layout, given[k]))));
  }
  return { call, signatures };
}
