// Compiles the solver's loops to WebAssembly, into a source file that travels inside any bundle.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import asc from 'assemblyscript/asc';
import binaryen from 'assemblyscript/binaryen';
import ts from 'typescript';
import { Lowering } from './lower.js';

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

const FLAGS = `--outFile loops.wasm -O3 --noAssert --runtime ./memory --enable threads --importMemory --sharedMemory
  --noExportMemory --initialMemory 2 --maximumMemory 65536 --use abort= --disableWarning 233`;

const files = readdirSync(pathOf('../../multifrontal/src'), { recursive: true })
  .filter((file) => /(?<!\.test|\.fixture)\.ts$/.test(file))
  .sort()
  .map((file) => pathOf(`../../multifrontal/src/${file}`))
  .filter((path) => readFileSync(path, 'utf8').includes('compiled({'));
const { config } = ts.readConfigFile(pathOf('../../../tsconfig.base.json'), ts.sys.readFile);
const { options } = ts.parseJsonConfigFileContent({ ...config, files }, ts.sys, pathOf('../../..'));
const program = ts.createProgram(files, { ...options, lib: ['lib.es2022.d.ts'], types: [] });
const lowering = new Lowering(program);

/** By name, the symbol of each function in a `compiled({ … })`. */
const entries = new Map();
function findEntries(node) {
  if (!ts.isCallExpression(node) || node.expression.getText() !== 'compiled') return node.forEachChild(findEntries);
  for (const property of node.arguments[0].properties) {
    const symbol = lowering.checker.getShorthandAssignmentValueSymbol(property);
    const known = entries.get(property.name.text) ?? symbol;
    if (lowering.declarationOf(known) !== lowering.declarationOf(symbol))
      throw new Error(`Two compiled functions are named ${property.name.text}.`);
    entries.set(property.name.text, symbol);
  }
  return undefined;
}
for (const file of files) findEntries(program.getSourceFile(file));

const exported = [...entries].map(([name, symbol]) => `${lowering.use(symbol, name)} as ${name}`);
const generated = pathOf('../src/generated');
mkdirSync(generated, { recursive: true });
// A file, so that the compiler's messages point to lines that can be read.
writeFileSync(
  `${generated}/loops.as`,
  `import { take } from './memory';
import { Elements, borrow, giveBack, highWord, integersFrom, mark, powerOfTwo, realScratch, realsFrom, release, reserve, rounded, scratch, shortened } from './words';
export { enter, enterAt } from './memory';
declare function dispatch(): void;
declare function stop(reason: i32, index: i32): void;
@global function __alloc(bytes: usize): usize { return take(u64(bytes)); }
export function allocate(bytes: f64): usize { return take(u64(bytes)); }
${lowering.source()}
export { ${exported.join(', ')} };`,
);

function keepStretches(module) {
  binaryen.setPassArgument('no-inline', '*InStretch*');
  module.runPasses(['no-inline']);
}

let binary;
const { error, stderr } = await asc.main(['loops.ts', '--baseDir', pathOf('../assembly'), ...FLAGS.split(/\s+/)], {
  transforms: [{ afterCompile: keepStretches }],
  readFile(name) {
    if (name === 'asconfig.json') return null;
    return readFileSync(name === 'loops.ts' ? `${generated}/loops.as` : pathOf(`../assembly/${name}`), 'utf8');
  },
  writeFile(name, contents) {
    if (name.endsWith('.wasm')) binary = Buffer.from(contents);
  },
});
if (error) throw new Error(`AssemblyScript failed. Its loops.ts is src/generated/loops.as.\n${stderr}`);

const signatures = Object.fromEntries([...entries].map(([name, symbol]) => [name, lowering.signatureOf(symbol)]));
writeFileSync(
  `${generated}/loops.ts`,
  `export const LOOPS_BASE64: string = '${binary.toString('base64')}';
export const SIGNATURES_JSON: string = '${JSON.stringify(signatures)}';\n`,
);
