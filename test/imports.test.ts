// Imports run one way: between files, between the folders of a package, and between packages.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { ROOT } from './project.fixture';

type Import = [from: string, to: string];

interface Manifest {
  name: string;
  imports?: Record<string, Record<string, string>>;
  dependencies?: Record<string, string>;
}

const NOT_SOURCE = /^(node_modules|generated|build-.{6})$|\.(test|fixture)\.\w+$/;

const read = (path: string): string => readFileSync(ROOT + path, 'utf8');
const packageOf = (file: string): string => file.split('/', file.startsWith('entries/') ? 1 : 2).join('/');
const manifestOf = (file: string): Manifest => JSON.parse(read(`${packageOf(file)}/package.json`));

function filesIn(folder: string): string[] {
  return readdirSync(ROOT + folder, { withFileTypes: true })
    .filter(({ name }) => !NOT_SOURCE.test(name))
    .flatMap((entry) => (entry.isDirectory() ? filesIn(`${folder}/${entry.name}`) : `${folder}/${entry.name}`));
}

const FILES = new Set(['packages', 'apps', 'entries'].flatMap(filesIn).filter((file) => /\.[cm]?[jt]s$/.test(file)));

/** A name such as #host leads to a file for each host. */
function pathsOf(specifier: string, file: string): string[] {
  if (specifier.startsWith('.')) return [posix.join(file, '..', specifier)];
  if (specifier.startsWith('@taskfront/')) return [`packages/${specifier.split('/')[1]}/src/index.ts`];
  if (!specifier.startsWith('#')) return [];
  return Object.values(manifestOf(file).imports?.[specifier] ?? {}).map((path) => posix.join(packageOf(file), path));
}

const IMPORTS = [...FILES].flatMap((file) =>
  ts
    .preProcessFile(read(file), true, true)
    .importedFiles.flatMap(({ fileName }) => pathsOf(fileName, file))
    .flatMap((path) => [path, path.replace(/(\.js)?$/, '.ts'), `${path}/index.ts`].find((to) => FILES.has(to)) ?? [])
    .map((to): Import => [file, to]),
);

/** The two files, folders or packages, side by side in one folder, that an import runs between. */
function siblings([from, to]: Import): Import {
  const [left, right] = [from.split('/'), to.split('/')];
  const depth = left.findIndex((name, k) => name !== right[k]) + 1 || left.length;
  return [left.slice(0, depth).join('/'), right.slice(0, depth).join('/')];
}

/** Depth-first search: an import of a node on the path closes a circle. */
function circles(imports: Import[]): string[] {
  const targets = new Map<string, Set<string>>();
  for (const [from, to] of imports) targets.set(from, (targets.get(from) ?? new Set<string>()).add(to));
  const found: string[] = [];
  function visit(node: string, path: string[]): void {
    if (path.includes(node)) return void found.push([...path.slice(path.indexOf(node)), node].join(' -> '));
    for (const to of targets.get(node) ?? []) visit(to, [...path, node]);
    targets.delete(node);
  }
  for (const node of targets.keys()) visit(node, []);
  return found;
}

/** entries/ has no manifest: the build bundles whatever it imports. */
const undeclared = (imports: Import[]): Import[] =>
  imports
    .filter(([from, to]) => packageOf(from) !== packageOf(to) && ![from, to].map(packageOf).includes('entries'))
    .filter(([from, to]) => !manifestOf(from).dependencies?.[manifestOf(to).name]);

test('no files import each other in a circle', () => {
  expect(circles(IMPORTS)).toEqual([]);
});

test('nor do the folders of a package, nor packages', () => {
  expect(circles(IMPORTS.map(siblings))).toEqual([]);
});

test('a package imports only those that it declares', () => {
  expect(undeclared(IMPORTS)).toEqual([]);
});

test.each([
  ['a re-export', 'packages/errors/src/index.ts', 'packages/errors/src/error.ts'],
  ['a type', 'packages/runtime/src/pool/run.ts', 'packages/runtime/src/pool/pool.ts'],
  ['each host', 'packages/errors/src/warning.ts', 'packages/errors/src/browser/host.ts'],
  ['a package', 'entries/lp.ts', 'packages/lp/src/index.ts'],
])('the import of %s counts', (_, from, to) => {
  expect(IMPORTS).toContainEqual([from, to]);
});

test('made-up faults are found and named', () => {
  const graph = (...imports: string[]): Import[] => imports.map((pair) => pair.split(' ') as Import);
  expect(circles(graph('a b', 'a c', 'b c', 'c d', 'd b'))).toEqual(['b -> c -> d -> b']);
  const tangled = graph('p/a/x p/b/x', 'p/b/y p/file', 'p/file p/a/y', 'p/a/x q/x', 'q/y p/b/x');
  expect(circles(tangled)).toEqual([]);
  expect(circles(tangled.map(siblings))).toEqual(['p/a -> p/b -> p/file -> p/a', 'p -> q -> p']);
  const both = graph('packages/lp/x packages/errors/x', 'packages/errors/x packages/lp/x');
  expect(undeclared(both)).toEqual([both[1]]);
});
