// Compiles a test's own loops, and calls them.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CheckedValues, trapsOf } from '../src/forms/checks';
import { NativeValues, openNative } from '../src/native';
import { stop } from '../src/stop';
import { Values } from '../src/values';
import * as words from '../src/words';
import { compile } from './build.js';
import { ROOT, Source } from './source.js';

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
  const { binary, signatures, inC } = await compile(source, isChecked);
  const module = new WebAssembly.Module(binary);
  const memory = new WebAssembly.Memory({ initial: 4, maximum: 4, shared: true });
  const imports = { env: { memory }, memory: { reach() {} }, loops: { stop, dispatch() {} }, checked: trapsOf(module) };
  const { exports } = new WebAssembly.Instance(module, imports);
  const values = new (isChecked ? CheckedValues : Values)(memory, exports.allocate, (to, from) => to.set(from));
  return { call: callerOf(exports, values, signatures), signatures, inC };
}

const callerOf =
  (exports, values, signatures) =>
  (name: string, ...given: unknown[]) => {
    const { parameters, result } = signatures[name];
    exports.enterAt(2 ** 14, 2 ** 14);
    const numbers = parameters.map((layout, k) => values.write(layout, structuredClone(given[k])));
    return values.read(result, exports[name](...numbers));
  };

const ADDON = `
#include "call.h"
#include "imports.h"
#include "run-loops.h"
NAPI_MODULE_INIT() {
  const napi_property_descriptor members[] = {{"callLoop", .method = call_loop}, {"addressOf", .method = address_of}};
  napi_define_properties(env, exports, 2, members);
  return exports;
}`;

/** The same loops through C, in an addon of their own. */
export function nativeFormOf({ inC, signatures }) {
  const require = createRequire(import.meta.url);
  const folder = mkdtempSync(join(tmpdir(), 'taskfront-loops-'));
  try {
    writeFileSync(join(folder, 'loops.c'), inC());
    writeFileSync(join(folder, 'addon.c'), ADDON);
    const headers = [require('node-api-headers').include_dir, join(ROOT, 'packages/dense/native')].map(
      (path) => `-I${path}`,
    );
    const flags = ['-O2', '-ffp-contract=off', '-fno-math-errno', '-fPIC', '-shared', ...headers];
    execFileSync('cc', [...flags, 'loops.c', 'addon.c', '-o', 'case.node'], { cwd: folder });
    const native = require(join(folder, 'case.node'));
    const memory = { buffer: new ArrayBuffer(2 ** 18) };
    const names = ['enter', 'enterAt', 'allocate', ...Object.keys(signatures)];
    const exports = openNative(native, names, memory.buffer, () => {});
    const values = new NativeValues(native, memory, exports.allocate, (to, from) => to.set(from));
    return { call: callerOf(exports, values, signatures) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
