import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { compile } from './build.js';
import { check } from './check.js';
import { brief, sourceOf } from './forms.fixture';
import { RULES } from './rules.js';

const SHARED = `
  interface Point { n: number }
  interface Twin { n: number }
  interface Named { id: number }
  interface Both extends Point, Named {}
  class Box { n = 0; size(): number { return 1; } }
  const idOf = (named: Named): number => named.id;
  const tailOf = (array: Int32Array): Int32Array => integersFrom(array, 1);
  const bump = (array: Int32Array): number => array[0]++;
  const bumpAgain = (array: Int32Array): number => bump(array);
  const pointOf = (): Point => ({ n: 0 });`;

/** By rule: the body of an entry; or a whole line, whose entry is `$`. A name that ends in `$` is the line's own. */
const CASES = Object.entries({
  syntax: [
    'var k = 0;',
    'outer: for (;;) break outer;',
    'const [k] = x;',
    'const { length } = x;',
    "const text = 'a';",
    'const list = [a];',
    'a = r as number;',
    'if (a == 1) return;',
    'flag ||= a > 0;',
    'class C$ { static n = 0; } function $(): void { new C$(); }',
    'class C$ { set n(a: number) {} } function $(): void { new C$(); }',
    'async function $() {}',
  ],
  closure: [
    'const f = () => a;',
    'function inner(): void {}',
    'const f = bump;',
    'const f = new Box().size;',
    'function $(f: () => void): void {}',
  ],
  'for-of': ['for (const k of x) a += k;', 'for (const k in x) a++;'],
  subarray: ['x.subarray(1);'],
  optional: [
    'let k: number | undefined;',
    'let z: Int32Array | null = null;',
    'const k = undefined;',
    'a = point?.n;',
    'a = a ?? 1;',
    'const { n = 1 } = point;',
    'function $(a?: number): void {}',
    'interface I$ { n?: number } const $ = (given: I$): number => given.n;',
    'class C$ { n!: number; } function $(): void { new C$(); }',
  ],
  spread: ['const copy: Point = { ...point };', 'a = Math.max(...x);', 'const { ...rest } = point;'],
  throw: ['throw a;', 'try {} finally {}'],
  power: ['r = r ** 2;', 'r **= 2;'],
  inheritance: [
    'class C$ extends Box {} function $(): void { new C$(); }',
    'interface I$ extends Point { n: number } function $(given: I$): void {}',
    'abstract class C$ { abstract run(): void; } function $(given: C$): void { given.run(); }',
  ],
  type: [
    'let k;',
    'let list: number[];',
    'let z: Float32Array;',
    'function $() {}',
    'function $<T>(): void {}',
    'class C$ { half = 0.5; } function $(): void { new C$(); }',
  ],
  constant: [
    'let count$ = 0; const $ = (): number => count$;',
    'let $ = (): number => 1;',
    'const TABLE$ = new Int32Array(1); const $ = (): number => TABLE$[0];',
    'enum E$ { Half = 0.5 } const $ = (): number => E$.Half;',
  ],
  'real-into-int': [
    'a = r;',
    'a += r;',
    'let sum = 0; sum = sum + r;',
    'a = 1e3;',
    'x[0] = y[0];',
    'a = x[r];',
    'a = r >> 1;',
    'a = Math.min(a, r);',
    'a = flag ? a : r;',
    'x.fill(r);',
    'scratch(r);',
    'new Int32Array(r);',
    'point = { n: r };',
    'switch (r) {}',
    'const $ = (): number => Math.sqrt(4);',
  ],
  division: ['a /= 2;', 'a = x[a / 2];'],
  plus: ['r = +r;'],
  'unsigned-shift': ['a = a >>> 0;', 'a = a >>> 32;', 'a = 1 >>> a;', 'a >>>= a;'],
  literal: ['a = a & 0x80000000;', 'r = 4000000000;'],
  truthiness: ['if (x) return;', 'flag = !x;', 'while (flag && x);', 'a = a || 1;'],
  identity: ['flag = x === x;'],
  'built-in': [
    'r = Math.log(r);',
    'r = Math.hypot(r, r);',
    'a = Math.max(a, a, a);',
    'x.sort();',
    'a = x.byteOffset;',
    'new Map();',
    'flag = isNaN(r);',
  ],
  element: ['x[0] *= 2;', 'x[0] |= 1;', 'r = y[0]++;'],
  order: [
    'x[0] += x[0]++;',
    'x[0] -= bumpAgain(x);',
    'x[0] += Atomics.add(x, 0, 1);',
    'pointOf().n += 1;',
    'pointOf().n++;',
  ],
  nominal: [
    'const twin: Twin = point;',
    'point = new Box();',
    'const made = { n: 1 };',
    'x.set(y);',
    'new Int32Array(x);',
    'const $ = (both: Both): number => idOf(both);',
  ],
  view: [
    'a = integersFrom(x, 1).length;',
    'const tail = tailOf(x); tail.fill(0);',
    'y.set(flag ? y : realsFrom(y, 1));',
    'shortened(tailOf(x), 1);',
    'interface I$ { z: Int32Array } function $(x: Int32Array): number { const made: I$ = { z: tailOf(x) }; const { z } = made; return z.length; }',
    'const size$ = (z: Int32Array): number => z.length; const $ = (x: Int32Array): number => size$(tailOf(x));',
    'const $ = (x: Int32Array): Int32Array => tailOf(x);',
    'interface I$ { z: Int32Array } const $ = (x: Int32Array): I$ => ({ z: tailOf(x) });',
  ],
  entry: [
    'const $ = 1;',
    'function $(a = 1): void {}',
    'const $ = (): Point | null => null;',
    'interface I$ { next: I$ } const $ = (given: I$): I$ => given.next;',
    'function $(): void {} compiled({ other: $ });',
    'function $(): void {} function enter(): void {} compiled({ enter });',
  ],
}).flatMap(([rule, lines]) => lines.map((text) => ({ rule, text })));

const PARAMETERS = 'a: number, r: real, flag: boolean, x: Int32Array, y: Float64Array, point: Point';
const lineOf = ({ text }, k) =>
  `${text.includes('$') ? text : `function $(${PARAMETERS}): void { ${text} }`} compiled({ $ });`.replaceAll(
    '$',
    `_${k}`,
  );
const faults = check(sourceOf(CASES.map(lineOf).join('\n') + SHARED)).faults.map(brief);

test.each(CASES.map((one, k) => ({ ...one, place: `case.ts:${k + 1}: ` })))('$text breaks $rule', ({ rule, place }) => {
  expect(faults.filter((fault) => fault.startsWith(place))).toEqual([`${place}${rule}: ${RULES[rule]}`]);
});

test('nothing else is reported', () => {
  expect(faults.length).toBe(CASES.length);
});

test('each rule has a case, and a row in the manual', () => {
  const manual = readFileSync(new URL('../../../docs/loops.md', import.meta.url), 'utf8');
  const isCovered = (name) => CASES.some(({ rule }) => rule === name) && manual.includes(`\n| \`${name}\` |`);
  expect(Object.keys(RULES).filter((name) => !isCovered(name))).toEqual([]);
});

test.each([
  ['a fault', 'a ** 2', `power: ${RULES.power}`],
  ["AssemblyScript's own error", 'Math.max(max, 1)', 'assemblyscript: '],
])('%s fails the build, at the line of the source', async (_, value, message) => {
  const source = sourceOf(`function f(a: number, max: number): number {\nreturn (a +\n${value});\n}\ncompiled({ f });`);
  await expect(compile(source, false)).rejects.toThrow(`/case.ts:3: ${message}`);
});
