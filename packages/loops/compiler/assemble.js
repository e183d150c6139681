// Runs AssemblyScript's compiler on a lowering, and gives its errors at the lines of the source.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import asc from 'assemblyscript/asc';
import binaryen from 'assemblyscript/binaryen';
import { originAt } from './lower.js';

const ASSEMBLY = fileURLToPath(new URL('../assembly/', import.meta.url));
const FLAGS = `--outFile loops.wasm -O3 --noAssert --runtime ./memory --enable threads --importMemory --sharedMemory
  --noExportMemory --initialMemory 2 --maximumMemory 65536 --use abort= --disableWarning 233`;
/** Among AssemblyScript's categories of message. */
const ERROR = 3;

/** Returns the module's bytes. A lowering's `sites` go into a custom section of that name. */
export async function assemble(lowering) {
  const text = lowering.module();
  const errors = new Set();
  let binary;
  function afterCompile(module) {
    binaryen.setPassArgument('no-inline', '*InStretch*');
    module.runPasses(['no-inline']);
    if (lowering.sites) module.addCustomSection('sites', Buffer.from([...lowering.sites.keys()].join('\n')));
  }
  const { error, stderr } = await asc.main(['loops.ts', '--baseDir', ASSEMBLY, ...FLAGS.split(/\s+/)], {
    transforms: [{ afterCompile }],
    readFile(name) {
      if (name === 'asconfig.json') return null;
      return name === 'loops.ts' ? text : readFileSync(ASSEMBLY + name, 'utf8');
    },
    writeFile(name, contents) {
      if (name.endsWith('.wasm')) binary = Buffer.from(contents);
    },
    reportDiagnostic({ category, range, message }) {
      const place = category === ERROR && range?.source.normalizedPath === 'loops.ts' && originAt(text, range.start);
      if (place) errors.add(`${place}: assemblyscript: ${message}`);
    },
  });
  if (error) throw new Error([...errors].join('\n') || `AssemblyScript failed: ${error.message}\n${stderr}`);
  return binary;
}
