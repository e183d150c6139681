// Writes docs/reference with TypeDoc, from the declarations that users get.
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Application } from 'typedoc';
import { MODULES } from './entries.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const TABLES = ['parameters', 'interfaceProperties', 'classProperties', 'typeAliasProperties', 'typeDeclaration'];
const OPTIONS = {
  name: 'API reference',
  out: 'docs/reference',
  readme: 'none',
  plugin: ['typedoc-plugin-markdown', 'typedoc-plugin-missing-exports'],
  router: 'module',
  placeInternalsInOwningModule: true,
  excludeExternals: true,
  disableSources: true,
  hidePageHeader: true,
  hideBreadcrumbs: true,
  useCodeBlocks: true,
  expandParameters: true,
  expandObjects: true,
  ...Object.fromEntries(TABLES.map((name) => [`${name}Format`, 'table'])),
  tableColumnSettings: { hideInherited: true, hideOverrides: true, hideSources: true },
  groupOrder: ['Functions', 'Classes', 'Interfaces', 'Type Aliases', '*'],
  logLevel: 'Warn',
};

const scratch = mkdtempSync(join(tmpdir(), 'taskfront-reference-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

const filesIn = (folder, ending) => readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(ending));
const edit = (file, change) => writeFileSync(file, change(readFileSync(file, 'utf8')));

const types = join(scratch, 'types');
cpSync('dist/types', types, { recursive: true });
// Readers are better served by the form that build-types.js replaced.
for (const name of filesIn(types, '.d.ts'))
  edit(join(types, name), (text) => text.replace(/ReturnType<typeof (\w+Array)\.of>/g, '$1<ArrayBuffer>'));
const entryPoints = Object.entries(MODULES).map(([name, module]) => {
  const file = join(types, `entries/${name}.d.ts`);
  edit(file, (text) => `/** @module ${module} */\n${text}`);
  return file;
});
const tsconfig = join(types, 'tsconfig.json');
const compilerOptions = { strict: true, target: 'es2022', module: 'preserve', types: [] };
writeFileSync(tsconfig, JSON.stringify({ compilerOptions, files: entryPoints }));

const typedoc = await Application.bootstrapWithPlugins({ ...OPTIONS, entryPoints, tsconfig });
const project = await typedoc.convert();
if (project) await typedoc.generateOutputs(project);
if (!project || typedoc.logger.hasErrors()) process.exit(1);
