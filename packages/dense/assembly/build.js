// Compiles the WebAssembly kernels into a source file, so that they travel inside any bundle.
import { mkdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import asc from 'assemblyscript/asc';

const FLAGS = `--outFile kernels.wasm -O3 --noAssert --runtime stub --enable simd,threads --importMemory --sharedMemory
  --noExportMemory --initialMemory 1 --maximumMemory 65536`;

let binary;
const { error, stderr } = await asc.main(
  ['index.ts', '--baseDir', fileURLToPath(new URL('.', import.meta.url)), ...FLAGS.split(/\s+/)],
  {
    writeFile(name, contents) {
      if (name.endsWith('.wasm')) binary = Buffer.from(contents);
    },
  },
);
if (error) throw new Error(`AssemblyScript failed:\n${stderr}`);

const folder = new URL('../src/generated/', import.meta.url);
mkdirSync(folder, { recursive: true });
writeFileSync(new URL('wasm.ts', folder), `export const WASM_BASE64: string = '${binary.toString('base64')}';\n`);
