// Writes dist/types: only the declarations that the entry points' exports lead to, so that users neither see nor
// type-check the internals. Users have no workspace, so every import becomes a relative path with its extension.
import { copyFileSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, posix, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { MODULES } from './entries.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const { config } = ts.readConfigFile('tsconfig.base.json', ts.sys.readFile);
const options = {
  ...ts.parseJsonConfigFileContent({ ...config, files: ['entries/index.ts'] }, ts.sys, process.cwd()).options,
  declaration: true,
  emitDeclarationOnly: true,
  // `npm run typecheck` checks; this only emits.
  noCheck: true,
};
const ENTRIES = Object.keys(MODULES).map((name) => `entries/${name}.ts`);
const program = ts.createProgram(
  [...ENTRIES, 'entries/dist-url.d.ts'].map((file) => resolve(file)),
  options,
);

const portable = (path) => relative('.', path).replaceAll(sep, '/');

function declarationOf(file) {
  let text;
  const { diagnostics } = program.emit(program.getSourceFile(resolve(file)), (_, contents) => (text = contents));
  if (text !== undefined) return text;
  throw new Error(`No declarations for ${file}:\n${ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options))}`);
}

/** By source file: its declarations, and the names in it that are needed. */
const modules = new Map();

function moduleOf(file) {
  if (!modules.has(file)) {
    const { statements } = ts.createSourceFile(file, declarationOf(file), ts.ScriptTarget.Latest, true);
    modules.set(file, { statements, needed: new Set() });
  }
  return modules.get(file);
}

function targetOf(specifier, file) {
  const found = ts.resolveModuleName(specifier, resolve(file), options, ts.sys).resolvedModule;
  if (found && !found.resolvedFileName.includes('/node_modules/')) return portable(found.resolvedFileName);
  throw new Error(`A public type in ${file} depends on ${specifier}, whose types users may not have.`);
}

/** The names between the braces of an import or a re-export. */
const listOf = (statement) => (statement.importClause?.namedBindings ?? statement.exportClause)?.elements;

function namesOf(statement) {
  const named = listOf(statement) ?? statement.declarationList?.declarations;
  return (named ?? [statement.importClause?.namedBindings ?? statement]).map(({ name }) => name?.text);
}

function need(file, name) {
  const { statements, needed } = moduleOf(file);
  if (needed.has(name)) return;
  needed.add(name);
  function visit(node) {
    if (ts.isImportTypeNode(node)) need(targetOf(node.argument.literal.text, file), node.qualifier.getText());
    if (ts.isQualifiedName(node) && ts.isIdentifier(node.left)) {
      const from = statements.find((each) => each.importClause?.namedBindings?.name?.text === node.left.text);
      if (from) need(targetOf(from.moduleSpecifier.text, file), node.right.text);
    }
    if (ts.isIdentifier(node) && node.parent.name !== node) need(file, node.text);
    ts.forEachChild(node, visit);
  }
  for (const statement of statements.filter((each) => namesOf(each).includes(name))) {
    const element = listOf(statement)?.find((each) => each.name.text === name);
    const source = statement.moduleSpecifier ? targetOf(statement.moduleSpecifier.text, file) : file;
    if (element) need(source, (element.propertyName ?? element.name).text);
    else visit(statement);
  }
}

function print(file, { statements, needed }) {
  const kept = statements.filter((statement) => namesOf(statement).some((name) => needed.has(name)));
  const texts = kept.map((statement) => {
    const elements = listOf(statement)?.filter(({ name }) => needed.has(name.text));
    if (!elements) return statement.getFullText().trim();
    return statement.getText().replace(/\{[^}]*\}/, `{ ${elements.map((element) => element.getText()).join(', ')} }`);
  });
  // Before TypeScript 5.7 typed arrays take no argument. This form means the same on both sides of that.
  let text = `${texts.join('\n')}\nexport {};\n`.replace(/(\w+Array)<ArrayBuffer>/g, 'ReturnType<typeof $1.of>');
  for (const { fileName, pos } of ts.preProcessFile(text).importedFiles.reverse()) {
    const path = posix.relative(posix.dirname(file), targetOf(fileName, file)).replace(/\.ts$/, '.js');
    text = text.slice(0, pos) + text.slice(pos).replace(fileName, path.startsWith('.') ? path : `./${path}`);
  }
  return /Symbol\.(asyncD|d)ispose/.test(text) ? `/// <reference lib="esnext.disposable" />\n${text}` : text;
}

for (const entry of ENTRIES) {
  // An import for its effect alone has no name.
  for (const name of moduleOf(entry).statements.flatMap(namesOf).filter(Boolean)) need(entry, name);
}
rmSync('dist/types', { recursive: true, force: true });
for (const [file, module] of modules) {
  const output = `dist/types/${file.replace(/\.ts$/, '.d.ts')}`;
  mkdirSync(dirname(output), { recursive: true });
  writeFileSync(output, print(file, module));
  if (ENTRIES.includes(file)) copyFileSync(output, output.replace(/ts$/, 'mts'));
}
// The declarations are CommonJS, which both kinds of module can import: so `import` and `require` see the same classes.
writeFileSync('dist/types/package.json', '{ "type": "commonjs" }\n');
