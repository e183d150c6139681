// Writes dist/types: the declarations that the entry points reach. Users have no workspace, so every import of
// another source file becomes a relative path with its extension.
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, posix, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const { config } = ts.readConfigFile('tsconfig.base.json', ts.sys.readFile);
const options = {
  ...ts.parseJsonConfigFileContent({ ...config, files: ['entries/index.ts'] }, ts.sys, process.cwd()).options,
  declaration: true,
  emitDeclarationOnly: true,
  // `npm run typecheck` checks; this only emits.
  noCheck: true,
};
const roots = readdirSync('entries').map((name) => resolve('entries', name));
const program = ts.createProgram(roots, options);

const portable = (path) => relative('.', path).replaceAll(sep, '/');

function declarationOf(file) {
  let text;
  const { diagnostics } = program.emit(program.getSourceFile(resolve(file)), (_, contents) => (text = contents));
  if (text !== undefined) return text;
  throw new Error(`No declarations for ${file}:\n${ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options))}`);
}

rmSync('dist/types', { recursive: true, force: true });
const reached = new Set(roots.filter((file) => !file.endsWith('.d.ts')).map(portable));
for (const file of reached) {
  let text = declarationOf(file);
  for (const { fileName, pos } of ts.preProcessFile(text).importedFiles.reverse()) {
    const found = ts.resolveModuleName(fileName, resolve(file), options, ts.sys).resolvedModule;
    if (found === undefined || found.resolvedFileName.includes('/node_modules/')) continue;
    const target = portable(found.resolvedFileName);
    reached.add(target);
    const path = posix.relative(posix.dirname(file), target).replace(/\.ts$/, '.js');
    text = text.slice(0, pos) + text.slice(pos).replace(fileName, path.startsWith('.') ? path : `./${path}`);
  }
  if (/Symbol\.(asyncD|d)ispose/.test(text)) text = `/// <reference lib="esnext.disposable" />\n${text}`;
  const output = `dist/types/${file.replace(/\.ts$/, '.d.ts')}`;
  mkdirSync(dirname(output), { recursive: true });
  writeFileSync(output, text);
}
